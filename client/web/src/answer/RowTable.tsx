// Rows of values. Only those in sight are in the page, so any number scrolls smoothly.

import { useState } from 'react';
import { formatCount, isNumber, show } from '../api/values';
import type { Value } from '../api/values';

const ROW_HEIGHT = 28;
const WINDOW = 80;
const LONGEST_CELL = 2000;

function kindOf(value: Value): string {
  if (isNumber(value)) return 'number';
  return value === null ? 'null' : typeof value === 'string' ? 'text' : 'literal';
}

export function RowTable({ columns, rows, label }: { columns: string[]; rows: Value[][]; label: string }) {
  const [first, setFirst] = useState(0);
  const shown = rows.slice(first, first + WINDOW);
  const sample = rows.slice(0, 200);
  // Fixed widths keep the columns still while the rows change.
  const widthOf = (name: string, i: number) =>
    Math.max(name.length, ...sample.map((row) => show(row[i] ?? null).length), 4);
  const widths = columns.map((name, i) => Math.min(widthOf(name, i), columns.length > 1 ? 70 : 160) * 8.6 + 30);
  const isNumeric = (i: number) => sample.some((row) => isNumber(row[i] ?? null));
  const gap = (count: number) => count > 0 && <tr aria-hidden style={{ height: count * ROW_HEIGHT }} />;
  return (
    <div
      className="rows"
      tabIndex={0}
      onScroll={({ currentTarget }) => setFirst(Math.max(Math.floor(currentTarget.scrollTop / ROW_HEIGHT) - 15, 0))}
    >
      <table aria-label={label} aria-rowcount={rows.length + 1}>
        <thead>
          <tr>
            <td className="ordinal" />
            {columns.map((name, i) => (
              <th key={i} className={isNumeric(i) ? 'number' : undefined} style={{ width: widths[i] }} title={name}>
                {name}
              </th>
            ))}
            <td />
          </tr>
        </thead>
        <tbody>
          {gap(first)}
          {shown.map((row, i) => (
            <tr key={first + i}>
              <td className="ordinal">{formatCount(first + i + 1)}</td>
              {row.map((value, j) => {
                const text = show(value).slice(0, LONGEST_CELL);
                return (
                  <td key={j} className={`cell ${kindOf(value)}`} title={text}>
                    {text}
                  </td>
                );
              })}
              <td />
            </tr>
          ))}
          {gap(rows.length - first - shown.length)}
        </tbody>
      </table>
    </div>
  );
}
