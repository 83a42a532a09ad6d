// What a write will do, or has done.

import { useMemo } from 'react';
import { read } from '../api/client';
import type { RelationChange } from '../api/types';
import { formatCount, plural } from '../api/values';
import { resultOf } from '../drawing/model';
import { writeSheet } from '../drawing/write';
import { commit, discard } from '../state/run';
import type { Answer } from '../state/run';
import { Button, Dialog } from '../widgets/controls';
import { useAsync } from '../widgets/useAsync';
import { RowTable } from './RowTable';

const MOST_MATCHES = 100;
const UNITS = { class: 'member', edge: 'link', attribute: 'value', view: 'definition' };

export function ChangeList({ changes }: { changes: RelationChange[] }) {
  return (
    <ul className="changes" aria-label="Changes">
      {changes.map(({ name, kind, added, removed, created, dropped }) => (
        <li key={name}>
          <code>{name}</code>
          <span className="muted">{kind}</span>
          {created && <span className="tag added">new</span>}
          {dropped && <span className="tag deleted">dropped</span>}
          {added > 0 && <span className="tag added">+{plural(added, UNITS[kind])}</span>}
          {removed > 0 && <span className="tag deleted">−{plural(removed, UNITS[kind])}</span>}
          {!created && !dropped && added + removed === 0 && <span className="tag">redeclared</span>}
        </li>
      ))}
    </ul>
  );
}

/** The matches that the first update acts on, where it has a pattern that can be asked by itself. */
function Matches({ trial: { update, parameters } }: { trial: Answer }) {
  const { value: [table] = [] } = useAsync(
    useMemo(() => {
      const sheet = update?.sheets[0];
      const script = sheet && update.definitions + writeSheet({ ...sheet, result: resultOf('*') });
      const options = { literal_parameters: parameters, max_rows: MOST_MATCHES };
      return script ? (signal: AbortSignal) => read(script, options, signal) : undefined;
    }, [update, parameters]),
  );
  if (!table?.rows.length) return null;
  return (
    <>
      <h3>
        For {plural(table.total, 'match', 'matches')}
        {table.truncated && `, the first ${formatCount(table.rows.length)} of them below`}
      </h3>
      <RowTable label="Matches" columns={table.columns} rows={table.rows} />
    </>
  );
}

export function TrialDialog({ trial }: { trial: Answer }) {
  const { changes } = trial.reply;
  const actions = (
    <>
      <Button label="Discard" data-first onClick={discard} />
      <Button label="Commit" look="primary" onClick={() => void commit(trial)} />
    </>
  );
  return (
    <Dialog wide title="Commit these changes?" onClose={discard} actions={actions}>
      <p className="muted">{changes.length ? 'Nothing has been written yet.' : 'This adds and removes nothing.'}</p>
      <ChangeList changes={changes} />
      <Matches trial={trial} />
    </Dialog>
  );
}
