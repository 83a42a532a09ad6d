// Running the script. Everything runs first as a trial, so that a write is seen before it is committed.

import { create } from 'zustand';
import { failureOf, query } from '../api/client';
import type { Failure, QueryOptions, QueryReply } from '../api/types';
import { subjectOf } from '../drawing/derive';
import type { Subject } from '../drawing/derive';
import { statementWrites } from '../drawing/model';
import type { Drawing } from '../drawing/model';
import { isInStep, settle, useDocument } from './document';
import { parametersFor } from './estimate';
import { refreshSchema } from './schema';

export const MOST_ROWS = 10_000;

export interface Answer {
  /** Tells one answer from the next. */
  serial: number;
  script: string;
  parameters: Record<string, string>;
  reply: QueryReply;
  /** The pattern behind each result. */
  subjects: Subject[];
  /** For a script that writes: the pattern of its first update. */
  update?: Subject;
}

export type View = 'table' | 'graph' | 'plan';

interface RunState {
  running: boolean;
  answer?: Answer;
  /** A write that waits for the user's word. */
  trial?: Answer;
  failure?: Failure & { script: string };
  view: View;
}

export const useRun = create<RunState>(() => ({ running: false, view: 'table' }));

let controller = new AbortController();
let serial = 0;

export function cancel(): void {
  controller.abort();
}

async function send(script: string, options: QueryOptions): Promise<QueryReply | undefined> {
  controller = new AbortController();
  useRun.setState({ running: true, trial: undefined, failure: undefined });
  try {
    return await query(script, { max_rows: MOST_ROWS, ...options }, controller.signal);
  } catch (error) {
    const view = useRun.getState().view === 'plan' ? 'table' : useRun.getState().view;
    useRun.setState({ answer: undefined, failure: { ...failureOf(error), script }, view });
    return undefined;
  } finally {
    useRun.setState({ running: false });
    void refreshSchema();
  }
}

function subjectsOf(drawing: Drawing): Pick<Answer, 'subjects' | 'update'> {
  const subjects = drawing.statements.flatMap(({ explain, sheets: [first], source }, i) => {
    const returns = first && (first.result.items.length > 0 || source.endsWith('RETURN *'));
    return explain || returns ? [subjectOf(drawing, i)] : [];
  });
  const update = drawing.statements.findIndex(statementWrites);
  return { subjects, update: update < 0 ? undefined : subjectOf(drawing, update) };
}

function present(answer: Answer): void {
  const { view } = useRun.getState();
  const last = answer.reply.results.at(-1);
  useRun.setState({ answer, view: last?.graph ? 'graph' : view === 'plan' || !last ? 'table' : view });
}

export async function run(): Promise<void> {
  await settle();
  const state = useDocument.getState();
  const script = state.text;
  if (useRun.getState().running || !script.trim()) return;
  const parameters = parametersFor(script);
  const reply = await send(script, { literal_parameters: parameters, dry_run: true });
  if (!reply) return;
  const drawn = isInStep(state) ? subjectsOf(state.drawing) : { subjects: [] };
  const answer: Answer = { serial: ++serial, script, parameters, reply, ...drawn };
  if (answer.update || reply.changes.length) useRun.setState({ trial: answer });
  else present(answer);
}

/** Commits what the trial showed. It fails, and changes nothing, if another write has come between. */
export async function commit(trial: Answer): Promise<void> {
  const options = { literal_parameters: trial.parameters, required_version: trial.reply.version };
  const reply = await send(trial.script, options);
  if (reply) present({ ...trial, reply });
}

export function discard(): void {
  useRun.setState({ trial: undefined });
}
