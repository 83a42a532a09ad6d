// Gives the nodes of a freshly parsed sheet their places.

import { roomFor } from '../diagram/Arrow';
import { sizeOfText } from '../diagram/geometry';
import type { Size } from '../diagram/geometry';
import { layOutInLayers } from '../diagram/layout';
import type { LayoutEdge, LayoutNode } from '../diagram/layout';
import { MATCH_REGION, byId } from '../drawing/model';
import type { Id, PatternNode, Sheet } from '../drawing/model';
import { edgeLook, nodeLook } from '../drawing/notation';
import type { NodeLook } from '../drawing/notation';

export function sizeOfNode({ term, classes, lines }: NodeLook): Size {
  const title = [term, classes].filter(Boolean).join(' ');
  const { width, height } = sizeOfText([title, ...lines.map(({ text }) => text)], { width: 30, height: 21 });
  return { width: Math.max(width, 42), height };
}

export async function arrange(sheet: Sheet): Promise<void> {
  const groups = sheet.regions.filter(({ kind }) => kind === 'box' || kind === 'branch');
  const groupOf = (id: Id) =>
    id !== MATCH_REGION && groups.includes(byId(sheet.regions, id)) ? String(id) : undefined;
  const nodes = sheet.nodes.map((node): LayoutNode => ({
    id: String(node.id),
    parent: groupOf(node.region),
    ...sizeOfNode(nodeLook(sheet, node)),
  }));
  const edges: LayoutEdge[] = [];
  for (const edge of sheet.edges) {
    const [id, from, to] = [String(edge.id), String(edge.from), String(edge.to)];
    const label = roomFor(edgeLook(sheet, edge));
    const parent = groupOf(edge.region);
    if (parent === undefined) {
      edges.push({ from, to, label });
    } else {
      // The label lies in the box, even where the ends do not.
      nodes.push({ id, parent, ...label });
      edges.push({ from, to: id }, { from: id, to });
    }
  }
  const centres = await layOutInLayers(nodes, edges, {
    groups: groups.map(({ id, parent }) => ({ id: String(id), parent: groupOf(parent) })),
  });
  for (const node of sheet.nodes) node.at = centres.get(String(node.id));
  sheet.placed = false;
}

/** A name for each node that survives parsing: its term, and which of the nodes with that term it is. */
function keysOf({ nodes }: Sheet): Map<Id, string> {
  const nth = (node: PatternNode) => nodes.filter(({ term, id }) => term === node.term && id < node.id).length;
  return new Map(nodes.map((node) => [node.id, `${nth(node)} ${node.term}`]));
}

function shapeOf(sheet: Sheet): string {
  const keys = keysOf(sheet);
  const edges = sheet.edges.map(({ from, to }) => [keys.get(from), keys.get(to)].sort().join());
  return JSON.stringify([[...keys.values()].sort(), edges.sort(), sheet.regions.length]);
}

/** Keeps the places that the user chose in `old` if the sheet still has its shape, and says whether it did. */
export function keepPlaces(sheet: Sheet, old: Sheet | undefined): boolean {
  if (!old?.placed || shapeOf(sheet) !== shapeOf(old)) return false;
  const [keys, oldKeys] = [keysOf(sheet), keysOf(old)];
  const places = new Map(old.nodes.map(({ id, at }) => [oldKeys.get(id), at]));
  for (const node of sheet.nodes) node.at = places.get(keys.get(node.id));
  sheet.placed = true;
  return true;
}
