// The small controls that all panels share.

import type { LucideIcon } from 'lucide-react';
import { ChevronLeft, ChevronRight, X } from 'lucide-react';
import { useEffect, useRef } from 'react';
import type { ButtonHTMLAttributes, ReactNode } from 'react';
import { formatCount } from '../api/values';
import { classes } from './classes';

interface ButtonProps extends ButtonHTMLAttributes<HTMLButtonElement> {
  label: string;
  icon?: LucideIcon;
  /** "icon" shows no label. */
  look?: 'plain' | 'primary' | 'quiet' | 'icon';
  shortcut?: string;
}

export function Button({ label, icon: Icon, look = 'plain', shortcut, ...rest }: ButtonProps) {
  const title = shortcut ? `${label} (${shortcut})` : look === 'icon' ? label : undefined;
  return (
    <button type="button" className={`button ${look}`} aria-label={label} title={title} {...rest}>
      {Icon && <Icon size={15} aria-hidden />}
      {look !== 'icon' && <span>{label}</span>}
    </button>
  );
}

interface ChoiceProps<T> {
  label: string;
  options: readonly (readonly [T, string])[];
  value: T;
  onChange: (value: T) => void;
  look?: 'segments' | 'tabs';
}

/** One of a few, all in sight. */
export function Choice<T>({ label, options, value, onChange, look = 'segments' }: ChoiceProps<T>) {
  return (
    <div className={look} role="group" aria-label={label}>
      {options.map(([option, text], i) => (
        <button key={i} type="button" aria-pressed={option === value} onClick={() => onChange(option)}>
          {text}
        </button>
      ))}
    </div>
  );
}

interface StepperProps {
  noun: string;
  /** From 0; -1 is before the first, where `none` is shown. */
  index: number;
  count: number;
  more?: boolean;
  none?: string;
  onChange: (index: number) => void;
}

export function Stepper({ noun, index, count, more, none, onChange }: StepperProps) {
  const position = `${noun} ${formatCount(index + 1)} of ${more ? 'more than ' : ''}${formatCount(count)}`;
  const lower = noun.toLowerCase();
  return (
    <div className="stepper">
      <Button
        look="icon"
        icon={ChevronLeft}
        label={`Previous ${lower}`}
        disabled={index <= (none ? -1 : 0)}
        onClick={() => onChange(index - 1)}
      />
      <span role="status">{index < 0 ? none : position}</span>
      <Button
        look="icon"
        icon={ChevronRight}
        label={`Next ${lower}`}
        disabled={index >= count - 1}
        onClick={() => onChange(index + 1)}
      />
    </div>
  );
}

export function Notice({ tone = 'info', children }: { tone?: 'info' | 'warning' | 'error'; children: ReactNode }) {
  return (
    <div className={`notice ${tone}`} role={tone === 'error' ? 'alert' : 'status'}>
      {children}
    </div>
  );
}

export function Placeholder({ children }: { children: ReactNode }) {
  return <div className="placeholder">{children}</div>;
}

interface DialogProps {
  title: string;
  wide?: boolean;
  /** Without it the dialog cannot be dismissed. */
  onClose?: () => void;
  actions?: ReactNode;
  children: ReactNode;
}

export function Dialog({ title, wide, onClose, actions, children }: DialogProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => {
    dialog.current?.showModal();
    (dialog.current?.querySelector<HTMLElement>('[data-first]') ?? dialog.current)?.focus();
  }, []);
  return (
    <dialog
      ref={dialog}
      tabIndex={-1}
      className={classes('dialog', { wide })}
      aria-label={title}
      onCancel={(event) => {
        event.preventDefault();
        onClose?.();
      }}
    >
      <header>
        <h2>{title}</h2>
        {onClose && <Button look="icon" icon={X} label="Close" onClick={onClose} />}
      </header>
      <div className="body">{children}</div>
      {actions && <footer>{actions}</footer>}
    </dialog>
  );
}
