// The parts of a form.

import { useEffect, useRef, useState } from 'react';
import type { InputHTMLAttributes, ReactNode } from 'react';

export function Section({ title, children }: { title: string; children: ReactNode }) {
  return (
    <section className="section" aria-label={title}>
      <h3>{title}</h3>
      {children}
    </section>
  );
}

interface InputProps extends Omit<InputHTMLAttributes<HTMLInputElement>, 'onChange'> {
  label: string;
  value: string;
  onChange: (value: string) => void;
}

export function Input({ label, onChange, ...rest }: InputProps) {
  return (
    <input
      className="input"
      aria-label={label}
      spellCheck={false}
      autoComplete="off"
      onChange={(event) => onChange(event.target.value)}
      {...rest}
    />
  );
}

/** Reports only a finished value: on Enter, on leaving it, or when it goes. */
export function LateInput({ value, onChange, ...rest }: InputProps) {
  const [draft, setDraft] = useState<string>();
  const commit = () => {
    if (draft !== undefined && draft !== value) onChange(draft.trim());
    setDraft(undefined);
  };
  const latest = useRef(commit);
  latest.current = commit;
  useEffect(() => () => latest.current(), []);
  return (
    <Input
      {...rest}
      value={draft ?? value}
      onChange={setDraft}
      onBlur={commit}
      onKeyDown={({ key }) => {
        if (key === 'Enter') commit();
      }}
    />
  );
}

/** A control with its label beside it. */
export function Labelled({ label, children }: { label: string; children: ReactNode }) {
  return (
    <label className="labelled">
      <span>{label}</span>
      {children}
    </label>
  );
}

export function Field(props: InputProps) {
  return (
    <Labelled label={props.label}>
      <Input {...props} />
    </Labelled>
  );
}

interface SelectProps<T> {
  label: string;
  options: readonly (readonly [T, string])[];
  value: T;
  onChange: (value: T) => void;
}

export function Select<T extends string>({ label, options, value, onChange }: SelectProps<T>) {
  return (
    <Labelled label={label}>
      <select
        className="input"
        aria-label={label}
        value={value}
        onChange={(event) => onChange(event.target.value as T)}
      >
        {options.map(([option, text]) => (
          <option key={option} value={option}>
            {text}
          </option>
        ))}
      </select>
    </Labelled>
  );
}

export function Check({ label, checked, onChange }: { label: string; checked: boolean; onChange: () => void }) {
  return (
    <label className="check">
      <input type="checkbox" checked={checked} onChange={onChange} />
      {label}
    </label>
  );
}

const MOST_CHIPS = 12;

interface ChipsProps {
  names: string[];
  chosen?: string[];
  onPick: (name: string) => void;
  /** Lets a name be typed that is not on offer; this is the prompt for it. */
  other?: string;
}

/** Names to pick from. A long list gets a filter. */
export function Chips({ names, chosen = [], onPick, other }: ChipsProps) {
  const [filter, setFilter] = useState('');
  const found = [...new Set([...names, ...chosen])].filter((name) => name.toLowerCase().includes(filter.toLowerCase()));
  const shown = found.filter((name, i) => i < MOST_CHIPS || chosen.includes(name));
  const prompt = other ?? 'Filter';
  return (
    <div className="chips">
      {shown.map((name) => (
        <button
          key={name}
          type="button"
          className="chip"
          aria-pressed={chosen.includes(name)}
          onClick={() => onPick(name)}
        >
          {name}
        </button>
      ))}
      {found.length > shown.length && <span className="muted">and {found.length - shown.length} more</span>}
      {(other !== undefined || names.length > MOST_CHIPS) && (
        <Input
          label={prompt}
          placeholder={`${prompt}…`}
          value={filter}
          onChange={setFilter}
          onKeyDown={({ key }) => {
            const name = other ? filter.trim() : shown[0];
            if (key !== 'Enter' || !name) return;
            onPick(name);
            setFilter('');
          }}
        />
      )}
    </div>
  );
}
