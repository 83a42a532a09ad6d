// How each element is drawn, after the papers: GraphLog's dashed, crossed and bold edges, QGraph's counts, IUGQL's
// marks on selected nodes, and a colour each for what an update adds and deletes.

import { roleOf } from './model';
import type { PatternEdge, PatternNode, Sheet } from './model';
import { isVariable, mentions, variablesIn, words } from './tokens';
import { writeCount, writePath } from './write';

export type Tone = 'plain' | 'added' | 'deleted' | 'defined' | 'changed';

export interface NodeLook {
  term: string;
  classes: string;
  /** Attributes and conditions, then what an update sets and removes. */
  lines: { text: string; tone: Tone }[];
  count: string;
  tone: Tone;
  constant: boolean;
  negated: boolean;
  returned: boolean;
}

export interface EdgeLook {
  label: string;
  notes: string[];
  count: string;
  tone: Tone;
  dashed: boolean;
  crossed: boolean;
  returned: boolean;
}

export function isNegation(count: string): boolean {
  return /^\s*0\s*(\.\.\s*0\s*)?($|AS\b)/i.test(count);
}

/** Whether a path repeats anything. */
function isClosure(path: string): boolean {
  return words(path).some(({ text }, i, all) => {
    const next = all[i + 1];
    return text === '+' || text === '*' || (text === '{' && (next?.kind === 'number' || next?.text === ','));
  });
}

export function isReturned(sheet: Sheet, variable: string): boolean {
  return (
    isVariable(variable) &&
    sheet.result.items.some(({ expression }) => expression === '*' || mentions(expression, variable))
  );
}

export function isDeleted(sheet: Sheet, subject: string): boolean {
  return sheet.changes.some((change) => change.verb === 'DELETE' && change.subject === subject);
}

function toneOf(sheet: Sheet, element: PatternNode | PatternEdge, name: string): Tone {
  const role = roleOf(sheet, element);
  if (role === 'match') return isDeleted(sheet, name) ? 'deleted' : 'plain';
  return role === 'create' || role === 'merge' ? 'added' : 'defined';
}

function changesOf(sheet: Sheet, subject: string): NodeLook['lines'] {
  return sheet.changes
    .filter((change) => change.subject === subject && change.verb !== 'DELETE')
    .map(({ verb, effect }) => {
      const removes = verb === 'REMOVE' || words(effect)[2]?.text === '-';
      return { text: `${verb.toLowerCase()} ${effect.replace(/^\./, '')}`, tone: removes ? 'deleted' : 'added' };
    });
}

export function nodeLook(sheet: Sheet, node: PatternNode): NodeLook {
  const tests = [
    ...node.attributes.filter(({ name }) => name).map(({ name, value }) => `${name}: ${value || '_'}`),
    ...(node.where ? [`where ${node.where}`] : []),
  ];
  return {
    term: node.term,
    classes: node.classes.join(' · '),
    lines: [...tests.map((text) => ({ text, tone: 'plain' as const })), ...changesOf(sheet, node.term)],
    count: writeCount(node.count),
    tone: toneOf(sheet, node, node.term),
    constant: node.term !== '' && variablesIn(node.term).every(({ text }) => /^(true|false|date)$/i.test(text)),
    negated: isNegation(node.count),
    returned: isReturned(sheet, node.term),
  };
}

export function edgeLook(sheet: Sheet, edge: PatternEdge): EdgeLook {
  const path = writePath(edge);
  const role = roleOf(sheet, edge);
  const crossed = isNegation(edge.count);
  const notes = [
    role === 'merge' || role === 'view' ? role : '',
    edge.restriction.toLowerCase(),
    edge.yields,
    edge.where && `where ${edge.where}`,
    ...changesOf(sheet, edge.variable).map(({ text }) => text),
  ];
  return {
    label: [edge.variable, path].filter(Boolean).join(': ') || 'any',
    notes: notes.filter(Boolean),
    count: crossed && !/AS/i.test(edge.count) ? '' : writeCount(edge.count),
    tone: toneOf(sheet, edge, edge.variable),
    dashed: isClosure(path),
    crossed,
    returned: isReturned(sheet, edge.variable),
  };
}
