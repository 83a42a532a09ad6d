// The TQL text, kept in step with the drawing through the document.

import { acceptCompletion, autocompletion } from '@codemirror/autocomplete';
import { defaultKeymap } from '@codemirror/commands';
import { bracketMatching } from '@codemirror/language';
import { setDiagnostics } from '@codemirror/lint';
import { Annotation, EditorState } from '@codemirror/state';
import { EditorView, keymap, lineNumbers, placeholder } from '@codemirror/view';
import { useEffect, useMemo, useRef } from 'react';
import { parametersIn } from '../drawing/tokens';
import { moveCursor, typeText, useDocument } from '../state/document';
import { problemIn, useEstimate } from '../state/estimate';
import type { Problem } from '../state/estimate';
import { useRun } from '../state/run';
import { Notice } from '../widgets/controls';
import { Field } from '../widgets/fields';
import { complete, highlighting } from './language';
import { theme } from './theme';

/** Marks a change that came from the document, and so need not go back to it. */
const fromDocument = Annotation.define<boolean>();

/** Left to itself, Chromium copies the style of replaced text into an inline style, which the policy forbids too. */
function typeOverSelection(event: InputEvent, view: EditorView): boolean {
  if (event.inputType !== 'insertText' || event.data === null || view.state.selection.main.empty) return false;
  view.dispatch(view.state.replaceSelection(event.data), { userEvent: 'input.type', scrollIntoView: true });
  return true;
}

function createEditor(host: HTMLElement): EditorView {
  // In a shadow root CodeMirror needs no inline style sheet, which the content security policy forbids.
  const root = host.shadowRoot ?? host.attachShadow({ mode: 'open' });
  const extensions = [
    // The page's own keys run the script and undo.
    keymap.of([{ key: 'Tab', run: acceptCompletion }, ...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter')]),
    EditorState.languageData.of(() => [{ commentTokens: { line: '//' } }]),
    EditorView.contentAttributes.of({ 'aria-label': 'TQL text' }),
    EditorView.lineWrapping,
    EditorView.updateListener.of(({ docChanged, selectionSet, state, transactions }) => {
      if (transactions.some((each) => each.annotation(fromDocument))) return;
      if (docChanged) typeText(state.doc.toString());
      if (docChanged || selectionSet) moveCursor(state.selection.main.head);
    }),
    EditorView.domEventHandlers({
      beforeinput: typeOverSelection,
      drop: (event) => Boolean(event.dataTransfer?.files.length),
    }),
    autocompletion({ override: [complete], icons: false }),
    placeholder('MATCH (a)-[:knows+]->(b) RETURN a, b'),
    lineNumbers(),
    bracketMatching(),
    highlighting,
    theme,
  ];
  return new EditorView({ root, parent: root, extensions });
}

/** Replaces only the part that differs, so that the cursor and the scroll stay. */
function setText(view: EditorView, text: string): void {
  const old = view.state.doc.toString();
  if (old === text) return;
  let [from, tail] = [0, 0];
  while (from < old.length && old[from] === text[from]) from++;
  while (tail < Math.min(old.length, text.length) - from && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  const changes = { from, to: old.length - tail, insert: text.slice(from, text.length - tail) };
  view.dispatch({ changes, annotations: fromDocument.of(true) });
}

function underline(view: EditorView, problem?: Problem): void {
  const text = view.state.doc.toString();
  const diagnostics = (problem ? [problem] : []).map(({ from, to, message }) => {
    // What is missing at the end is shown on the last character.
    const start = Math.max(Math.min(from, text.trimEnd().length - 1), 0);
    return { from: start, to: Math.min(Math.max(to, start + 1), text.length), message, severity: 'error' as const };
  });
  view.dispatch(setDiagnostics(view.state, diagnostics));
}

function Parameters({ text }: { text: string }) {
  const parameters = useDocument((state) => state.parameters);
  const names = useMemo(() => parametersIn(text), [text]);
  if (!names.length) return null;
  return (
    <div className="parameters">
      {names.map((name) => (
        <Field
          key={name}
          label={`$${name}`}
          placeholder="'text', 42 or Person#1"
          value={Object.hasOwn(parameters, name) ? (parameters[name] ?? '') : ''}
          onChange={(literal) => useDocument.setState({ parameters: { ...parameters, [name]: literal } })}
        />
      ))}
    </div>
  );
}

export function TextEditor() {
  const text = useDocument((state) => state.text);
  const syntaxFailure = useDocument((state) => state.syntaxFailure);
  const planProblem = useEstimate((state) => state.problem);
  const runFailure = useRun(({ failure }) => (failure?.script === text ? failure : undefined));
  const problem = useMemo(() => {
    if (syntaxFailure) return problemIn(text, syntaxFailure);
    return planProblem ?? (runFailure && problemIn(text, runFailure));
  }, [text, syntaxFailure, planProblem, runFailure]);

  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  useEffect(() => {
    if (!host.current) return;
    const editor = (view.current = createEditor(host.current));
    setText(editor, useDocument.getState().text);
    const stop = useDocument.subscribe((now, before) => {
      if (now.text !== before.text) setText(editor, now.text);
    });
    return () => {
      stop();
      editor.destroy();
    };
  }, []);
  useEffect(() => {
    if (view.current) underline(view.current, problem);
  }, [problem]);

  const message = problem?.message ?? syntaxFailure?.message;
  return (
    <>
      <div ref={host} className="editor" />
      {message && <Notice tone="error">{message}</Notice>}
      <Parameters text={text} />
    </>
  );
}
