// The page's only way to the server.

import { create } from 'zustand';
import type { Drawing } from '../drawing/model';
import type { Failure, LoadReply, QueryOptions, QueryReply, Schema, Table } from './types';

export class ApiError extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

export function failureOf(error: unknown): Failure {
  if (error instanceof ApiError) return error.failure;
  if (error instanceof DOMException && error.name === 'AbortError') return { code: 'cancelled', message: 'Cancelled.' };
  return { code: 'internal', message: error instanceof Error ? error.message : String(error) };
}

/** The token lasts as long as the tab. `refused` is set once the server has asked for another. */
export const useToken = create(() => ({ token: sessionStorage.getItem('token') ?? '', refused: false }));

export function setToken(token: string): void {
  sessionStorage.setItem('token', token);
  useToken.setState({ token, refused: false });
}

/** Keeps the integers that a double would round, where the browser shows a number's text. */
function keepIntegers(key: string, value: unknown, context?: { source?: string }): unknown {
  const rounded = typeof value === 'number' && !Number.isSafeInteger(value) && /^-?\d+$/.test(context?.source ?? '');
  return rounded && /^(\d+)$/.test(key) ? BigInt(context?.source ?? 0) : value;
}

async function call<Reply>(path: string, body?: BodyInit, signal?: AbortSignal): Promise<Reply> {
  const { token } = useToken.getState();
  const headers: Record<string, string> = token ? { Authorization: `Bearer ${token}` } : {};
  const response = await fetch(path, { method: body ? 'POST' : 'GET', headers, body, signal }).catch(
    (error: unknown) => {
      throw signal?.aborted ? error : new ApiError({ code: 'unavailable', message: 'The server does not answer.' });
    },
  );
  const text = await response.text();
  if (response.ok) return JSON.parse(text, /\d{16}/.test(text) ? keepIntegers : undefined) as Reply;
  if (response.status === 401) useToken.setState({ refused: true });
  const isJson = response.headers.get('Content-Type')?.includes('json');
  throw new ApiError(isJson ? (JSON.parse(text) as { error: Failure }).error : { code: 'unavailable', message: text });
}

/** Aborting closes the connection, which stops the query. */
export function query(script: string, options: QueryOptions, signal?: AbortSignal): Promise<QueryReply> {
  return call('api/query', JSON.stringify({ script, ...options }), signal);
}

/** The results of a script that may not write. */
export async function read(script: string, options: QueryOptions = {}, signal?: AbortSignal): Promise<Table[]> {
  return (await query(script, { ...options, read_only: true }, signal)).results;
}

export function draw(script: string): Promise<Drawing> {
  return call('api/drawing', JSON.stringify({ script }));
}

export function fetchSchema(): Promise<Schema> {
  return call('api/schema');
}

export function load(file: Blob, options: Record<string, string>, signal?: AbortSignal): Promise<LoadReply> {
  return call(`api/load?${new URLSearchParams(options).toString()}`, file, signal);
}

export interface Example {
  name: string;
  about: string;
  data: string;
  queries: { title: string; text: string }[];
}

export function fetchExamples(): Promise<Example[]> {
  return call('examples.json');
}
