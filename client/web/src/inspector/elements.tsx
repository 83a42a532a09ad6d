// The forms for a selected node, edge or box.

import { addBranch } from '../drawing/edits';
import { childrenOf, roleOf } from '../drawing/model';
import type { Id, PatternEdge, PatternNode, Region, Sheet } from '../drawing/model';
import { isOneName } from '../drawing/write';
import { attributesOf, namesOf, useSchema } from '../state/schema';
import { Button, Choice } from '../widgets/controls';
import { Chips, Field, Labelled, LateInput, Section, Select } from '../widgets/fields';
import {
  ActionChoice,
  Assignments,
  Attributes,
  Condition,
  Count,
  NameField,
  Returned,
  asName,
  changerOf,
} from './parts';

export function NodeForm({ sheet, node }: { sheet: Sheet; node: PatternNode }) {
  const schema = useSchema((state) => state.schema);
  const change = changerOf(node.id, ({ nodes }) => nodes);
  const common = { sheet, element: node, change, names: attributesOf(schema, node.classes, 'class') };
  const role = roleOf(sheet, node);
  const isHead = role === 'define' || role === 'view';
  const toggleClass = (name: string) =>
    change((draft) => {
      const others = draft.classes.filter((each) => each !== name);
      draft.classes = isHead ? [name] : draft.classes.includes(name) ? others : [...others, name];
    });
  return (
    <>
      <Section title="Node">
        <NameField {...common} />
        <ActionChoice {...common} />
      </Section>
      <Section title="Classes">
        <Chips
          names={namesOf(schema, 'class')}
          chosen={node.classes}
          other={role === 'match' ? undefined : 'New class'}
          onPick={(name) => toggleClass(asName(name))}
        />
      </Section>
      {!isHead && <Attributes {...common} />}
      <Returned {...common} />
      {role === 'match' && (
        <>
          <Count count={node.count} change={change} />
          <Section title="Condition">
            <Condition where={node.where} example={`${node.term || 'a'}.born < 1950`} change={change} />
          </Section>
          <Assignments {...common} />
        </>
      )}
    </>
  );
}

const ARROWS = [
  ['right', 'Forward'],
  ['left', 'Backward'],
  ['none', 'Either'],
] as const;
const REPEATS = [
  ['', 'Once'],
  ['+', '1 or more'],
  ['*', '0 or more'],
] as const;
const RESTRICTIONS = [
  ['', 'Any walk'],
  ['ACYCLIC', 'No node twice'],
  ['SIMPLE', 'No node twice, but may close'],
  ['TRAIL', 'No link twice'],
] as const;

export function EdgeForm({ sheet, edge }: { sheet: Sheet; edge: PatternEdge }) {
  const schema = useSchema((state) => state.schema);
  const change = changerOf(edge.id, ({ edges }) => edges);
  const set =
    <Key extends keyof PatternEdge>(key: Key) =>
    (value: PatternEdge[Key]) =>
      change((draft) => (draft[key] = value), key);
  const owners = edge.path && isOneName(edge) ? [edge.path] : [];
  const common = { sheet, element: edge, change, names: attributesOf(schema, owners, 'edge') };
  const matched = roleOf(sheet, edge) === 'match';
  const oneStep = !edge.repeat;
  const from = sheet.nodes.find(({ id }) => id === (edge.arrow === 'left' ? edge.to : edge.from));
  const offered = [...namesOf(schema, 'edge'), ...(matched ? attributesOf(schema, from?.classes ?? [], 'class') : [])];
  return (
    <>
      <Section title="Edge">
        <Chips
          names={offered}
          chosen={owners}
          onPick={(name) => change((draft) => (draft.path = name === draft.path ? '' : name))}
        />
        <Field
          label={matched ? 'Path' : 'Type'}
          placeholder={matched ? 'any, or a/b, a|b, ^a' : 'name'}
          value={edge.path}
          onChange={set('path')}
        />
        {(oneStep || edge.variable) && <NameField {...common} />}
        <Choice label="Direction" options={ARROWS} value={edge.arrow} onChange={set('arrow')} />
        <ActionChoice {...common} />
      </Section>
      {matched && (
        <Section title="Repeat">
          <Choice<string> label="Usual repeats" options={REPEATS} value={edge.repeat} onChange={set('repeat')} />
          {(!oneStep || !isOneName(edge) || edge.yields || edge.restriction) && (
            <>
              <Labelled label="Times">
                <LateInput label="Times" placeholder="{2,4}" value={edge.repeat} onChange={set('repeat')} />
              </Labelled>
              <Select<string>
                label="Along"
                options={RESTRICTIONS}
                value={edge.restriction}
                onChange={set('restriction')}
              />
              <Field label="Yield" placeholder="min(length) AS d" value={edge.yields} onChange={set('yields')} />
            </>
          )}
        </Section>
      )}
      {isOneName(edge) && <Attributes {...common} />}
      {oneStep && <Returned {...common} />}
      {matched && (
        <>
          <Count count={edge.count} change={change} />
          <Section title="Condition">
            <Condition where={edge.where} example={`${edge.variable || 'x'}.fare < 100`} change={change} />
          </Section>
          {oneStep && <Assignments {...common} />}
        </>
      )}
    </>
  );
}

/** `others` is what is selected besides the box. */
export function BoxForm({ sheet, box, others }: { sheet: Sheet; box: Region; others: Id[] }) {
  const change = changerOf(box.id, ({ regions }) => regions);
  const branches = childrenOf(sheet, box.id);
  return (
    <>
      <Section title="Box">
        <p className="muted">A box counts the ways in which all that is in it can match.</p>
      </Section>
      <Count count={box.count} change={change} />
      {branches.map(({ id, where }, i) => (
        <Section key={id} title={branches.length > 1 ? `Alternative ${i + 1}` : 'Condition'}>
          <Condition where={where} example="a.born < b.born" change={changerOf(id, ({ regions }) => regions)} />
        </Section>
      ))}
      <Section title="Alternatives">
        {others.length ? (
          <Button
            label="Add the selection as an alternative"
            onClick={() => change((draft, next) => addBranch(next, draft, others))}
          />
        ) : (
          <p className="muted">Shift-click nodes and edges outside the box to offer them as another way to match.</p>
        )}
      </Section>
    </>
  );
}
