// Where an answer's nodes go, and how its edges bend round them.

import { show } from '../api/values';
import type { Value } from '../api/values';
import { routeAll } from '../diagram/geometry';
import type { Rect } from '../diagram/geometry';
import { layOutByForce, layOutInLayers } from '../diagram/layout';
import type { Point } from '../drawing/model';
import type { Subgraph } from './subgraph';

const LONGEST_LABEL = 28;
/** So many nodes fit the panel with readable labels. */
export const FEW_NODES = 24;

export interface GraphLayout {
  places: Map<string, Point>;
  /** For the edges that cannot be straight. */
  bows: Map<string, number>;
}

export function labelOf(id: string, value: Value, captions: Map<string, string>): string {
  const label = captions.get(id) ?? show(value);
  return label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL - 1)}…` : label;
}

async function inLayers({ nodes, edges }: Subgraph, captions: Map<string, string>): Promise<GraphLayout> {
  const keys = new Map([...nodes.keys()].map((id, i) => [id, String(i)]));
  const keyOf = (id: string) => keys.get(id) ?? '';
  const boxes = [...nodes].map(([id, value]) => ({
    id: keyOf(id),
    width: Math.max(labelOf(id, value, captions).length * 6.5, 50),
    height: 34,
  }));
  const arrows = [...edges.values()].map(({ from, to }) => ({ from: keyOf(from), to: keyOf(to) }));
  const centres = await layOutInLayers(boxes, arrows, { gaps: [24, 100] });

  const rects = boxes.map(({ id, ...size }) => ({ x: 0, y: 0, ...centres.get(id), ...size }));
  const rectOf = (id: string) => rects[Number(keyOf(id))] as Rect;
  const between = [...edges].filter(([, { from, to }]) => from !== to);
  const routes = routeAll(
    rects,
    between.map(([, { from, name, to }]) => ({
      from: rectOf(from),
      to: rectOf(to),
      label: { width: name.length * 5.5, height: 12 },
    })),
    [0, 16, -16, 32, -32, 48, -48, 64, -64],
  );
  return {
    places: new Map([...nodes.keys()].map((id) => [id, { x: rectOf(id).x, y: rectOf(id).y }])),
    bows: new Map(between.flatMap(([id], i) => (routes[i]?.bow ? [[id, routes[i].bow]] : []))),
  };
}

/** Layers show a small, sparse graph best. */
export async function layOut(graph: Subgraph, captions: Map<string, string>): Promise<GraphLayout> {
  const { nodes, edges } = graph;
  if (nodes.size <= FEW_NODES && edges.size <= nodes.size * 1.6) return inLayers(graph, captions);
  return { places: await layOutByForce({ nodes: [...nodes.keys()], edges: [...edges.values()] }), bows: new Map() };
}
