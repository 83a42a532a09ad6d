// What the database holds.

import { create } from 'zustand';
import { failureOf, fetchSchema } from '../api/client';
import type { Failure, RelationKind, Schema } from '../api/types';
import { spellName } from '../drawing/tokens';

export const useSchema = create<{ schema?: Schema; failure?: Failure }>(() => ({}));

export async function refreshSchema(): Promise<void> {
  try {
    const schema = await fetchSchema();
    if (schema.version !== useSchema.getState().schema?.version) useSchema.setState({ schema });
    useSchema.setState({ failure: undefined });
  } catch (error) {
    useSchema.setState({ failure: failureOf(error) });
  }
}

/** The relations and views of one kind, as TQL writes their names. */
export function namesOf(schema: Schema | undefined, kind: RelationKind): string[] {
  const all = [...(schema?.relations ?? []), ...(schema?.views ?? [])];
  return all.filter((each) => each.kind === kind).map(({ name }) => spellName(name));
}

/** The attributes that these classes or edges declare, and those that nothing declares. */
export function attributesOf(schema: Schema | undefined, owners: string[], kind: 'class' | 'edge'): string[] {
  const declaredBy = (accept: (relation: Schema['relations'][number]) => boolean) =>
    (schema?.relations ?? []).filter(accept).flatMap(({ attributes }) => attributes.map(({ name }) => spellName(name)));
  const own = declaredBy((each) => each.kind === kind && (!owners.length || owners.includes(spellName(each.name))));
  const declared = new Set(declaredBy(() => true));
  return [...new Set([...own, ...namesOf(schema, 'attribute').filter((name) => !declared.has(name))])];
}

export function isEmpty(schema: Schema | undefined): boolean {
  return schema?.relations.length === 0 && schema.views.length === 0;
}
