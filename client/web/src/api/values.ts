// Values as the JSON API spells them, and as people and TQL do.

import { spellName } from '../drawing/tokens';

export type Value =
  | null
  | boolean
  | number
  | bigint
  | string
  | Value[]
  | { date: string }
  | { object: string }
  | { link: string }
  | { set: Value[] };

export function isNumber(value: Value): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint';
}

/** The members of a set, the one value, or none for null. */
export function membersOf(value: Value): Value[] {
  if (value === null) return [];
  return typeof value === 'object' && 'set' in value ? value.set : [value];
}

/** The class in an object's name, and its key. */
export function partsOf(value: Value): [string, string] | undefined {
  if (value === null || typeof value !== 'object' || !('object' in value)) return undefined;
  const hash = value.object.indexOf('#');
  return [value.object.slice(0, hash), value.object.slice(hash + 1)];
}

function quote(text: string): string {
  const escapes: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\\': '\\\\', "'": "\\'" };
  const escape = (c: string) => escapes[c] ?? `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `'${text.replace(/[\\'\p{Cc}]/gu, escape)}'`;
}

/** The value as TQL writes it. Different values give different texts. */
export function spell(value: Value): string {
  if (typeof value === 'string') return quote(value);
  if (value === null || typeof value !== 'object') return String(value);
  if (Array.isArray(value)) return `[${value.map(spell).join(', ')}]`;
  if ('set' in value) return `{${value.set.map(spell).join(', ')}}`;
  if ('date' in value) return `DATE '${value.date}'`;
  if ('link' in value) return value.link;
  const [name, key] = partsOf(value) ?? ['', ''];
  return `${spellName(name)}#${/^\w+$/.test(key) ? key : quote(key)}`;
}

/** The value for a cell or a label, where a string is bare. */
export function show(value: Value): string {
  if (value === null) return '';
  if (typeof value !== 'object') return String(value);
  if ('object' in value) return value.object;
  return 'date' in value ? value.date : spell(value);
}

/** A link has no literal, so it cannot be sent back as a parameter. */
export function hasLiteral(value: Value): boolean {
  if (Array.isArray(value)) return value.every(hasLiteral);
  return value !== null && !(typeof value === 'object' && 'link' in value);
}

export function formatCount(count: number | bigint): string {
  return count.toLocaleString('en', { maximumFractionDigits: 0 });
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}
