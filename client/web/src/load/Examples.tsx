// The example graphs: offered while the database is empty, and their queries once one is loaded.

import { useState } from 'react';
import { failureOf, fetchExamples, query } from '../api/client';
import type { Example } from '../api/client';
import type { Schema } from '../api/types';
import { openText } from '../state/document';
import { run } from '../state/run';
import { isEmpty, refreshSchema, useSchema } from '../state/schema';
import { Notice, Placeholder } from '../widgets/controls';
import { useAsync } from '../widgets/useAsync';

function isLoaded({ data }: Example, schema: Schema): boolean {
  const declared = [...data.matchAll(/^CREATE (?:CLASS|EDGE) (\w+)/gm)].map(([, name]) => name);
  return declared.length > 0 && declared.every((name) => schema.relations.some((relation) => relation.name === name));
}

interface Props {
  onOpen?: () => void;
  /** What to say where there is nothing to offer. */
  otherwise: string;
}

export function Examples({ onOpen, otherwise }: Props) {
  const schema = useSchema((state) => state.schema);
  const { value: examples } = useAsync(fetchExamples);
  const [failure, setFailure] = useState('');
  if (!schema || !examples) return null;

  const open = async (text: string) => {
    onOpen?.();
    await openText(text);
    await run();
  };
  const load = async ({ data, queries }: Example) => {
    try {
      // The version makes sure that the database is still empty.
      await query(data, { required_version: schema.version });
      await refreshSchema();
      await openText(queries[0]?.text ?? '');
    } catch (error) {
      setFailure(failureOf(error).message);
    }
  };

  if (isEmpty(schema)) {
    return (
      <div className="examples">
        <h3>The database is empty. Start from an example, or drop a CSV file anywhere.</h3>
        {failure && <Notice tone="error">{failure}</Notice>}
        <div className="cards">
          {examples.map((example) => (
            <button
              key={example.name}
              type="button"
              aria-label={`Load ${example.name}`}
              onClick={() => void load(example)}
            >
              <strong className="name">{example.name}</strong>
              <span>{example.about}</span>
            </button>
          ))}
        </div>
      </div>
    );
  }
  const queries = examples.filter((example) => isLoaded(example, schema)).flatMap((example) => example.queries);
  if (!queries.length) return <Placeholder>{otherwise}</Placeholder>;
  return (
    <div className="examples">
      <h3>Questions to start from</h3>
      <div className="cards">
        {queries.map(({ title, text }) => (
          <button key={text} type="button" aria-label={title} onClick={() => void open(text)}>
            <strong>{title}</strong>
            <code>{text.slice(text.indexOf('\n') + 1)}</code>
          </button>
        ))}
      </div>
    </div>
  );
}
