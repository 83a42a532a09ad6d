// What the toolbar and the keyboard do to the selection.

import { Ban, Circle, CircleDot, MoveRight, Repeat, SquareDashed, Trash2 } from 'lucide-react';
import type { LucideIcon } from 'lucide-react';
import { addBox, addEdge, addNode, remove, toggleNegated, toggleReturned } from '../drawing/edits';
import { byId } from '../drawing/model';
import type { Id, Point, Sheet } from '../drawing/model';
import { edit, useDocument } from '../state/document';

/** Where the canvas would put a node that has no neighbour. The canvas keeps it current. */
export const viewCentre: { get: () => Point } = { get: () => ({ x: 0, y: 0 }) };

/** A free place for a new node: the first of a few in view, row by row. */
export function freePlace(sheet: Sheet): Point {
  const centre = viewCentre.get();
  for (let i = 0; ; i++) {
    const row = Math.floor(i / 3);
    const at = { x: centre.x + ((i % 3) - 1) * 230, y: centre.y + Math.ceil(row / 2) * (row % 2 ? 100 : -100) };
    const isNear = (other?: Point) => other && Math.abs(other.x - at.x) < 170 && Math.abs(other.y - at.y) < 70;
    if (!sheet.nodes.some((node) => isNear(node.at))) return at;
  }
}

/** The selection by kind, the nodes in the order in which they were picked. */
export function chosenIn(sheet: Sheet | undefined, selection: Id[]) {
  const among = <T extends { id: Id }>(all: T[] = []) =>
    selection.filter((id) => all.some((each) => each.id === id)).map((id) => byId(all, id));
  return { nodes: among(sheet?.nodes), edges: among(sheet?.edges), boxes: among(sheet?.regions), ids: selection };
}

type Chosen = ReturnType<typeof chosenIn>;

export interface Command {
  label: string;
  help: string;
  key: string;
  icon: LucideIcon;
  applies: (chosen: Chosen) => boolean;
  apply: (sheet: Sheet, chosen: Chosen) => unknown;
}

const hasElements = ({ nodes, edges }: Chosen) => nodes.length + edges.length > 0;

export const COMMANDS: Command[] = [
  {
    label: 'Node',
    help: 'Add a node',
    key: 'N',
    icon: Circle,
    applies: () => true,
    apply: (sheet) => addNode(sheet, freePlace(sheet)),
  },
  {
    label: 'Edge',
    help: 'Add an edge to the selection',
    key: 'E',
    icon: MoveRight,
    applies: ({ nodes }) => nodes.length === 1 || nodes.length === 2,
    apply: (sheet, { nodes: [from, to] }) =>
      from && addEdge(sheet, from.id, (to ?? addNode(sheet, freePlace(sheet), [], from.region)).id),
  },
  {
    label: 'Box',
    help: 'Draw a box round it',
    key: 'B',
    icon: SquareDashed,
    applies: hasElements,
    apply: (sheet, { ids }) => addBox(sheet, ids),
  },
  {
    label: 'Closure',
    help: 'Make an edge a closure',
    key: 'C',
    icon: Repeat,
    applies: ({ edges }) => edges.length > 0,
    apply: (_, { edges }) => edges.forEach((edge) => (edge.repeat = edge.repeat ? '' : '+')),
  },
  {
    label: 'Negate',
    help: 'Negate the selection',
    key: 'X',
    icon: Ban,
    applies: ({ ids }) => ids.length > 0,
    apply: (_, { nodes, edges, boxes }) => [...nodes, ...edges, ...boxes].forEach(toggleNegated),
  },
  {
    label: 'Return',
    help: 'Return the selection',
    key: 'R',
    icon: CircleDot,
    applies: hasElements,
    apply: (sheet, { nodes, edges }) => [...nodes, ...edges].forEach((element) => toggleReturned(sheet, element)),
  },
  {
    label: 'Remove',
    help: 'Remove the selection',
    key: 'Delete',
    icon: Trash2,
    applies: ({ ids }) => ids.length > 0,
    apply: (sheet, { ids }) => remove(sheet, ids),
  },
];

export function perform({ apply }: Command): void {
  edit((sheet) => apply(sheet, chosenIn(sheet, useDocument.getState().selection)));
}
