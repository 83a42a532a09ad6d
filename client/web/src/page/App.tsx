import { BookOpen, CircleHelp, Link, Upload } from 'lucide-react';
import { useRef, useState } from 'react';
import type { DragEvent } from 'react';
import { useToken } from '../api/client';
import { Examples } from '../load/Examples';
import { LoadDialog } from '../load/LoadDialog';
import { SchemaView } from '../schema/SchemaView';
import { useSchema } from '../state/schema';
import { classes } from '../widgets/classes';
import { Button, Choice, Dialog, Notice } from '../widgets/controls';
import { HelpDialog, ShareDialog, TokenDialog } from './dialogs';
import { QueryPage } from './QueryPage';

const PAGES = [
  ['query', 'Query'],
  ['schema', 'Schema'],
] as const;

export function App() {
  const [page, setPage] = useState<'query' | 'schema'>('query');
  const [dialog, setDialog] = useState<'examples' | 'share' | 'help'>();
  const [files, setFiles] = useState<File[]>([]);
  const [hovering, setHovering] = useState(false);
  const refused = useToken((state) => state.refused);
  const failure = useSchema((state) => state.failure);
  const picker = useRef<HTMLInputElement>(null);
  const close = () => setDialog(undefined);
  const [file] = files;

  const hover = (event: DragEvent) => {
    event.preventDefault();
    setHovering(event.dataTransfer.types.includes('Files'));
  };
  const drop = (event: DragEvent) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    setHovering(false);
    setFiles([...files, ...event.dataTransfer.files]);
  };
  const showQuery = () => {
    close();
    setPage('query');
  };

  return (
    <div
      className={classes('app', { hovering })}
      onDragOver={hover}
      onDragLeave={() => setHovering(false)}
      onDrop={drop}
    >
      <header className="bar top">
        <h1>
          <img src="icon.svg" alt="" width={22} height={22} /> Tarski
        </h1>
        <Choice look="tabs" label="Page" options={PAGES} value={page} onChange={setPage} />
        <span className="spacer" />
        <Button look="quiet" icon={BookOpen} label="Examples" onClick={() => setDialog('examples')} />
        <Button look="quiet" icon={Upload} label="Load CSV" onClick={() => picker.current?.click()} />
        <Button look="quiet" icon={Link} label="Share" onClick={() => setDialog('share')} />
        <Button look="icon" icon={CircleHelp} label="Notation and keys" onClick={() => setDialog('help')} />
        <input
          ref={picker}
          type="file"
          hidden
          multiple
          onChange={({ target }) => {
            setFiles([...(target.files ?? [])]);
            target.value = '';
          }}
        />
      </header>
      {failure && !refused && <Notice tone="error">{failure.message}</Notice>}
      {page === 'query' ? <QueryPage /> : <SchemaView />}

      {refused && <TokenDialog />}
      {file && (
        <LoadDialog key={`${file.name} ${file.lastModified}`} file={file} onClose={() => setFiles(files.slice(1))} />
      )}
      {dialog === 'share' && <ShareDialog onClose={close} />}
      {dialog === 'help' && <HelpDialog onClose={close} />}
      {dialog === 'examples' && (
        <Dialog wide title="Examples" onClose={close}>
          <Examples
            onOpen={showQuery}
            otherwise="The examples load into an empty database, so that they never mix with your data."
          />
        </Dialog>
      )}
    </div>
  );
}
