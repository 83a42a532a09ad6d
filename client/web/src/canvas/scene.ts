// From a sheet to the shapes and arrows that React Flow shows.

import { sizeOfLabel } from '../diagram/Arrow';
import type { ArrowEdge } from '../diagram/Arrow';
import { NODE_RADIUS, around, routeAll } from '../diagram/geometry';
import type { Rect } from '../diagram/geometry';
import { MATCH_REGION, byId, childrenOf, roleOf } from '../drawing/model';
import type { Id, PatternEdge, Region, Sheet } from '../drawing/model';
import { edgeLook, isNegation, nodeLook } from '../drawing/notation';
import { writeCount } from '../drawing/write';
import { sizeOfNode } from './arrange';
import type { BoxShape, PatternShape } from './shapes';

export interface Scene {
  nodes: (PatternShape | BoxShape)[];
  edges: ArrowEdge[];
  extent: Rect[];
}

function placed(id: Id, { x, y, width, height }: Rect, selection: Id[]) {
  const size = { width, height };
  return { id: String(id), position: { x, y }, ...size, measured: size, selected: selection.includes(id) };
}

/** A box is as large as what lies in it. One with alternatives holds a lighter box for each. */
function boxesOf(sheet: Sheet, rects: Map<Id, Rect>, selection: Id[]): BoxShape[] {
  const shapes: BoxShape[] = [];
  const add = (region: Region, rect: Rect, data: BoxShape['data']) => {
    const fixed = { draggable: false, selectable: !data.inner, focusable: !data.inner, zIndex: -1 };
    shapes.unshift({ ...placed(region.id, rect, selection), type: 'box', ariaLabel: 'Box', data, ...fixed });
    rects.set(region.id, rect);
    return rect;
  };
  const contents = (id: Id): Rect[] => [
    ...[...sheet.nodes, ...sheet.edges].flatMap((each) => (each.region === id ? (rects.get(each.id) ?? []) : [])),
    ...childrenOf(sheet, id).flatMap((box) => (box.kind === 'box' ? [measure(box)] : [])),
  ];
  const measure = (box: Region): Rect => {
    const branches = childrenOf(sheet, box.id);
    const condition = (branch?: Region) => (branch?.where ? `where ${branch.where}` : '');
    const inside = branches.flatMap((branch, i) => {
      if (branches.length === 1) return contents(branch.id);
      const caption = `${i ? 'or' : 'either'} ${condition(branch)}`.trim();
      return add(branch, around(contents(branch.id), 10, 10), { caption, count: '', negated: false, inner: true });
    });
    const caption = branches.length === 1 ? condition(branches[0]) : '';
    return add(box, around(inside, 14, 12), {
      caption,
      count: writeCount(box.count),
      negated: isNegation(box.count),
      inner: false,
    });
  };
  contents(MATCH_REGION);
  return shapes;
}

/** An edge that reaches into its box keeps its label there, or the box would grow over what lies outside it. */
function innerEnd(sheet: Sheet, edge: PatternEdge): 'from' | 'to' | undefined {
  if (roleOf(sheet, edge) !== 'match') return undefined;
  const inside = (['from', 'to'] as const).filter((end) => byId(sheet.nodes, edge[end]).region === edge.region);
  return inside.length === 1 ? inside[0] : undefined;
}

export function sceneOf(sheet: Sheet, selection: Id[]): Scene {
  const rects = new Map<Id, Rect>();
  const nodes = sheet.nodes.map((node): PatternShape => {
    const look = nodeLook(sheet, node);
    const rect = { x: 0, y: 0, ...node.at, ...sizeOfNode(look), radius: look.constant ? 0 : NODE_RADIUS };
    rects.set(node.id, rect);
    return { ...placed(node.id, rect, selection), type: 'pattern', ariaLabel: `Node ${node.term}`, data: { look } };
  });

  const rectOf = (id: Id) => rects.get(id) as Rect;
  const looks = sheet.edges.map((edge) => ({ edge, look: edgeLook(sheet, edge) }));
  const routes = routeAll(
    [...rects.values()],
    looks.map(({ edge, look }) => ({
      from: rectOf(edge.from),
      to: rectOf(edge.to),
      label: sizeOfLabel(look),
      near: innerEnd(sheet, edge),
    })),
  );
  const edges = looks.flatMap(({ edge, look }, i): ArrowEdge[] => {
    const route = routes[i];
    if (!route) return [];
    rects.set(edge.id, route.label);
    const ends = { source: String(edge.from), target: String(edge.to) };
    const state = { selected: selection.includes(edge.id), ariaLabel: `Edge ${look.label}` };
    return [{ id: String(edge.id), type: 'arrow', ...ends, ...state, data: { look, route, head: edge.arrow } }];
  });
  return { nodes: [...boxesOf(sheet, rects, selection), ...nodes], edges, extent: [...rects.values()] };
}
