// The keys of the query page. Letters act on the canvas, so they are left alone where text is being typed.

import { COMMANDS, chosenIn, perform } from '../canvas/commands';
import { redo, select, sheetOf, undo, useDocument } from '../state/document';
import { cancel, run, useRun } from '../state/run';

function actionFor(event: KeyboardEvent): (() => void) | undefined {
  const key = event.key === 'Backspace' ? 'DELETE' : event.key.toUpperCase();
  const target = event.composedPath()[0] as HTMLElement;
  const typing = target.isContentEditable || target.matches('input:not([type=checkbox]), select');
  if (event.ctrlKey || event.metaKey) {
    if (key === 'ENTER') return () => void run();
    if (key === 'Y' || key === 'Z') return key === 'Y' || event.shiftKey ? redo : undo;
    return undefined;
  }
  if (key === 'ESCAPE') return useRun.getState().running ? cancel : typing ? () => target.blur() : () => select([]);
  if (typing || event.altKey || target.closest('.answer')) return undefined;
  const state = useDocument.getState();
  const command = COMMANDS.find((each) => each.key.toUpperCase() === key);
  return command?.applies(chosenIn(sheetOf(state), state.selection)) ? () => perform(command) : undefined;
}

export function onKey(event: KeyboardEvent): void {
  const handled = event.defaultPrevented && event.key !== 'Enter';
  const action = handled || document.querySelector('dialog[open]') ? undefined : actionFor(event);
  if (!action) return;
  event.preventDefault();
  action();
}
