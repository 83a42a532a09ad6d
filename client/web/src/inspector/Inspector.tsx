// The side panel: the form of what is selected, or else the schema's palette and the form of the whole query.

import { chosenIn } from '../canvas/commands';
import { isInStep, sheetOf, useDocument } from '../state/document';
import { Section } from '../widgets/fields';
import { BoxForm, EdgeForm, NodeForm } from './elements';
import { Palette } from './Palette';
import { QueryForm } from './QueryForm';

function Form() {
  const sheet = useDocument(sheetOf);
  const selection = useDocument((state) => state.selection);
  const {
    nodes: [node],
    edges: [edge],
    boxes: [box],
  } = chosenIn(sheet, selection);
  if (sheet && box)
    return <BoxForm key={box.id} sheet={sheet} box={box} others={selection.filter((id) => id !== box.id)} />;
  if (selection.length > 1) {
    return (
      <Section title={`${selection.length} selected`}>
        <p className="muted">The toolbar joins two nodes with an edge, or draws a box round the selection.</p>
      </Section>
    );
  }
  if (sheet && node) return <NodeForm key={node.id} sheet={sheet} node={node} />;
  if (sheet && edge) return <EdgeForm key={edge.id} sheet={sheet} edge={edge} />;
  return (
    <>
      <Palette />
      {sheet && <QueryForm sheet={sheet} />}
    </>
  );
}

export function Inspector() {
  const locked = useDocument((state) => !isInStep(state) && state.syntaxFailure !== undefined);
  return (
    <aside className="inspector" aria-label="Inspector">
      <fieldset disabled={locked}>
        <Form />
      </fieldset>
    </aside>
  );
}
