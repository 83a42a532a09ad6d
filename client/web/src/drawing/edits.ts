// What the canvas and the inspector do to a sheet. Each function changes the sheet that it is given.

import { MATCH_REGION, byId, childrenOf, defines, resultOf, roleOf } from './model';
import type { Id, PatternEdge, PatternNode, Point, Region, Role, Sheet } from './model';
import { isDeleted, isNegation, isReturned } from './notation';
import { isVariable, mentions, replaceVariable, variablesIn } from './tokens';
import { nodesInNeedOfNames, writeSheet } from './write';

function nextId(sheet: Sheet): Id {
  return Math.max(...[...sheet.regions, ...sheet.nodes, ...sheet.edges].map(({ id }) => id)) + 1;
}

/** The first of `letters`, numbered if need be, that the sheet does not use. */
export function freshName(sheet: Sheet, letters = 'abcdefgh'): string {
  const used = new Set([...variablesIn(writeSheet(sheet)).map(({ text }) => text), ...sheet.nodes.map((n) => n.term)]);
  for (let round = 1; ; round++) {
    for (const letter of letters) {
      const name = round === 1 ? letter : `${letter}${round}`;
      if (!used.has(name)) return name;
    }
  }
}

function addRegion(sheet: Sheet, kind: Region['kind'], parent: Id, count = ''): Region {
  const region = { id: nextId(sheet), parent, kind, count, where: '' };
  sheet.regions.push(region);
  return region;
}

export function addNode(sheet: Sheet, at: Point, classes: string[] = [], region = MATCH_REGION): PatternNode {
  const term = freshName(sheet);
  const node = { id: nextId(sheet), region, term, classes, attributes: [], count: '', where: '', alone: false, at };
  sheet.nodes.push(node);
  sheet.placed = true;
  return node;
}

function depthOf(sheet: Sheet, region: Id): number {
  return region === MATCH_REGION ? 0 : 1 + depthOf(sheet, byId(sheet.regions, region).parent);
}

/** The edge joins the region of its inner or its added end, where alone both ends are known. */
export function addEdge(sheet: Sheet, from: Id, to: Id, path = ''): PatternEdge {
  const rank = (node: PatternNode) => (roleOf(sheet, node) === 'match' ? depthOf(sheet, node.region) : Infinity);
  const [source, target] = [byId(sheet.nodes, from), byId(sheet.nodes, to)];
  const { region } = rank(source) > rank(target) ? source : target;
  const blank = { restriction: '', variable: '', repeat: '', count: '', yields: '', where: '' };
  const edge: PatternEdge = { id: nextId(sheet), region, from, to, arrow: 'right', path, attributes: [], ...blank };
  sheet.edges.push(edge);
  source.alone = target.alone = false;
  return edge;
}

/** The variable of a node or an edge, which is given one if it has none. */
export function nameOf(sheet: Sheet, element: PatternNode | PatternEdge): string {
  if ('term' in element) return (element.term ||= freshName(sheet));
  return (element.variable ||= freshName(sheet, 'xyz'));
}

/** Changes a variable wherever the sheet mentions it. */
export function rename(sheet: Sheet, variable: string, replacement: string): void {
  const change = (text: string) => replaceVariable(text, variable, replacement);
  for (const element of [...sheet.nodes, ...sheet.edges]) {
    if ('term' in element) element.term = change(element.term);
    else [element.variable, element.path] = [change(element.variable), change(`:${element.path}`).slice(1)];
    for (const attribute of element.attributes) attribute.value = change(attribute.value);
  }
  for (const element of [...sheet.nodes, ...sheet.edges, ...sheet.regions]) element.where = change(element.where);
  for (const each of sheet.changes) [each.subject, each.effect] = [change(each.subject), change(each.effect)];
  for (const item of sheet.result.items) item.expression = change(item.expression);
  sheet.result.order = change(sheet.result.order);
}

/** Drops what is returned of a variable, or done to it, once nothing binds it. */
function forget(sheet: Sheet, variable: string): void {
  if (sheet.nodes.some((node) => node.term === variable)) return;
  sheet.result.items = sheet.result.items.filter(({ expression }) => !mentions(expression, variable));
  sheet.changes = sheet.changes.filter(({ subject }) => subject !== variable);
  if (mentions(sheet.result.order, variable)) sheet.result.order = '';
}

/** Gives a node another term, or an edge another variable; what mentioned the old one follows. */
export function setName(sheet: Sheet, element: PatternNode | PatternEdge, name: string): void {
  const old = 'term' in element ? element.term : element.variable;
  if (isVariable(old) && isVariable(name)) rename(sheet, old, name);
  if ('term' in element) element.term = name;
  else element.variable = name;
  if (!old || old === name) return;
  for (const change of sheet.changes) if (name && change.subject === old) change.subject = name;
  forget(sheet, old);
}

