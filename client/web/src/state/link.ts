// The script in a link's fragment, which browsers never send to a server. Opening a link runs nothing.

import { openText, useDocument } from './document';
import { parametersFor } from './estimate';

function fragment(): string {
  const { text } = useDocument.getState();
  const parameters = Object.entries(parametersFor(text)).map(([name, literal]) => [`$${name}`, literal]);
  return new URLSearchParams([['q', text], ...parameters]).toString();
}

export function shareLink(): string {
  return `${location.origin}${location.pathname}#${fragment()}`;
}

function open(saved: string): void {
  const fields = new URLSearchParams(saved);
  const text = fields.get('q');
  const parameters = [...fields].flatMap(([key, literal]) =>
    key.startsWith('$') ? [[key.slice(1), literal] as const] : [],
  );
  if (text) void openText(text, Object.fromEntries(parameters));
}

/** Opens the page's link, or else what this tab held before a reload. */
export function followLinks(): void {
  const follow = () => {
    open(location.hash.slice(1) || (sessionStorage.getItem('draft') ?? ''));
    history.replaceState(null, '', location.pathname);
  };
  follow();
  addEventListener('hashchange', follow);
  addEventListener('pagehide', () => sessionStorage.setItem('draft', fragment()));
}
