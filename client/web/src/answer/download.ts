// Files that the user takes away.

import type { Table } from '../api/types';
import { isNumber, show } from '../api/values';
import type { Value } from '../api/values';

/** A spreadsheet would run text that starts like a formula, so that gains a leading apostrophe. */
function csvCell(value: Value): string {
  const text = show(value);
  const safe = !isNumber(value) && /^(\s*[=+\-@]|[\t\r])/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(safe) || value === '' ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export function csvOf({ columns, rows }: Table): Blob {
  const lines = [columns, ...rows].map((row) => `${row.map(csvCell).join(',')}\r\n`);
  return new Blob(lines, { type: 'text/csv' });
}

export function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}
