// Colours and completion for TQL, from its words alone.

import type { Completion, CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import type { Text } from '@codemirror/state';
import { StateField } from '@codemirror/state';
import { Decoration, EditorView } from '@codemirror/view';
import type { DecorationSet } from '@codemirror/view';
import type { RelationKind } from '../api/types';
import { FUNCTIONS, KEYWORDS, isKeyword, tokenize, variablesIn, words } from '../drawing/tokens';
import type { Token } from '../drawing/tokens';
import { namesOf, useSchema } from '../state/schema';

/** What a name would mean after these tokens: a kind of relation, or nothing special. */
function kindsAfter(before: Token[], open: string[]): RelationKind[] {
  const last = before.at(-1)?.text ?? '';
  const bracket = open.at(-1);
  if (last === '.') return ['attribute', 'edge'];
  if (bracket === '{') return last === '{' || last === ',' ? ['attribute'] : [];
  if (open.includes('-[') && /^[:/|^!]$/.test(last)) return ['edge', 'attribute', 'class'];
  if (open.at(-2) === '-[' && last === '(' && /^[:/|^!]$/.test(before.at(-2)?.text ?? '')) return ['edge'];
  return last === ':' ? ['class'] : [];
}

/** Keeps `open` the list of brackets that are open after a token. An edge's is `-[`. */
function track(open: string[], token: Token, previous?: Token): void {
  if (token.kind !== 'mark') return;
  if ('([{'.includes(token.text)) open.push(token.text === '[' && previous?.text === '-' ? '-[' : token.text);
  if (')]}'.includes(token.text)) open.pop();
}

function styleOf(token: Token, isRelation: boolean, next?: Token): string | undefined {
  if (token.kind === 'key' || next?.kind === 'key') return 'string';
  if (token.kind !== 'word') return token.kind;
  if (isRelation) return 'relation';
  if (next?.text === '(' && FUNCTIONS.includes(token.text.toLowerCase())) return 'function';
  return isKeyword(token.text) ? 'keyword' : undefined;
}

function colour(doc: Text): DecorationSet {
  const tokens = tokenize(doc.toString()).filter(({ kind }) => kind !== 'space');
  const open: string[] = [];
  const marks = tokens.flatMap((token, i) => {
    const isRelation = kindsAfter(tokens.slice(Math.max(i - 2, 0), i), open).length > 0;
    track(open, token, tokens[i - 1]);
    const style = styleOf(token, isRelation, tokens[i + 1]);
    return style ? Decoration.mark({ class: `tql-${style}` }).range(token.from, token.from + token.text.length) : [];
  });
  return Decoration.set(marks);
}

export const highlighting = StateField.define<DecorationSet>({
  create: ({ doc }) => colour(doc),
  update: (marks, change) => (change.docChanged ? colour(change.newDoc) : marks),
  provide: (field) => EditorView.decorations.from(field),
});

export function complete({ state, pos, explicit }: CompletionContext): CompletionResult | null {
  const text = state.sliceDoc(0, pos);
  const last = tokenize(text).at(-1);
  if (last && !['word', 'mark', 'space'].includes(last.kind)) return null;
  const from = last?.kind === 'word' ? last.from : pos;
  const before = words(text.slice(0, from));
  const open: string[] = [];
  before.forEach((token, i) => track(open, token, before[i - 1]));

  const kinds = kindsAfter(before, open);
  if (!explicit && from === pos && !/[:.]$/.test(text)) return null;
  const { schema } = useSchema.getState();
  const options: Completion[] = kinds.flatMap((kind, i) =>
    namesOf(schema, kind).map((label) => ({ label, detail: kind, boost: -i })),
  );
  if (!kinds.length) {
    if (!explicit && pos - from < 2) return null;
    const variables = variablesIn(text.slice(0, from)).filter((token) => !isKeyword(token.text));
    options.push(
      ...[...new Set(variables.map((token) => token.text))].map((label) => ({ label, detail: 'variable', boost: 1 })),
      ...KEYWORDS.map((label) => ({ label })),
      ...FUNCTIONS.map((label) => ({ label, detail: 'function' })),
    );
  }
  return { from, options, validFor: /^[\p{L}\p{N}_]*$/u };
}
