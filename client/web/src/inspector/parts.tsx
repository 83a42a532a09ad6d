// The sections that nodes, edges and boxes have in common.

import { X } from 'lucide-react';
import { actionOf, nameOf, setAction, setName, toggleItem } from '../drawing/edits';
import type { Action } from '../drawing/edits';
import { defines } from '../drawing/model';
import type { Id, PatternEdge, PatternNode, Sheet } from '../drawing/model';
import { isName, isVariable, spellName } from '../drawing/tokens';
import { edit } from '../state/document';
import { Button, Choice } from '../widgets/controls';
import { Chips, Field, Input, Labelled, LateInput, Section } from '../widgets/fields';

export type Element = PatternNode | PatternEdge;

/** Changes the element in the sheet's next version. Edits of one `field` in a row are undone together. */
export type Changer<T> = (change: (element: T, sheet: Sheet) => unknown, field?: string) => void;

export function changerOf<T extends { id: Id }>(id: Id, among: (sheet: Sheet) => T[]): Changer<T> {
  return (change, field) => {
    edit(
      (sheet) => {
        const element = among(sheet).find((each) => each.id === id);
        return element && change(element, sheet);
      },
      field && `${id} ${field}`,
    );
  };
}

interface Props {
  sheet: Sheet;
  element: Element;
  change: Changer<Element>;
}

const nameIn = (element: Element) => ('term' in element ? element.term : element.variable);

/** A name that was typed, in backticks if it needs them. */
export const asName = (typed: string) => (isName(typed) ? typed : spellName(typed));

export function NameField({ element, change }: Omit<Props, 'sheet'>) {
  const isNode = 'term' in element;
  return (
    <Labelled label="Name">
      <LateInput
        label="Name"
        placeholder={isNode ? "variable or 'constant'" : 'variable for the link'}
        value={nameIn(element)}
        onChange={(name) => change((draft, sheet) => setName(sheet, draft, name))}
      />
    </Labelled>
  );
}

const ACTIONS: [Action, string][] = [
  ['match', 'Match'],
  ['create', 'Create'],
  ['merge', 'Merge'],
  ['delete', 'Delete'],
  ['define', 'Define'],
  ['view', 'View'],
];

export function ActionChoice({ sheet, element, change }: Props) {
  return (
    <Choice
      label="Action"
      options={ACTIONS}
      value={actionOf(sheet, element)}
      onChange={(action) => change((draft, next) => setAction(next, draft, action))}
    />
  );
}

export function Attributes({ element, change, names }: Omit<Props, 'sheet'> & { names: string[] }) {
  const setValue = (i: number, value: string) =>
    change((draft) => Object.assign(draft.attributes[i] ?? {}, { value }), `attribute ${i}`);
  return (
    <Section title="Attributes">
      {element.attributes.map(({ name, value }, i) => (
        <div key={i} className="row">
          <Field
            label={name}
            placeholder="'text', 42 or variable"
            value={value}
            autoFocus={!value}
            onChange={(next) => setValue(i, next)}
          />
          <Button
            look="icon"
            icon={X}
            label={`Remove ${name}`}
            onClick={() => change((draft) => draft.attributes.splice(i, 1))}
          />
        </div>
      ))}
      <Chips
        names={names.filter((name) => !element.attributes.some((attribute) => attribute.name === name))}
        other="Other attribute"
        onPick={(name) => change((draft) => draft.attributes.push({ name: asName(name), value: '' }))}
      />
    </Section>
  );
}

const COUNTS = [
  ['', 'Each'],
  ['0', 'None'],
  ['0..', '0..'],
  ['1..', '1..'],
  ['2..', '2..'],
] as const;

export function Count({ count, change }: { count: string; change: Changer<{ count: string }> }) {
  const [, range = '', counter = ''] = /^(.*?)(?:\s+AS\s+(.*))?$/is.exec(count) ?? [];
  const set = (nextRange: string, nextCounter: string) =>
    change((draft) => (draft.count = nextRange && nextCounter ? `${nextRange} AS ${nextCounter}` : nextRange), 'count');
  return (
    <Section title="Count">
      <Choice<string> label="Usual counts" options={COUNTS} value={range} onChange={(next) => set(next, counter)} />
      {count !== '' && (
        <div className="row">
          <Labelled label="Range">
            <LateInput label="Range" placeholder="1..3" value={range} onChange={(next) => set(next, counter)} />
          </Labelled>
          <Input label="Name of the count" placeholder="as n" value={counter} onChange={(next) => set(range, next)} />
        </div>
      )}
    </Section>
  );
}

export function Condition({
  where,
  example,
  change,
}: {
  where: string;
  example: string;
  change: Changer<{ where: string }>;
}) {
  return (
    <Field
      label="Where"
      placeholder={example}
      value={where}
      onChange={(next) => change((draft) => (draft.where = next), 'where')}
    />
  );
}

/** What of the element is returned: itself, its attributes, or how many there are. */
export function Returned({ sheet, element, change, names }: Props & { names: string[] }) {
  const name = nameIn(element);
  if (defines(sheet) || (name && !isVariable(name))) return null;
  const itself = name || 'itself';
  const forms = new Map<string, (variable: string) => string>([
    ['count', (variable) => `count(${variable})`],
    ...names.map((attribute) => [`.${attribute}`, (variable: string) => `${variable}.${attribute}`] as const),
  ]);
  const has = (expression: string) => sheet.result.items.some((item) => item.expression === expression);
  const chosen = [...forms].filter(([, form]) => has(form(name))).map(([chip]) => chip);
  const pick = (chip: string) =>
    change((draft, next) => {
      const variable = nameOf(next, draft);
      toggleItem(next, forms.get(chip)?.(variable) ?? variable);
    });
  return (
    <Section title="Return">
      <Chips names={[itself, ...forms.keys()]} chosen={has(name) ? [itself, ...chosen] : chosen} onPick={pick} />
    </Section>
  );
}

/** The SET and REMOVE items on one subject. */
export function Assignments({ sheet, element, change, names }: Props & { names: string[] }) {
  const own = [...sheet.changes.entries()].filter(
    ([, { subject, verb }]) => subject === nameIn(element) && verb !== 'DELETE',
  );
  const add = (attribute: string) =>
    change((draft, next) =>
      next.changes.push({ verb: 'SET', subject: nameOf(next, draft), effect: `.${asName(attribute)} = ` }),
    );
  return (
    <details className="section" open={own.length > 0 || undefined}>
      <summary>Set attributes</summary>
      {own.map(([i, { verb, effect }]) => (
        <div key={i} className="row">
          <Field
            label={verb === 'SET' ? 'Set' : 'Remove'}
            value={effect}
            autoFocus={effect.endsWith('= ')}
            onChange={(next) => edit((draft) => Object.assign(draft.changes[i] ?? {}, { effect: next }), `change ${i}`)}
          />
          <Button
            look="icon"
            icon={X}
            label="Remove this change"
            onClick={() => edit((draft) => draft.changes.splice(i, 1))}
          />
        </div>
      ))}
      <Chips names={names} other="New attribute" onPick={add} />
    </details>
  );
}
