import { LayoutGrid, Redo2, Undo2 } from 'lucide-react';
import { isInStep, redo, sheetOf, show, tidyUp, undo, useDocument } from '../state/document';
import { Button, Stepper } from '../widgets/controls';
import { COMMANDS, chosenIn, perform } from './commands';

export function Toolbar() {
  const state = useDocument();
  const sheet = sheetOf(state);
  const chosen = chosenIn(sheet, state.selection);
  const inStep = isInStep(state);
  return (
    <div className="bar tools" role="toolbar" aria-label="Drawing">
      {COMMANDS.map((command) => (
        <Button
          key={command.key}
          look={command.key === 'Delete' ? 'icon' : 'quiet'}
          label={command.label}
          icon={command.icon}
          shortcut={command.key}
          disabled={!inStep || !command.applies(chosen)}
          onClick={() => perform(command)}
        />
      ))}
      <span className="spacer" />
      <Button look="icon" label="Tidy up" icon={LayoutGrid} disabled={!sheet} onClick={() => void tidyUp()} />
      <Button look="icon" label="Undo" icon={Undo2} shortcut="Ctrl+Z" disabled={!state.past.length} onClick={undo} />
      <Button
        look="icon"
        label="Redo"
        icon={Redo2}
        shortcut="Ctrl+Shift+Z"
        disabled={!state.future.length}
        onClick={redo}
      />
    </div>
  );
}

/** Turns between the pictures of a script that has several: its statements, and the sides of a UNION. */
export function SheetPicker() {
  const drawing = useDocument((state) => state.drawing);
  const place = useDocument((state) => state.place);
  const places = drawing.statements.flatMap(({ sheets }, statement) =>
    sheets.map((_, sheet) => ({ statement, sheet })),
  );
  const index = places.findIndex(({ statement, sheet }) => statement === place.statement && sheet === place.sheet);
  if (places.length < (index < 0 ? 1 : 2)) return null;
  return (
    <div className="sheet-picker">
      <Stepper
        noun="Picture"
        index={index}
        count={places.length}
        onChange={(next) => void show(places[next] ?? place)}
      />
    </div>
  );
}
