// The dialogs of the page's header, and the one that asks for a token.

import { Fragment, useState } from 'react';
import { setToken, useToken } from '../api/client';
import { COMMANDS } from '../canvas/commands';
import { parseNow } from '../state/document';
import { shareLink } from '../state/link';
import { refreshSchema } from '../state/schema';
import { Button, Dialog, Notice } from '../widgets/controls';
import { Input } from '../widgets/fields';

export function TokenDialog() {
  const wrong = useToken(({ token }) => token !== '');
  const [secret, setSecret] = useState('');
  const submit = () => {
    setToken(secret.replace(/[^!-~]/g, ''));
    void refreshSchema();
    void parseNow();
  };
  return (
    <Dialog
      title="This database needs a token"
      actions={<Button look="primary" label="Continue" disabled={!secret} onClick={submit} />}
    >
      {wrong && <Notice tone="error">The server did not accept that token.</Notice>}
      <p className="muted">
        An admin makes one with <code>tarski token</code>. It is kept until this tab closes.
      </p>
      <Input
        label="Token"
        type="password"
        data-first
        value={secret}
        onChange={setSecret}
        onKeyDown={({ key }) => {
          if (key === 'Enter') submit();
        }}
      />
    </Dialog>
  );
}

export function ShareDialog({ onClose }: { onClose: () => void }) {
  const [link] = useState(shareLink);
  const [copied, setCopied] = useState(false);
  const copy = () => void navigator.clipboard.writeText(link).then(() => setCopied(true));
  // Only a secure page has a clipboard.
  const action = isSecureContext && <Button look="primary" label={copied ? 'Copied' : 'Copy'} onClick={copy} />;
  return (
    <Dialog title="Share this query" onClose={onClose} actions={action}>
      <p className="muted">The link holds the text and its parameters, but no token. Opening it runs nothing.</p>
      <input
        className="input"
        aria-label="Link"
        readOnly
        data-first
        value={link}
        onFocus={({ target }) => target.select()}
      />
    </Dialog>
  );
}

const KEYS = [
  ['Ctrl+Enter', 'Run'],
  ['Esc', 'Cancel the query, or deselect'],
  ['Ctrl+Z, Ctrl+Shift+Z', 'Undo, redo'],
  ['Ctrl+Space', 'Complete a name in the text'],
  ['Tab, Enter', 'Go to an element, select it'],
  ['Shift', 'Hold it to select several'],
  ['Arrows', 'Move the selected nodes'],
  ...COMMANDS.map(({ key, help }) => [key, help]),
];

const NOTATION = [
  ['plain', 'One step along an edge'],
  ['plain dashed', 'A closure: the step repeats'],
  ['plain crossed', 'Negation: there is no such edge'],
  ['defined', 'The edge being defined'],
  ['added', 'Added by an update'],
  ['deleted', 'Deleted by an update'],
] as const;

export function HelpDialog({ onClose }: { onClose: () => void }) {
  return (
    <Dialog wide title="Notation and keys" onClose={onClose}>
      <div className="help">
        <dl>
          {NOTATION.map(([look, meaning]) => (
            <Fragment key={look}>
              <dt>
                <svg width="84" height="16" className={`arrow ${look}`} aria-hidden>
                  <path className="line" d="M2,8 H76" />
                  <path className="head" d="M82,8 l-10,-4.5 v9 Z" />
                  {look.includes('crossed') && <path className="cross" d="M32,2 l12,12 m0,-12 l-12,12" />}
                </svg>
              </dt>
              <dd>{meaning}</dd>
            </Fragment>
          ))}
          <dt>
            <div className="pattern-node returned">a</div>
          </dt>
          <dd>A double ring marks what is returned</dd>
          <dt>
            <span className="count">[2..]</span>
          </dt>
          <dd>How many there must be of a node, an edge or a box</dd>
        </dl>
        <dl>
          {KEYS.map(([key, meaning]) => (
            <Fragment key={key}>
              <dt>
                <kbd>{key}</kbd>
              </dt>
              <dd>{meaning}</dd>
            </Fragment>
          ))}
        </dl>
      </div>
      <p className="muted">
        The notation follows G, GraphLog, QGraph and IUGQL.{' '}
        <a href="licenses.txt" target="_blank">
          Licences of the libraries
        </a>
      </p>
    </Dialog>
  );
}