/** Removes nodes with their edges, and edges. A box goes but leaves what was in it. */
export function remove(sheet: Sheet, ids: Id[]): void {
  const isGone = (edge: PatternEdge) => [edge.id, edge.from, edge.to].some((id) => ids.includes(id));
  const names = [
    ...sheet.nodes.filter(({ id }) => ids.includes(id)).map(({ term }) => term),
    ...sheet.edges.filter(isGone).map(({ variable }) => variable),
  ];
  sheet.nodes = sheet.nodes.filter(({ id }) => !ids.includes(id));
  sheet.edges = sheet.edges.filter((edge) => !isGone(edge));
  for (const name of names) if (name) forget(sheet, name);
  for (const box of sheet.regions.filter(({ id, kind }) => kind === 'box' && ids.includes(id))) {
    for (const branch of childrenOf(sheet, box.id)) {
      for (const element of [...sheet.nodes, ...sheet.edges]) {
        if (element.region === branch.id) element.region = box.parent;
      }
      for (const inner of childrenOf(sheet, branch.id)) inner.parent = box.parent;
      addCondition(byId(sheet.regions, box.parent), branch.where);
    }
  }
}

export function addCondition(region: Region, condition: string): void {
  if (condition) region.where = region.where ? `(${region.where}) AND (${condition})` : condition;
}

export function toggleReturned(sheet: Sheet, element: PatternNode | PatternEdge): void {
  const name = nameOf(sheet, element);
  if (!isVariable(name) || defines(sheet)) return;
  const items = sheet.result.items.filter(({ expression }) => !/^(\*|GRAPH)$/i.test(expression));
  sheet.result.items = items;
  if (isReturned(sheet, name)) sheet.result.items = items.filter(({ expression }) => !mentions(expression, name));
  else items.push({ expression: name, name: '' });
}

export function toggleItem(sheet: Sheet, expression: string): void {
  const others = sheet.result.items.filter((item) => ![expression, '*', 'GRAPH'].includes(item.expression));
  const had = sheet.result.items.some((item) => item.expression === expression);
  sheet.result.items = had ? others : [...others, { expression, name: '' }];
}

export function toggleNegated(element: { count: string }): void {
  element.count = isNegation(element.count) ? '' : '0';
}

/** What an element can be asked to do: one of the roles, or to be matched and then deleted. */
export type Action = Role | 'delete';

export function actionOf(sheet: Sheet, element: PatternNode | PatternEdge): Action {
  const role = roleOf(sheet, element);
  return role === 'match' && isDeleted(sheet, 'term' in element ? element.term : element.variable) ? 'delete' : role;
}

export function setAction(sheet: Sheet, element: PatternNode | PatternEdge, action: Action): void {
  const subject = 'term' in element ? element.term : element.variable;
  sheet.changes = sheet.changes.filter((change) => change.verb !== 'DELETE' || change.subject !== subject);
  if (action === 'delete') sheet.changes.push({ verb: 'DELETE', subject: nameOf(sheet, element), effect: '' });
  const role = action === 'delete' ? 'match' : action;
  if (role === roleOf(sheet, element)) return;

  const region = sheet.regions.find(({ kind }) => kind === role) ?? addRegion(sheet, role, MATCH_REGION);
  if (role === 'define' || role === 'view') {
    sheet.result = resultOf();
    if ('term' in element && roleOf(sheet, element) === 'match') {
      // The head is a second mention of the node, which stays in the pattern.
      const at = { x: element.at?.x ?? 0, y: (element.at?.y ?? 0) + 110 };
      addNode(sheet, at, ['NewClass'], region.id).term = nameOf(sheet, element);
      return;
    }
    if ('arrow' in element && element.arrow === 'left') [element.from, element.to] = [element.to, element.from];
    if ('arrow' in element) element.arrow = 'right';
  } else if (role !== 'match' && sheet.result.items[0]?.expression === '*') {
    sheet.result = resultOf();
  }
  element.region = region.id;
  if (role !== 'match') element.count = element.where = '';
  if ('term' in element && role !== 'match') {
    // Nothing can match an edge to a node that is yet to be made.
    for (const edge of sheet.edges) if (edge.from === element.id || edge.to === element.id) edge.region = region.id;
  }
}

/** Draws a box round the chosen nodes with their edges, and the chosen edges. Returns it, if anything could go in. */
export function addBox(sheet: Sheet, ids: Id[]): Region | undefined {
  const chosen = [...sheet.nodes, ...sheet.edges].filter(({ id }) => ids.includes(id));
  const parent = chosen.find((element) => roleOf(sheet, element) === 'match')?.region;
  if (parent === undefined) return undefined;
  const box = addRegion(sheet, 'box', parent, '1..');
  addBranch(sheet, box, ids);
  return box;
}

/** Makes the chosen elements beside a box one more of its alternatives. */
export function addBranch(sheet: Sheet, box: Region, ids: Id[]): void {
  const branch = addRegion(sheet, 'branch', box.id);
  for (const element of [...sheet.nodes, ...sheet.edges]) {
    const touched = 'from' in element ? [element.id, element.from, element.to] : [element.id];
    if (element.region === box.parent && touched.some((id) => ids.includes(id))) element.region = branch.id;
  }
}

/** Restores what the writer relies on: no region is empty, and a node that is mentioned twice has a name. */
export function tidy(sheet: Sheet): void {
  const isFilled = (id: Id): boolean =>
    [...sheet.nodes, ...sheet.edges].some(({ region }) => region === id) ||
    childrenOf(sheet, id).some((child) => isFilled(child.id));
  sheet.regions = sheet.regions.filter(({ id }) => id === MATCH_REGION || isFilled(id));
  for (const node of nodesInNeedOfNames(sheet)) node.term = freshName(sheet);
}
