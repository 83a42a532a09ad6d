// What belongs to the whole sheet: its condition and its result.

import { Plus, X } from 'lucide-react';
import { MATCH_REGION, byId, defines } from '../drawing/model';
import type { Item, Result, Sheet } from '../drawing/model';
import { edit } from '../state/document';
import { Button } from '../widgets/controls';
import { Check, Field, Input, Section } from '../widgets/fields';
import { Condition, changerOf } from './parts';

function ResultForm({ result }: { result: Result }) {
  const setItem = (i: number, item: Partial<Item>) =>
    edit((sheet) => Object.assign(sheet.result.items[i] ?? {}, item), `item ${i}`);
  const set = (key: 'order' | 'skip' | 'limit') => (value: string) => edit((sheet) => (sheet.result[key] = value), key);
  return (
    <Section title="Return">
      {result.items.map(({ expression, name }, i) => (
        <div key={i} className="row item">
          <Input
            label={`Column ${i + 1}`}
            placeholder="expression"
            value={expression}
            autoFocus={!expression}
            onChange={(next) => setItem(i, { expression: next })}
          />
          <Input
            label={`Name of column ${i + 1}`}
            placeholder="as"
            value={name}
            onChange={(next) => setItem(i, { name: next })}
          />
          <Button
            look="icon"
            icon={X}
            label={`Remove column ${i + 1}`}
            onClick={() => edit((sheet) => sheet.result.items.splice(i, 1))}
          />
        </div>
      ))}
      <div className="row spread">
        <Button
          look="quiet"
          icon={Plus}
          label="Add a column"
          onClick={() => edit((sheet) => sheet.result.items.push({ expression: '', name: '' }))}
        />
        {result.items.length > 0 && (
          <Check
            label="Distinct"
            checked={result.distinct}
            onChange={() => edit((sheet) => (sheet.result.distinct = !result.distinct))}
          />
        )}
      </div>
      {result.items.length > 0 && (
        <>
          <Field label="Order by" placeholder="a.name DESC" value={result.order} onChange={set('order')} />
          <div className="row">
            <Field label="Limit" value={result.limit} onChange={set('limit')} />
            <Input label="Skip" placeholder="skip" value={result.skip} onChange={set('skip')} />
          </div>
        </>
      )}
    </Section>
  );
}

export function QueryForm({ sheet }: { sheet: Sheet }) {
  return (
    <>
      <Section title="Match">
        <Condition
          where={byId(sheet.regions, MATCH_REGION).where}
          example="a <> b"
          change={changerOf(MATCH_REGION, ({ regions }) => regions)}
        />
        <Check
          label="All nodes differ"
          checked={sheet.different_nodes}
          onChange={() => edit((draft) => (draft.different_nodes = !sheet.different_nodes))}
        />
      </Section>
      {!defines(sheet) && <ResultForm result={sheet.result} />}
    </>
  );
}
