// Loads a CSV file, after a trial that shows how the server reads it.

import { useMemo, useState } from 'react';
import { RowTable } from '../answer/RowTable';
import { failureOf, load } from '../api/client';
import type { LoadReply } from '../api/types';
import { plural } from '../api/values';
import { refreshSchema } from '../state/schema';
import { Button, Choice, Dialog, Notice } from '../widgets/controls';
import { Check, Labelled, LateInput, Select } from '../widgets/fields';
import { useAsync } from '../widgets/useAsync';

const LARGEST_FILE = 64 << 20;
const KINDS = [
  ['nodes', 'A node for each row'],
  ['edges', 'An edge for each row'],
] as const;
const DELIMITERS = [
  ['', 'Detect'],
  [',', 'Comma'],
  [';', 'Semicolon'],
  ['\t', 'Tab'],
  ['|', 'Bar'],
] as const;
const FIELDS = { nodes: ['class', 'key'], edges: ['type', 'from', 'to', 'from_class', 'to_class'] };

type Kind = keyof typeof FIELDS;
type Options = Record<string, string>;

function describe({
  node_rows,
  edge_rows,
  repeated_rows,
  new_attribute_values,
  new_members,
}: LoadReply['summary']): string {
  const parts = [
    plural(node_rows + edge_rows, 'row'),
    ...Object.entries(new_members).map(([name, count]) => `${plural(count, 'new member')} of ${name}`),
    new_attribute_values > 0 && plural(new_attribute_values, 'attribute value'),
    repeated_rows > 0 && plural(repeated_rows, 'repeated row'),
  ];
  return parts.filter(Boolean).join(', ');
}

async function guessKind(file: File): Promise<Kind> {
  const header = (await file.slice(0, 4096).text()).split(/[\r\n]/)[0] ?? '';
  return /\b(from|source|src)\b/i.test(header) && /\b(to|target|dst)\b/i.test(header) ? 'edges' : 'nodes';
}

function Form({ file, guess, onClose }: { file: File; guess: Kind; onClose: () => void }) {
  const stem = file.name.replace(/\..*/, '').replace(/[^\p{L}\p{N}]+/gu, '_') || 'table';
  const [kind, setKind] = useState(guess);
  const [fields, setFields] = useState<Options>({ class: stem.charAt(0).toUpperCase() + stem.slice(1), type: stem });
  const [confirmed, setConfirmed] = useState<{ reply?: LoadReply; failure?: string }>();
  const options = useMemo(() => {
    const given = Object.entries(fields).filter(
      ([name, value]) => value && [...FIELDS[kind], 'delimiter', 'no_header'].includes(name),
    );
    return { as: kind, name: file.name, ...Object.fromEntries(given) };
  }, [fields, kind, file]);
  const trial = useAsync(
    useMemo(() => (signal: AbortSignal) => load(file, { ...options, dry_run: 'true' }, signal), [file, options]),
  );

  const commit = async () => {
    setConfirmed({});
    setConfirmed(
      await load(file, options).then(
        (reply) => ({ reply }),
        (error: unknown) => ({ failure: failureOf(error).message }),
      ),
    );
    await refreshSchema();
  };
  if (confirmed?.reply) {
    return (
      <Dialog
        key="done"
        title={`Loaded ${file.name}`}
        onClose={onClose}
        actions={<Button look="primary" label="Done" data-first onClick={onClose} />}
      >
        <p>{describe(confirmed.reply.summary)}.</p>
      </Dialog>
    );
  }

  const set = (name: string) => (value: string) => setFields((old) => ({ ...old, [name]: value }));
  const text = (name: string, label: string, placeholder?: string) => (
    <Labelled label={label}>
      <LateInput label={label} placeholder={placeholder} value={fields[name] ?? ''} onChange={set(name)} />
    </Labelled>
  );
  const reply = trial.value;
  const column = (name: string, label: string) => {
    const names = reply?.columns.map((each) => each.name) ?? [fields[name] ?? ''].filter(Boolean);
    const choices = [['', 'Detect'] as const, ...names.map((each) => [each, each] as const)];
    return <Select<string> label={label} options={choices} value={fields[name] ?? ''} onChange={set(name)} />;
  };
  const failure = confirmed?.failure ?? trial.failure?.message;
  const loading = confirmed !== undefined && !confirmed.failure;
  const actions = (
    <>
      <span className="muted spacer">{trial.busy ? 'Reading…' : reply && `Will load ${describe(reply.summary)}.`}</span>
      <Button label="Cancel" disabled={loading} onClick={onClose} />
      <Button
        look="primary"
        label={loading ? 'Loading…' : 'Load'}
        disabled={!reply || loading}
        onClick={() => void commit()}
      />
    </>
  );
  return (
    <Dialog wide title={`Load ${file.name}`} onClose={onClose} actions={actions}>
      <Choice label="Rows are" options={KINDS} value={kind} onChange={setKind} />
      <div className="load-options" key={kind}>
        {kind === 'nodes' ? text('class', 'Class') : text('type', 'Edge')}
        {kind === 'nodes' ? column('key', 'Key') : column('from', 'From')}
        {kind === 'edges' && column('to', 'To')}
        <Select<string>
          label="Delimiter"
          options={DELIMITERS}
          value={fields.delimiter ?? ''}
          onChange={set('delimiter')}
        />
        {kind === 'edges' && text('from_class', 'From class', 'none')}
        {kind === 'edges' && text('to_class', 'To class', 'none')}
        <Check
          label="No header row"
          checked={Boolean(fields.no_header)}
          onChange={() => set('no_header')(fields.no_header ? '' : 'true')}
        />
      </div>
      {failure && <Notice tone="error">{failure}</Notice>}
      {reply && (
        <>
          {reply.preview && <RowTable label="Preview" {...reply.preview} />}
          <ul className="notes muted">
            {reply.notes.map((note) => (
              <li key={note}>{note}</li>
            ))}
          </ul>
        </>
      )}
    </Dialog>
  );
}

export function LoadDialog({ file, onClose }: { file: File; onClose: () => void }) {
  const { value: guess, failure } = useAsync(useMemo(() => () => guessKind(file), [file]));
  const problem =
    (file.size > LARGEST_FILE && 'The workbench takes files of up to 64 MiB. Load this one with `tarski load`.') ||
    (file.size === 0 && 'The file is empty.') ||
    failure?.message;
  if (problem) {
    return (
      <Dialog title={`Load ${file.name}`} onClose={onClose}>
        <Notice tone="error">{problem}</Notice>
      </Dialog>
    );
  }
  return guess && <Form file={file} guess={guess} onClose={onClose} />;
}
