// The script, as text and as a drawing, with one history for both.

import { create } from 'zustand';
import { draw, failureOf } from '../api/client';
import type { Failure } from '../api/types';
import { arrange, keepPlaces } from '../canvas/arrange';
import { tidy } from '../drawing/edits';
import { emptySheet, textOf } from '../drawing/model';
import type { Drawing, Id, Sheet } from '../drawing/model';
import { writeStatement } from '../drawing/write';

const TYPING_PAUSE_MS = 150;
/** Changes of one kind that come this close together are undone together. */
const UNDO_PAUSE_MS = 800;
const MOST_UNDOS = 200;

/** Which sheet the canvas shows. */
export interface Place {
  statement: number;
  sheet: number;
}

interface Version {
  text: string;
  /** Of `text`, or else of the last text that parsed. */
  drawing: Drawing;
  place: Place;
}

interface DocumentState extends Version {
  /** Why `text` does not parse. */
  syntaxFailure?: Failure;
  /** The TQL literal for each `$name`. */
  parameters: Record<string, string>;
  selection: Id[];
  /** Rises whenever the canvas should bring everything into view. */
  arrangement: number;
  past: Version[];
  future: Version[];
}

export const useDocument = create<DocumentState>(() => ({
  text: '',
  drawing: { statements: [], after: '' },
  place: { statement: 0, sheet: 0 },
  parameters: {},
  selection: [],
  arrangement: 0,
  past: [],
  future: [],
}));
const { getState, setState } = useDocument;

export function sheetOf({ drawing, place }: Version): Sheet | undefined {
  return drawing.statements[place.statement]?.sheets[place.sheet];
}

/** Whether the drawing shows the text as it is now. Only then can it be edited. */
export function isInStep({ drawing, text }: Version): boolean {
  return textOf(drawing) === text;
}

function versionOf({ text, drawing, place }: Version): Version {
  return { text, drawing, place };
}

let lastChange = { kind: '', time: 0 };

function remember(kind = ''): void {
  const continues = kind !== '' && kind === lastChange.kind && Date.now() - lastChange.time < UNDO_PAUSE_MS;
  lastChange = { kind, time: Date.now() };
  if (!continues) setState((state) => ({ past: [...state.past.slice(-MOST_UNDOS), versionOf(state)], future: [] }));
}

let cursor = Infinity;

function placeAt(drawing: Drawing, offset: number, old: Place): Place {
  let end = 0;
  const found = drawing.statements.findIndex(
    ({ before, source }) => (end += before.length + source.length) + 1 >= offset,
  );
  const statement = found < 0 ? Math.max(drawing.statements.length - 1, 0) : found;
  const keepsSheet = statement === old.statement && drawing.statements[statement]?.sheets[old.sheet];
  return { statement, sheet: keepsSheet ? old.sheet : 0 };
}

/** Turns to another sheet, and lays it out if this is the first sight of it. */
export async function show(place: Place, drawing = getState().drawing): Promise<void> {
  const { text } = getState();
  const sheet = sheetOf({ text, drawing, place });
  if (sheet?.nodes.some(({ at }) => !at)) await arrange(sheet);
  if (getState().text !== text) return;
  const kept = sheet?.placed && place.statement === getState().place.statement && drawing !== getState().drawing;
  setState(({ arrangement }) => ({ drawing, place, selection: [], arrangement: arrangement + (kept ? 0 : 1) }));
}

async function parse(): Promise<void> {
  const { text } = getState();
  try {
    const drawing = await draw(text);
    const state = getState();
    if (state.text !== text) return;
    setState({ syntaxFailure: undefined });
    if (isInStep(state)) return;
    drawing.statements.forEach(({ sheets }, i) => {
      sheets.forEach((sheet, j) => keepPlaces(sheet, state.drawing.statements[i]?.sheets[j]));
    });
    await show(placeAt(drawing, cursor, state.place), drawing);
  } catch (error) {
    if (getState().text === text) setState({ syntaxFailure: failureOf(error) });
  }
}

let timer: number | undefined;
let parsing = Promise.resolve();

function parseSoon(): void {
  clearTimeout(timer);
  timer = window.setTimeout(() => void parseNow(), TYPING_PAUSE_MS);
}

