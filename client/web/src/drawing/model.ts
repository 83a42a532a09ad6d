// A script as pictures. The server's parser makes it, and translator/drawing.h describes each field.

export type Id = number;

export interface Point {
  x: number;
  y: number;
}

export interface Attribute {
  name: string;
  value: string;
}

export interface PatternNode {
  id: Id;
  region: Id;
  term: string;
  classes: string[];
  attributes: Attribute[];
  count: string;
  where: string;
  alone: boolean;
  /** The centre on the canvas. The page adds it. */
  at?: Point;
}

export interface PatternEdge {
  id: Id;
  region: Id;
  from: Id;
  to: Id;
  arrow: 'right' | 'left' | 'none';
  restriction: string;
  variable: string;
  path: string;
  attributes: Attribute[];
  repeat: string;
  count: string;
  yields: string;
  where: string;
}

/** What a drawn element does: it is looked for, or added in one of four ways. */
export type Role = 'match' | 'create' | 'merge' | 'define' | 'view';

export interface Region {
  id: Id;
  parent: Id;
  kind: Role | 'box' | 'branch';
  count: string;
  where: string;
}

export interface Change {
  verb: 'SET' | 'REMOVE' | 'DELETE';
  subject: string;
  effect: string;
}

export interface Item {
  expression: string;
  name: string;
}

export interface Result {
  distinct: boolean;
  items: Item[];
  order: string;
  skip: string;
  limit: string;
}

export interface Sheet {
  different_nodes: boolean;
  regions: Region[];
  nodes: PatternNode[];
  edges: PatternEdge[];
  changes: Change[];
  result: Result;
  /** The user chose where the nodes are. The page adds it. */
  placed?: boolean;
}

export interface Statement {
  before: string;
  source: string;
  explain: string;
  sheets: Sheet[];
}

export interface Drawing {
  statements: Statement[];
  after: string;
}

export const MATCH_REGION: Id = 0;

export function resultOf(...expressions: string[]): Result {
  const items = expressions.map((expression) => ({ expression, name: '' }));
  return { distinct: false, items, order: '', skip: '', limit: '' };
}

export function emptySheet(): Sheet {
  const match: Region = { id: MATCH_REGION, parent: MATCH_REGION, kind: 'match', count: '', where: '' };
  return { different_nodes: false, regions: [match], nodes: [], edges: [], changes: [], result: resultOf() };
}

export function byId<T extends { id: Id }>(elements: T[], id: Id): T {
  const element = elements.find((each) => each.id === id);
  if (!element) throw new Error(`The drawing has no element ${id}`);
  return element;
}

export function childrenOf(sheet: Sheet, parent: Id): Region[] {
  return sheet.regions.filter((region) => region.parent === parent && region.id !== MATCH_REGION);
}

export function roleOf(sheet: Sheet, element: { region: Id }): Role {
  const { kind } = byId(sheet.regions, element.region);
  return kind === 'box' || kind === 'branch' ? 'match' : kind;
}

export function writes(sheet: Sheet): boolean {
  return sheet.changes.length > 0 || sheet.regions.some(({ kind }) => ['create', 'merge', 'view'].includes(kind));
}

export function defines(sheet: Sheet): boolean {
  return sheet.regions.some(({ kind }) => kind === 'define' || kind === 'view');
}

/** Whether a statement changes the database. One without a picture changes the schema. */
export function statementWrites(statement: Statement): boolean {
  return !statement.explain && (statement.sheets.length === 0 || statement.sheets.some(writes));
}

export function textOf(drawing: Drawing): string {
  return drawing.statements.map(({ before, source }) => before + source).join('') + drawing.after;
}
