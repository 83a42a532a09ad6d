// The part of the database that an answer lies on, fetched with queries derived from the user's.

import { read } from '../api/client';
import type { Table } from '../api/types';
import { hasLiteral, membersOf, partsOf, show, spell } from '../api/values';
import type { Value } from '../api/values';
import { graphScript, steppingOf } from '../drawing/derive';
import type { Stepping, Subject } from '../drawing/derive';
import { namesOf, useSchema } from '../state/schema';

export const MOST_NODES = 2500;
export const MOST_EDGES = 5000;
const MOST_MATCHES = 2500;
const MOST_NEIGHBOURS = 50;
const CAPTIONS = ['name', 'title', 'label'];

export interface GraphEdge {
  from: string;
  name: string;
  to: string;
}

/** Nodes go by their TQL spelling. */
export interface Subgraph {
  nodes: Map<string, Value>;
  edges: Map<string, GraphEdge>;
  capped: boolean;
}

export interface Match {
  stepping: Stepping;
  values: Value[];
}

export interface AnswerGraph extends Subgraph {
  matches: Match[];
  moreMatches: boolean;
  captions: Map<string, string>;
}

type Literals = Record<string, string>;

export function subgraphOf(triples: Value[][], lone: Value[] = []): Subgraph {
  const graph: Subgraph = { nodes: new Map(), edges: new Map(), capped: false };
  const admit = (values: Value[]) => {
    const fresh = values.filter((value) => !graph.nodes.has(spell(value)));
    const fits = graph.nodes.size + fresh.length <= MOST_NODES;
    if (fits) for (const value of fresh) graph.nodes.set(spell(value), value);
    return fits;
  };
  for (const [from = null, name = null, to = null] of triples) {
    const edge = { from: spell(from), name: show(name), to: spell(to) };
    if (graph.edges.size < MOST_EDGES && admit([from, to])) graph.edges.set(JSON.stringify(edge), edge);
    else graph.capped = true;
  }
  for (const value of lone) graph.capped ||= !admit([value]);
  return graph;
}

export function nodesOf({ stepping, values }: Match): Value[] {
  return values.slice(0, stepping.nodeCount).flatMap(membersOf);
}

/** What to call objects, from the first attribute that sounds like a name. */
export async function fetchCaptions(values: Value[], signal?: AbortSignal): Promise<Map<string, string>> {
  const attributes = namesOf(useSchema.getState().schema, 'attribute');
  const attribute = CAPTIONS.flatMap((wanted) => attributes.filter((name) => name.toLowerCase() === wanted))[0];
  const objects = values.filter(partsOf);
  if (!attribute || !objects.length) return new Map();
  const script = `MATCH (n)-[:${attribute}]->(caption) WHERE n IN $nodes RETURN n, caption`;
  const [table] = await read(script, { literal_parameters: { nodes: spell(objects) } }, signal);
  return new Map(table?.rows.map(([node = null, caption = null]) => [spell(node), show(caption)]));
}

export async function fetchAnswerGraph(
  table: Table,
  subject: Subject | undefined,
  literals: Literals,
  signal: AbortSignal,
): Promise<AnswerGraph> {
  const options = { literal_parameters: literals };
  const { definitions = '', sheets = [] } = subject ?? {};
  const steppings = sheets.map((sheet) => steppingOf(definitions, sheet, MOST_MATCHES + 1, MOST_EDGES + 1));
  const listed = steppings
    .filter(({ variables }) => variables.length)
    .map(async (stepping) => {
      const [list] = await read(stepping.list, options, signal);
      return (list?.rows ?? []).map((values): Match => ({ stepping, values }));
    });
  const drawn = table.graph
    ? [table]
    : sheets.length
      ? read(graphScript({ definitions, sheets }, MOST_EDGES + 1), options, signal)
      : [];
  const [tables, ...lists] = await Promise.all([drawn, ...listed]);

  const found = lists.flat();
  const matches = found.slice(0, MOST_MATCHES);
  const returned = table.graph ? [] : table.rows.flat().flatMap(membersOf).filter(partsOf);
  const graph = subgraphOf(
    tables.flatMap(({ rows }) => rows),
    table.graph ? [] : [...matches.flatMap(nodesOf), ...returned],
  );
  return {
    ...graph,
    capped: graph.capped || (found.length > MOST_MATCHES && graph.edges.size === 0),
    matches: matches.filter(({ values }) => values.every(hasLiteral)),
    moreMatches: found.length > MOST_MATCHES,
    captions: await fetchCaptions([...graph.nodes.values()], signal),
  };
}

export async function fetchMatchGraph(match: Match, literals: Literals, signal: AbortSignal): Promise<Subgraph> {
  const own = Object.fromEntries(match.values.map((value, i) => [`match_${i}`, spell(value)]));
  const [table] = await read(match.stepping.graph, { literal_parameters: { ...literals, ...own } }, signal);
  return subgraphOf(table?.rows ?? [], nodesOf(match));
}

export interface NodeFacts {
  classes: string[];
  attributes: [string, Value][];
  neighbours: { outward: boolean; edge: string; node: Value }[];
  moreNeighbours: boolean;
  captions: Map<string, string>;
}

export async function fetchNodeFacts(node: Value, signal: AbortSignal): Promise<NodeFacts> {
  const { schema } = useSchema.getState();
  const names = namesOf(schema, 'attribute');
  const limit = `LIMIT ${MOST_NEIGHBOURS + 1}`;
  const script = `
    RETURN ${['classes($node)', ...names.map((name) => `$node.${name}`)].join(', ')};
    MATCH ($node)-[]->() RETURN GRAPH ${limit};
    MATCH ($node)<-[]-() RETURN GRAPH ${limit}`;
  const [own, ...sides] = await read(script, { literal_parameters: { node: spell(node) } }, signal);
  const [classes = null, ...values] = own?.rows[0] ?? [];
  const neighbours = sides.flatMap(({ rows }, side) =>
    rows.slice(0, MOST_NEIGHBOURS).map(([from = null, edge = null, to = null]) => ({
      outward: side === 0,
      edge: show(edge),
      node: side === 0 ? to : from,
    })),
  );
  return {
    classes: membersOf(classes).map(show),
    attributes: names
      .map((name, i): [string, Value] => [name, values[i] ?? null])
      .filter(([, value]) => membersOf(value).length),
    neighbours,
    moreNeighbours: sides.some(({ rows }) => rows.length > MOST_NEIGHBOURS),
    captions: await fetchCaptions(
      neighbours.map((each) => each.node),
      signal,
    ),
  };
}