export function parseNow(): Promise<void> {
  clearTimeout(timer);
  timer = undefined;
  return (parsing = parse());
}

/** Waits until the drawing has caught up with the text, or is known not to. */
export function settle(): Promise<void> {
  return timer === undefined ? parsing : parseNow();
}

export function typeText(text: string): void {
  remember('typing');
  setState({ text, syntaxFailure: undefined });
  parseSoon();
}

export function moveCursor(offset: number): void {
  cursor = offset;
  const state = getState();
  const place = placeAt(state.drawing, offset, state.place);
  if (isInStep(state) && place.statement !== state.place.statement) void show(place);
}

export function openText(text: string, parameters = getState().parameters): Promise<void> {
  remember();
  cursor = Infinity;
  setState({ text: text.replace(/\r\n?/g, '\n'), parameters, syntaxFailure: undefined });
  return parseNow();
}

/** Drops a statement that has nothing left in it, with its semicolon. */
function dropStatement(drawing: Drawing, index: number): void {
  const before = drawing.statements.splice(index, 1)[0]?.before ?? '';
  const next = drawing.statements[index];
  if (next) next.before = before + next.before.replace(/^\s*;\s*/, '');
  else drawing.after = before + drawing.after.replace(/^\s*;\s*/, '');
}

function appendStatement(drawing: Drawing): Place {
  const open = drawing.statements.length > 0 && !/^\s*;/.test(drawing.after);
  const gap = ((open ? ';' : '') + drawing.after).trimEnd();
  drawing.statements.push({ before: gap && `${gap}\n`, source: '', explain: '', sheets: [emptySheet()] });
  drawing.after = '';
  return { statement: drawing.statements.length - 1, sheet: 0 };
}

/**
 * Changes the sheet on the canvas, or a new one, and rewrites its statement; the rest of the text stays as it is.
 * `change` may return what to select. Edits of one `kind` in quick succession are undone together.
 */
export function edit(change: (sheet: Sheet) => unknown, kind?: string): void {
  const state = getState();
  if (!isInStep(state)) return;
  const drawing = structuredClone(state.drawing);
  let place = sheetOf(state) ? state.place : appendStatement(drawing);
  const statement = drawing.statements[place.statement];
  const sheet = statement?.sheets[place.sheet];
  if (!statement || !sheet) return;

  const made = change(sheet);
  tidy(sheet);
  statement.source = writeStatement(statement);
  if (!statement.source) {
    dropStatement(drawing, place.statement);
    place = { statement: drawing.statements.length, sheet: 0 };
  }
  const existing = [...sheet.nodes, ...sheet.edges, ...sheet.regions];
  const isNew = (element: { id: Id }) => element === made;
  const wanted = existing.some(isNew) ? existing.filter(isNew).map(({ id }) => id) : state.selection;
  const selection = wanted.filter((id) => existing.some((element) => element.id === id));
  remember(kind);
  setState({ drawing, place, selection, text: textOf(drawing), syntaxFailure: undefined });
  parseSoon();
}

/** Changes where the nodes are, and so not the text. */
export function move(change: (sheet: Sheet) => void): void {
  const drawing = structuredClone(getState().drawing);
  const sheet = sheetOf({ ...getState(), drawing });
  if (!sheet) return;
  change(sheet);
  remember('moving');
  setState({ drawing });
}

export async function tidyUp(): Promise<void> {
  move((sheet) => sheet.nodes.forEach((node) => delete node.at));
  await show(getState().place);
}

export function select(selection: Id[]): void {
  setState({ selection });
}

function travel(from: 'past' | 'future', to: 'past' | 'future'): void {
  const state = getState();
  const version = state[from].at(-1);
  if (!version) return;
  lastChange = { kind: '', time: 0 };
  const arrangement = state.arrangement + (sheetOf(version)?.placed && sheetOf(state)?.placed ? 0 : 1);
  setState({ ...version, [from]: state[from].slice(0, -1), [to]: [...state[to], versionOf(state)] });
  setState({ selection: [], syntaxFailure: undefined, arrangement });
  void parseNow();
}

export const undo = () => travel('past', 'future');
export const redo = () => travel('future', 'past');
