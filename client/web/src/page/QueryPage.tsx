// The canvas and the text side by side, over the answer.

import { ReactFlowProvider } from '@xyflow/react';
import { Play, Square } from 'lucide-react';
import { useEffect, useState } from 'react';
import type { KeyboardEvent, PointerEvent } from 'react';
import { AnswerPanel } from '../answer/AnswerPanel';
import { TrialDialog } from '../answer/Changes';
import { plural } from '../api/values';
import { QueryCanvas } from '../canvas/QueryCanvas';
import { SheetPicker, Toolbar } from '../canvas/Toolbar';
import { TextEditor } from '../editor/TextEditor';
import { Inspector } from '../inspector/Inspector';
import { isInStep, useDocument } from '../state/document';
import { useEstimate } from '../state/estimate';
import { cancel, run, useRun } from '../state/run';
import { Button } from '../widgets/controls';
import { onKey } from './keys';

/** A line to drag. `share` is the part of its parent, in per cent, that lies before it. */
function Splitter({
  upright,
  share,
  onChange,
}: {
  upright?: boolean;
  share: number;
  onChange: (share: number) => void;
}) {
  const set = (next: number) => onChange(Math.min(Math.max(next, 15), 85));
  const follow = ({ currentTarget, pointerId, clientX, clientY }: PointerEvent) => {
    const box = currentTarget.parentElement?.getBoundingClientRect();
    if (!box || !currentTarget.hasPointerCapture(pointerId)) return;
    set(100 * (upright ? (clientX - box.x) / box.width : (clientY - box.y) / box.height));
  };
  const step = ({ key }: KeyboardEvent) => {
    if (key.startsWith('Arrow')) set(share + (/Right|Down/.test(key) ? 5 : -5));
  };
  return (
    <div
      className={upright ? 'splitter upright' : 'splitter'}
      role="separator"
      aria-label="Resize the panels"
      aria-orientation={upright ? 'vertical' : 'horizontal'}
      aria-valuenow={Math.round(share)}
      tabIndex={0}
      onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
      onPointerMove={follow}
      onKeyDown={step}
    />
  );
}

function Estimate() {
  const plan = useEstimate((state) => state.plan);
  const expected = plan?.expected_matches;
  if (expected === undefined) return null;
  const rounded = Math.round(Number(expected.toPrecision(2)));
  const text = rounded < 1e12 ? plural(rounded, 'match', 'matches') : `${rounded.toExponential(0)} matches`;
  return (
    <button
      type="button"
      className={plan?.warnings.length ? 'estimate capped' : 'estimate'}
      title={[...(plan?.warnings ?? []), 'An estimate. Click for the plan.'].join('\n')}
      onClick={() => useRun.setState({ view: 'plan' })}
    >
      About {text}
    </button>
  );
}

function RunButton() {
  const running = useRun((state) => state.running);
  const blank = useDocument(({ text }) => !text.trim());
  if (running) return <Button icon={Square} label="Cancel" shortcut="Esc" onClick={cancel} />;
  return (
    <Button look="primary" icon={Play} label="Run" shortcut="Ctrl+Enter" disabled={blank} onClick={() => void run()} />
  );
}

export function QueryPage() {
  const [height, setHeight] = useState(50);
  const [width, setWidth] = useState(62);
  const redrawing = useDocument((state) => !isInStep(state) && !state.syntaxFailure);
  const trial = useRun((state) => state.trial);
  useEffect(() => {
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
  return (
    <main className="query">
      <Inspector />
      <div className="stack">
        <div className="pair" style={{ height: `${height}%` }}>
          <section
            className="panel drawing"
            aria-label="Drawing panel"
            aria-busy={redrawing}
            style={{ width: `${width}%` }}
          >
            <Toolbar />
            <ReactFlowProvider>
              <QueryCanvas />
            </ReactFlowProvider>
            <SheetPicker />
          </section>
          <Splitter upright share={width} onChange={setWidth} />
          <section className="panel text" aria-label="Text panel">
            <div className="bar">
              <h3>TQL</h3>
              <span className="spacer" />
              <Estimate />
              <RunButton />
            </div>
            <TextEditor />
          </section>
        </div>
        <Splitter share={height} onChange={setHeight} />
        <AnswerPanel />
      </div>
      {trial && <TrialDialog trial={trial} />}
    </main>
  );
}
