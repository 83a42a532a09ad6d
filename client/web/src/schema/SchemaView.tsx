// The schema as a diagram, beside a list of all that is stored.

import { useMemo } from 'react';
import type { Schema } from '../api/types';
import { formatCount } from '../api/values';
import { plainLook } from '../diagram/Arrow';
import { Diagram } from '../diagram/Diagram';
import type { Picture } from '../diagram/Diagram';
import { sizeOfText } from '../diagram/geometry';
import { isEmpty, useSchema } from '../state/schema';
import { Notice, Placeholder } from '../widgets/controls';
import { Section } from '../widgets/fields';
import { useAsync } from '../widgets/useAsync';
import { NO_CLASS, survey } from './survey';
import type { Survey } from './survey';

const MOST_LINES = 12;
const KINDS = [
  ['class', 'Classes'],
  ['edge', 'Edges'],
  ['attribute', 'Attributes'],
] as const;

function pictureOf({ cards, arrows }: Survey, schema: Schema): Picture {
  const names = [...cards.keys()];
  const nodes = [...cards].map(([name, all]) => {
    const lines =
      all.length > MOST_LINES
        ? [...all.slice(0, MOST_LINES - 1), { name: `and ${all.length - MOST_LINES + 1} more`, type: '' }]
        : all;
    const title = name === NO_CLASS ? 'any value' : name;
    const members = schema.relations.find((relation) => relation.name === name)?.pairs;
    const count = members === undefined ? '' : formatCount(members);
    const size = sizeOfText([`${title}  ${count}`, ...lines.map((line) => `${line.name}  ${line.type}`)], {
      width: 28,
      height: lines.length ? 29 : 17,
    });
    const content = (
      <div className={name === NO_CLASS ? 'class-card loose' : 'class-card'}>
        <header>
          <strong>{title}</strong> <span>{count}</span>
        </header>
        {lines.map((line) => (
          <div key={line.name}>
            <code>{line.name}</code> <span>{line.type}</span>
          </div>
        ))}
      </div>
    );
    return { size, radius: 8, content };
  });
  const edges = arrows.map(({ from, to, edge }) => {
    const notes = [edge.attributes.map(({ name }) => name).join(', '), edge.single ? 'at most one' : ''].filter(
      Boolean,
    );
    return { from: names.indexOf(from), to: names.indexOf(to), look: { ...plainLook(edge.name), notes } };
  });
  return { nodes, edges, gaps: [90, 50] };
}

export function SchemaView() {
  const schema = useSchema((state) => state.schema);
  const { value: picture, failure } = useAsync(
    useMemo(() => schema && (async (signal: AbortSignal) => pictureOf(await survey(schema, signal), schema)), [schema]),
  );
  if (!schema || isEmpty(schema))
    return <Placeholder>The database is empty. Drop a CSV file here, or load an example.</Placeholder>;
  return (
    <main className="schema">
      <aside className="inspector" aria-label="Relations">
        {KINDS.map(([kind, title]) => {
          const relations = schema.relations.filter((relation) => relation.kind === kind);
          return (
            relations.length > 0 && (
              <Section key={kind} title={title}>
                {relations.map(({ name, pairs }) => (
                  <div key={name} className="row spread">
                    <code>{name}</code>
                    <span className="muted">{formatCount(pairs)}</span>
                  </div>
                ))}
              </Section>
            )
          );
        })}
        {schema.views.length > 0 && (
          <Section title="Views">
            {schema.views.map(({ name, statements }) => (
              <details key={name}>
                <summary>{name}</summary>
                <pre>{statements.join(';\n')}</pre>
              </details>
            ))}
          </Section>
        )}
      </aside>
      <section className="panel" aria-label="Schema diagram">
        {failure && <Notice tone="error">{failure.message}</Notice>}
        {picture && <Diagram picture={picture} />}
      </section>
    </main>
  );
}
