// Scripts that ask something else about the statement on the canvas: its plan, its graph, its matches one by one.

import { addCondition, freshName, tidy } from './edits';
import { MATCH_REGION, byId, defines, resultOf, roleOf, statementWrites } from './model';
import type { Drawing, Sheet, Statement } from './model';
import { isVariable } from './tokens';
import { writeSheet } from './write';

/** A statement and the definitions that it may use. */
export interface Subject {
  definitions: string;
  sheets: Sheet[];
  /** Its result is the lines of a plan. */
  explains?: boolean;
}

const isDefinition = (statement: Statement) => statement.sheets.some(defines) && !statementWrites(statement);

export function subjectOf(drawing: Drawing, index: number): Subject {
  const definitions = drawing.statements.slice(0, index).filter(isDefinition);
  return {
    definitions: definitions.map(({ source }) => `${source};\n`).join(''),
    sheets: drawing.statements[index]?.sheets.map(patternOf).filter(({ nodes }) => nodes.length) ?? [],
    explains: Boolean(drawing.statements[index]?.explain),
  };
}

/** Only what the sheet looks for. */
function patternOf(original: Sheet): Sheet {
  const sheet = structuredClone(original);
  sheet.nodes = sheet.nodes.filter((node) => roleOf(original, node) === 'match');
  sheet.edges = sheet.edges.filter((edge) => roleOf(original, edge) === 'match');
  sheet.changes = [];
  sheet.result = resultOf();
  tidy(sheet);
  return sheet;
}

/** One statement for each side of a UNION, each giving rows `from, edge, to`. */
export function graphScript({ definitions, sheets }: Subject, limit: number): string {
  const result = { ...resultOf('GRAPH'), limit: String(limit) };
  return definitions + sheets.map((sheet) => writeSheet({ ...sheet, result })).join(';\n');
}

/** The scripts that list a sheet's matches, and that give the graph of the one with the values `$match_0` on. */
export interface Stepping {
  list: string;
  graph: string;
  variables: string[];
  /** The first so many variables are nodes, and the rest labels. */
  nodeCount: number;
}

export function steppingOf(definitions: string, original: Sheet, mostMatches: number, mostEdges: number): Stepping {
  const sheet = structuredClone(original);
  const counted = new Set(sheet.nodes.filter(({ count }) => count).map(({ term, id }) => term || id));
  const isOrdinary = (id: number) => {
    const node = byId(sheet.nodes, id);
    return node.region === MATCH_REGION && !counted.has(node.term || id);
  };
  const nodes = sheet.nodes.filter(({ id }) => isOrdinary(id));
  const edges = sheet.edges.filter(
    (edge) => edge.region === MATCH_REGION && !edge.count && isOrdinary(edge.from) && isOrdinary(edge.to),
  );
  for (const node of nodes) node.term ||= freshName(sheet, 'nm');
  const labels = [...nodes, ...edges].flatMap(({ attributes }) => attributes.map(({ value }) => value));
  const terms = [...new Set(nodes.map(({ term }) => term).filter(isVariable))];
  const variables = [...new Set([...terms, ...labels.filter(isVariable)])];

  const list = writeSheet({ ...sheet, result: { ...resultOf(...variables), limit: String(mostMatches) } });
  addCondition(byId(sheet.regions, MATCH_REGION), variables.map((name, i) => `${name} = $match_${i}`).join(' AND '));
  return {
    list: definitions + list,
    graph: graphScript({ definitions, sheets: [sheet] }, mostEdges),
    variables,
    nodeCount: terms.length,
  };
}

/** A script that explains one statement. An offset in it, less `shift` where it is past `start`, is one in the text. */
export interface Explanation {
  script: string;
  start: number;
  shift: number;
  /** An earlier statement writes, so the names that this one uses may not exist yet. */
  premature: boolean;
}

export function explanationOf(drawing: Drawing, index: number, analyze: boolean): Explanation | undefined {
  const statement = drawing.statements[index];
  if (!statement?.sheets.length || statement.sheets.some(defines) || !statement.source) return undefined;
  const earlier = drawing.statements.slice(0, index);
  const blank = (text: string) => ' '.repeat(text.length);
  // Blanks keep every offset. A definition's semicolon takes the place of the first character after it.
  let script = '';
  let open = false;
  for (const each of [...earlier, statement]) {
    script += open ? ';' + blank(each.before.slice(1)) : blank(each.before);
    open = isDefinition(each);
    if (each !== statement) script += open ? each.source : blank(each.source);
  }
  const prefix = analyze && !statementWrites(statement) ? 'EXPLAIN ANALYZE ' : 'EXPLAIN ';
  const body = statement.source.replace(/^EXPLAIN(\s+(ANALYZE|DATALOG))?\b/i, blank);
  const premature = earlier.some(statementWrites);
  return { script: script + prefix + body, start: script.length, shift: prefix.length, premature };
}
