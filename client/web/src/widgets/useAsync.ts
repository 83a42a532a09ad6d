import { useEffect, useState } from 'react';
import { failureOf } from '../api/client';
import type { Failure } from '../api/types';

export type Task<T> = (signal: AbortSignal) => Promise<T>;

export interface Outcome<T> {
  /** While a task is busy, this is still what the one before gave. */
  value?: T;
  failure?: Failure;
  busy: boolean;
}

/** Runs a task, which must be memoised, and aborts it when another takes its place. */
export function useAsync<T>(task: Task<T> | undefined): Outcome<T> {
  const [done, setDone] = useState<{ task?: Task<T>; value?: T; failure?: Failure }>({});
  useEffect(() => {
    const controller = new AbortController();
    const finish = (outcome: typeof done) => {
      if (!controller.signal.aborted) setDone({ task, ...outcome });
    };
    task?.(controller.signal).then(
      (value) => finish({ value }),
      (error: unknown) => finish({ failure: failureOf(error) }),
    );
    return () => controller.abort();
  }, [task]);
  if (!task) return { busy: false };
  const busy = done.task !== task;
  return { value: done.value, failure: busy ? undefined : done.failure, busy };
}
