// How the statement on the canvas is answered: its reduction step by step, the expression and the machine code.

import { Gauge, Square } from 'lucide-react';
import { useMemo, useState } from 'react';
import type { Plan, PlanStep } from '../api/types';
import { formatCount } from '../api/values';
import { plainLook } from '../diagram/Arrow';
import { Diagram } from '../diagram/Diagram';
import type { Picture } from '../diagram/Diagram';
import { NODE_RADIUS, sizeOfText } from '../diagram/geometry';
import { statementWrites } from '../drawing/model';
import { useDocument } from '../state/document';
import { explain, stopExplaining, useEstimate } from '../state/estimate';
import { classes } from '../widgets/classes';
import { Button, Notice, Placeholder, Stepper } from '../widgets/controls';

/** The step that begins the reduction of a pattern. A group or a definition has one of its own. */
const BEGINNING = 'query graph';

const MEANINGS: Partial<Record<string, string>> = {
  [BEGINNING]: 'the pattern, before its conditions and groups',
  selection: 'a condition becomes a relation',
  'edge reduction': 'parallel edges become one',
  chaining: 'a node that is not needed leaves',
  start: 'the node where matching begins',
  'node combination': 'pairs are tagged, and become one node',
  'disconnected nodes': 'parts that share no edge',
  counting: 'a group is counted for each match',
  projection: 'only the needed nodes stay',
};

/** An edge from a node to itself is a test, and stands inside the node. What the step before lacked is picked out. */
function pictureOf(step: PlanStep, previous?: PlanStep): Picture {
  const before = step.technique === BEGINNING ? undefined : previous;
  const isNew = (expression: string) => before?.edges.every((edge) => edge.expression !== expression) ?? false;
  return {
    nodes: step.nodes.map((name, i) => {
      const tests = step.edges.filter(({ from, to }) => from === i && to === i).map(({ expression }) => expression);
      const { width, height } = sizeOfText([name, ...tests], { width: 30, height: 21 });
      const content = (
        <div className={classes('pattern-node', { selected: before && !before.nodes.includes(name) })} title={name}>
          <div className="title term">{name}</div>
          {tests.map((test, j) => (
            <div key={j} className={classes('line', { changed: isNew(test) })} title={test}>
              {test}
            </div>
          ))}
        </div>
      );
      return { size: { width: Math.max(width, 42), height }, radius: NODE_RADIUS, content };
    }),
    edges: step.edges
      .filter(({ from, to }) => from !== to)
      .map(({ from, to, expression }) => ({
        from,
        to,
        look: { ...plainLook(expression), tone: isNew(expression) ? 'changed' : 'plain' },
      })),
  };
}

function Reduction({ steps }: { steps: PlanStep[] }) {
  const [wanted, setIndex] = useState(0);
  const index = Math.min(wanted, steps.length - 1);
  const step = steps[index];
  const picture = useMemo(() => step && pictureOf(step, steps[index - 1]), [step, steps, index]);
  return (
    <section className="reduction" aria-label="Reduction">
      <div className="bar slim">
        {step && <Stepper noun="Step" index={index} count={steps.length} onChange={setIndex} />}
        <strong>{step?.technique}</strong>
        <span className="muted">{step && MEANINGS[step.technique]}</span>
      </div>
      {picture ? <Diagram picture={picture} /> : <Placeholder>There is no pattern to reduce.</Placeholder>}
      {step?.detail && step.technique !== BEGINNING && <code className="detail">{step.detail}</code>}
    </section>
  );
}

function Code({ code }: { code: Plan['code'] }) {
  const measured = code.some(({ real }) => real !== undefined);
  const size = (count?: number) =>
    count === undefined ? '' : count < 1e9 ? formatCount(count) : count.toExponential(1);
  return (
    <table className="code" aria-label="Machine code">
      <thead>
        <tr>
          <th>Machine code</th>
          <th className="number">Estimated</th>
          {measured && <th className="number">Real</th>}
          {measured && <th className="number">ms</th>}
        </tr>
      </thead>
      <tbody>
        {code.map(({ text, estimated, real, milliseconds }, i) => {
          const surprising =
            estimated !== undefined && real !== undefined && Math.abs(Math.log10((real + 1) / (estimated + 1))) > 1;
          return (
            <tr key={i}>
              <td>{text}</td>
              <td className="number">{size(estimated)}</td>
              {measured && (
                <td
                  className={classes('number', { surprising })}
                  title={surprising ? 'Over ten times from the estimate' : undefined}
                >
                  {size(real)}
                </td>
              )}
              {measured && <td className="number">{milliseconds?.toFixed(2)}</td>}
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}

export function PlanView() {
  const { plan, failure, measuring } = useEstimate();
  const writes = useDocument(({ drawing, place }) =>
    drawing.statements.slice(place.statement, place.statement + 1).some(statementWrites),
  );
  if (!plan) {
    return failure ? (
      <Notice tone="error">{failure.message}</Notice>
    ) : (
      <Placeholder>The plan of a query or an update shows here, before it runs.</Placeholder>
    );
  }
  return (
    <div className="plan">
      <Reduction steps={plan.steps} />
      <section className="program" tabIndex={0}>
        {failure && <Notice tone="error">{failure.message}</Notice>}
        {plan.warnings.map((warning) => (
          <Notice key={warning} tone="warning">
            {warning}
          </Notice>
        ))}
        <div className="row spread">
          <h3>Tarski expression</h3>
          {measuring && <Button icon={Square} label="Stop measuring" onClick={stopExplaining} />}
          {!measuring && !writes && (
            <Button icon={Gauge} label="Measure real sizes" onClick={() => void explain(true)} />
          )}
        </div>
        <pre aria-label="Tarski expression">{plan.expression.join('\n')}</pre>
        <Code code={plan.code} />
      </section>
    </div>
  );
}
