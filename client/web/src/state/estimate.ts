// The plan of the statement on the canvas, asked for whenever it changes. It also finds the errors beyond syntax.

import { create } from 'zustand';
import { failureOf, query } from '../api/client';
import type { Failure, Plan } from '../api/types';
import { explanationOf } from '../drawing/derive';
import { parametersIn } from '../drawing/tokens';
import { isInStep, useDocument } from './document';
import { useSchema } from './schema';

const PAUSE_MS = 300;

/** An error at a range of the text, in UTF-16 units. */
export interface Problem {
  message: string;
  from: number;
  to: number;
}

interface EstimateState {
  plan?: Plan;
  problem?: Problem;
  /** Why there is no plan, or no real sizes in it. */
  failure?: Failure;
  measuring: boolean;
}

export const useEstimate = create<EstimateState>(() => ({ measuring: false }));

/** Where in `script` a failure lies; the server counts bytes of UTF-8. */
export function problemIn(script: string, { message, position }: Failure): Problem | undefined {
  if (!position) return undefined;
  const bytes = new TextEncoder().encode(script);
  const offset = (end: number) => new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes.subarray(0, end)).length;
  return { message, from: offset(position.begin), to: offset(position.end) };
}

/** The values that have been given to the parameters of a script. */
export function parametersFor(script: string): Record<string, string> {
  const given = Object.entries(useDocument.getState().parameters);
  const used = parametersIn(script);
  return Object.fromEntries(given.filter(([name, literal]) => used.includes(name) && literal.trim()));
}

let controller = new AbortController();
let timer: number | undefined;

export function stopExplaining(): void {
  clearTimeout(timer);
  controller.abort();
  controller = new AbortController();
  useEstimate.setState({ measuring: false });
}

/** With `analyze` the query runs, and the plan gains its real sizes. */
export async function explain(analyze: boolean): Promise<void> {
  stopExplaining();
  const { signal } = controller;
  const state = useDocument.getState();
  const explanation = isInStep(state) ? explanationOf(state.drawing, state.place.statement, analyze) : undefined;
  if (!explanation) return useEstimate.setState({ measuring: false }, true);
  const { script, start, shift, premature } = explanation;
  useEstimate.setState({ measuring: analyze });
  try {
    const { results } = await query(script, { literal_parameters: parametersFor(script), dry_run: true }, signal);
    useEstimate.setState({ plan: results.at(-1)?.plan, measuring: false }, true);
  } catch (error) {
    if (signal.aborted) return;
    const failure = failureOf(error);
    const found = premature ? undefined : problemIn(script, failure);
    const back = (offset: number) => (offset > start ? Math.max(start, offset - shift) : offset);
    const problem = found && { ...found, from: back(found.from), to: back(found.to) };
    useEstimate.setState(
      ({ plan }) => ({ plan: analyze ? plan : undefined, failure, problem, measuring: false }),
      true,
    );
  }
}

function explainSoon(): void {
  stopExplaining();
  useEstimate.setState({ problem: undefined });
  timer = window.setTimeout(() => void explain(false), PAUSE_MS);
}

export function keepEstimating(): void {
  useDocument.subscribe((now, before) => {
    const moved = now.place.statement !== before.place.statement || now.parameters !== before.parameters;
    if (moved || now.text !== before.text || isInStep(now) !== isInStep(before)) explainSoon();
  });
  useSchema.subscribe((now, before) => {
    if (now.schema?.version !== before.schema?.version) explainSoon();
  });
}
