// The lower half of the page: the answer as a table or a graph, and the plan.

import { Download } from 'lucide-react';
import { useState } from 'react';
import { failureOf, read } from '../api/client';
import type { Failure, Table } from '../api/types';
import { formatCount, plural } from '../api/values';
import { Examples } from '../load/Examples';
import { PlanView } from '../plan/PlanView';
import { useRun } from '../state/run';
import type { Answer } from '../state/run';
import { Button, Choice, Notice, Placeholder, Stepper } from '../widgets/controls';
import { ChangeList } from './Changes';
import { csvOf, download } from './download';
import { GraphView } from './GraphView';
import { RowTable } from './RowTable';

const VIEWS = [
  ['table', 'Table'],
  ['graph', 'Graph'],
  ['plan', 'Plan'],
] as const;

function FailureNotice({ failure: { code, message, position } }: { failure: Failure }) {
  if (code === 'cancelled') return <Placeholder>The query was cancelled.</Placeholder>;
  if (code === 'conflict') {
    return <Notice tone="error">The database changed after the preview, so nothing was written. Run it again.</Notice>;
  }
  return (
    <Notice tone="error">
      {position && `Line ${position.line}, column ${position.column}: `}
      {message}
    </Notice>
  );
}

/** A capped answer is asked for again in full, unless that would write again. */
function CsvButton({ answer, table, onNote }: { answer: Answer; table: Table; onNote: (note: string) => void }) {
  const [busy, setBusy] = useState(false);
  const save = async () => {
    setBusy(true);
    try {
      const again = table.truncated && !answer.update;
      const results = again ? await read(answer.script, { literal_parameters: answer.parameters, max_rows: 0 }) : [];
      const whole = results[answer.reply.results.indexOf(table)] ?? table;
      download('answer.csv', csvOf(whole));
      if (whole.truncated) onNote(`The file holds only the first ${plural(whole.rows.length, 'row')}.`);
    } catch (error) {
      onNote(`No file was made: ${failureOf(error).message}`);
    }
    setBusy(false);
  };
  return <Button look="quiet" icon={Download} label="CSV" disabled={busy} onClick={() => void save()} />;
}

function Panel() {
  const { answer, failure, running, view } = useRun();
  const results = answer?.reply.results ?? [];
  const [index, setIndex] = useState(results.length - 1);
  const [note, setNote] = useState('');
  const table = results[index];

  const body = () => {
    if (view === 'plan') return <PlanView />;
    if (running) return <Placeholder>Running…</Placeholder>;
    if (failure) return <FailureNotice failure={failure} />;
    if (!answer) return <Examples otherwise="Run a query to see its answer here." />;
    if (!table) {
      return (
        <div className="outcome">
          <h3>{answer.update ? 'Committed' : 'The script ran, and returns nothing'}</h3>
          <ChangeList changes={answer.reply.changes} />
        </div>
      );
    }
    if (view === 'graph')
      return <GraphView key={index} table={table} subject={answer.subjects[index]} literals={answer.parameters} />;
    if (!table.rows.length) return <Placeholder>Nothing matches.</Placeholder>;
    if (answer.subjects[index]?.explains) {
      return (
        <pre className="listing">
          {table.rows
            .flat()
            .filter((line) => typeof line === 'string')
            .join('\n')}
        </pre>
      );
    }
    return <RowTable key={index} label="Answer" columns={table.columns} rows={table.rows} />;
  };

  return (
    <section className="panel answer" aria-label="Answer panel" aria-busy={running}>
      <div className="bar">
        <Choice
          look="tabs"
          label="View"
          options={VIEWS}
          value={view}
          onChange={(next) => useRun.setState({ view: next })}
        />
        {results.length > 1 && view !== 'plan' && (
          <Stepper noun="Result" index={index} count={results.length} onChange={setIndex} />
        )}
        <span className="spacer" />
        {answer && table && !running && (
          <>
            {answer.update && <span className="tag added">Committed</span>}
            <span className={table.truncated ? 'capped' : 'muted'} role="status">
              {table.truncated && `Showing the first ${formatCount(table.rows.length)} of `}
              {plural(table.total, 'row')} · {answer.reply.milliseconds.toFixed(1)} ms
            </span>
            <CsvButton answer={answer} table={table} onNote={setNote} />
          </>
        )}
      </div>
      {note && <Notice tone="warning">{note}</Notice>}
      {body()}
    </section>
  );
}

export function AnswerPanel() {
  return <Panel key={useRun(({ answer }) => answer?.serial)} />;
}
