// Which classes each edge joins and each attribute belongs to: as declared, or else as a sample of the data shows.

import { read } from '../api/client';
import type { Relation, Schema } from '../api/types';
import { membersOf, show } from '../api/values';
import type { Value } from '../api/values';
import { spellName } from '../drawing/tokens';

const SAMPLE = 500;
/** Stands for the nodes that are in no class; no class has an empty name. */
export const NO_CLASS = '';

export interface Survey {
  /** For each class, a line for each attribute. */
  cards: Map<string, { name: string; type: string }[]>;
  arrows: { from: string; to: string; edge: Relation }[];
}

function classesIn(cell: Value | undefined): string[] {
  const names = membersOf(cell ?? null).map(show);
  return names.length ? names : [NO_CLASS];
}

export async function survey({ relations }: Schema, signal: AbortSignal): Promise<Survey> {
  const declared = new Set(relations.flatMap(({ attributes }) => attributes.map(({ name }) => name)));
  const unknown = relations.filter(({ kind, ends, name }) =>
    kind === 'edge' ? !ends.length : kind === 'attribute' && !declared.has(name),
  );
  const script = unknown.map(
    ({ name }) => `MATCH (a)-[:${spellName(name)}]->(b) RETURN classes(a), classes(b) LIMIT ${SAMPLE}`,
  );
  const samples = unknown.length ? await read(script.join(';\n'), {}, signal) : [];

  const cards: Survey['cards'] = new Map();
  const arrows: Survey['arrows'] = [];
  for (const relation of relations) {
    const lines = relation.attributes.map(({ name, type, set }) => ({ name, type: set ? `set of ${type}` : type }));
    if (relation.kind === 'class') cards.set(relation.name, lines);
    arrows.push(...relation.ends.map((ends) => ({ ...ends, edge: relation })));
  }
  unknown.forEach((relation, i) => {
    const rows = samples[i]?.rows ?? [];
    if (relation.kind === 'attribute') {
      for (const owner of new Set(rows.flatMap(([a]) => classesIn(a))))
        cards.get(owner)?.push({ name: relation.name, type: '' });
      return;
    }
    // A node in several classes counts for its smallest, which says most about it.
    const size = (name: string) => relations.find((each) => each.name === name)?.pairs ?? 0;
    const classOf = (cell?: Value) => classesIn(cell).sort((a, b) => size(a) - size(b))[0] ?? NO_CLASS;
    for (const [a, b] of rows.length ? rows : [[]]) {
      const [from, to] = [classOf(a), classOf(b)];
      if (!arrows.some((each) => each.edge === relation && each.from === from && each.to === to))
        arrows.push({ from, to, edge: relation });
    }
  });
  for (const end of arrows.flatMap(({ from, to }) => [from, to])) if (!cards.has(end)) cards.set(end, []);
  return { cards, arrows };
}
