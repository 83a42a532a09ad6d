// From a drawing to TQL.

import { MATCH_REGION, byId, childrenOf } from './model';
import type { Attribute, Id, PatternEdge, PatternNode, Region, Result, Sheet, Statement } from './model';
import { isName, words } from './tokens';

const LINE = 52;
const CLAUSES: Partial<Record<Region['kind'], string>> = {
  create: 'CREATE',
  merge: 'MERGE',
  define: 'DEFINE',
  view: 'CREATE VIEW',
};

/** edges[i] joins nodes[i] and nodes[i + 1]. */
interface Chain {
  nodes: PatternNode[];
  edges: PatternEdge[];
}

const spaced = (...texts: string[]) => texts.filter(Boolean).join(' ');
const prefixed = (word: string, text: string) => (text.trim() ? `${word} ${text.trim()}` : '');
export const writeCount = (count: string) => (count.trim() ? `[${count.trim()}]` : '');

function writeAttributes(attributes: Attribute[]): string {
  const written = attributes.filter(({ name }) => name).map(({ name, value }) => `${name}: ${value || '_'}`);
  return written.length ? `{${written.join(', ')}}` : '';
}

function isBracketed(path: string): boolean {
  let depth = 0;
  const tokens = words(path);
  return tokens.every(({ text }, i) => {
    depth += text === '(' ? 1 : text === ')' ? -1 : 0;
    return depth > 0 || (i > 0 && i === tokens.length - 1);
  });
}

export function isOneName(edge: PatternEdge): boolean {
  return !edge.path.trim() || isName(edge.path.trim());
}

/** The whole path expression of an edge; empty where it is any one edge. */
export function writePath(edge: PatternEdge): string {
  const path = edge.path.trim();
  if (!isOneName(edge)) return (edge.repeat && !isBracketed(path) ? `(${path})` : path) + edge.repeat;
  const rest = writeAttributes(edge.attributes) + edge.repeat;
  return path || rest ? (path || '_') + rest : '';
}

function writeEdge(edge: PatternEdge): string {
  const path = writePath(edge);
  const body = spaced(
    edge.restriction,
    edge.variable + (path && `:${path}`),
    writeCount(edge.count),
    prefixed('YIELD', edge.yields),
    prefixed('WHERE', edge.where),
  );
  return `${edge.arrow === 'left' ? '<' : ''}-[${body}]-${edge.arrow === 'right' ? '>' : ''}`;
}

function writeNode(node: PatternNode): string {
  const head = node.term + node.classes.map((name) => `:${name}`).join('');
  return `(${spaced(head, writeAttributes(node.attributes), writeCount(node.count), prefixed('WHERE', node.where))})`;
}

function reversed(edge: PatternEdge): PatternEdge {
  const arrow = edge.arrow === 'none' ? 'none' : edge.arrow === 'left' ? 'right' : 'left';
  return { ...edge, from: edge.to, to: edge.from, arrow };
}

/** The chains and boxes of one region, in the order in which they were drawn. */
function partsOf(sheet: Sheet, region: Id): (Chain | Region)[] {
  const edges = sheet.edges.filter((edge) => edge.region === region);
  const joined = new Set(edges.flatMap((edge) => [edge.from, edge.to]));
  const lone = sheet.nodes.filter((node) => node.region === region && (node.alone || !joined.has(node.id)));
  const boxes = childrenOf(sheet, region).filter(({ kind }) => kind === 'box');
  const parts: (Chain | Region)[] = [];
  for (const element of [...lone, ...edges, ...boxes].sort((a, b) => a.id - b.id)) {
    if ('kind' in element) {
      parts.push(element);
    } else if ('term' in element) {
      parts.push({ nodes: [element], edges: [] });
    } else {
      const last = parts.at(-1);
      const open = last && 'edges' in last ? last : undefined;
      const tail = open?.nodes.at(-1)?.id;
      // Turning an undirected edge round would turn its path round too.
      const edge =
        tail === element.to && tail !== element.from && element.arrow !== 'none' ? reversed(element) : element;
      const chain = open && tail === edge.from ? open : { nodes: [byId(sheet.nodes, edge.from)], edges: [] };
      if (chain !== open) parts.push(chain);
      chain.edges.push(edge);
      chain.nodes.push(byId(sheet.nodes, edge.to));
    }
  }
  return parts;
}

/** The nodes without a term that the text would have to mention twice, and so cannot. */
export function nodesInNeedOfNames(sheet: Sheet): PatternNode[] {
  const written = sheet.regions
    .flatMap((region) => partsOf(sheet, region.id))
    .flatMap((part) => ('nodes' in part ? part.nodes : []));
  return sheet.nodes.filter((node) => !node.term && written.indexOf(node) !== written.lastIndexOf(node));
}

function writeParts(sheet: Sheet, region: Id): string[] {
  const described = new Set<Id>();
  const mention = (node: PatternNode) => {
    if (node.region !== region || described.has(node.id)) return `(${node.term})`;
    described.add(node.id);
    return writeNode(node);
  };
  return partsOf(sheet, region).map((part) => {
    if ('kind' in part) return writeBox(sheet, part);
    return part.nodes.map((node, i) => mention(node) + (part.edges[i] ? writeEdge(part.edges[i]) : '')).join('');
  });
}

function writeBox(sheet: Sheet, box: Region): string {
  const branches = childrenOf(sheet, box.id).map((branch) =>
    spaced(writeParts(sheet, branch.id).join(', '), prefixed('WHERE', branch.where)),
  );
  return spaced(`{ ${branches.join(' UNION ')} }`, writeCount(box.count));
}

/** On one line where that is short, else with the items under each other. */
function clause(keyword: string, items: string[]): string {
  if (!items.length) return '';
  const line = `${keyword} ${items.join(', ')}`;
  return line.length <= LINE ? line : `${keyword} ${items.join(',\n' + ' '.repeat(Math.min(keyword.length, 6) + 1))}`;
}

function writeResult({ distinct, items, order, skip, limit }: Result): string[] {
  const written = items.filter((item) => item.expression.trim());
  if (!written.length) return [];
  return [
    clause(
      distinct ? 'RETURN DISTINCT' : 'RETURN',
      written.map(({ expression, name }) => spaced(expression.trim(), prefixed('AS', name))),
    ),
    spaced(prefixed('ORDER BY', order), prefixed('SKIP', skip), prefixed('LIMIT', limit)),
  ];
}

export function writeSheet(sheet: Sheet): string {
  const actions = [
    ...sheet.regions.map(({ id, kind }) => (CLAUSES[kind] ? clause(CLAUSES[kind], writeParts(sheet, id)) : '')),
    ...['SET', 'REMOVE', 'DELETE'].map((verb) =>
      clause(
        verb,
        sheet.changes.filter((change) => change.verb === verb).map(({ subject, effect }) => subject + effect),
      ),
    ),
    ...writeResult(sheet.result),
  ].filter(Boolean);
  const match = clause(sheet.different_nodes ? 'MATCH DIFFERENT NODES' : 'MATCH', writeParts(sheet, MATCH_REGION));
  if (!match) return actions.join('\n');
  const where = prefixed('WHERE', byId(sheet.regions, MATCH_REGION).where);
  // A pattern with nothing marked yet still runs, and shows all that it names.
  return [match, where, ...(actions.length ? actions : ['RETURN *'])].filter(Boolean).join('\n');
}

export function writeStatement({ explain, sheets, source }: Statement): string {
  if (!sheets.length) return source;
  const body = sheets.map(writeSheet).filter(Boolean).join('\nUNION\n');
  return body && spaced(explain, body);
}
