// Where nodes go. Both layouts run in workers, so that the page never waits.

import ELK from 'elkjs/lib/elk-api';
import type { ELK as Engine, ElkNode } from 'elkjs/lib/elk-api';
import type { Point } from '../drawing/model';
import type { Size } from './geometry';

export interface LayoutNode extends Size {
  id: string;
  /** The group that it lies in. */
  parent?: string;
}

export interface LayoutEdge {
  from: string;
  to: string;
  label?: Size;
}

export interface LayoutOptions {
  groups?: { id: string; parent?: string }[];
  /** Between the nodes of one layer, and between layers. */
  gaps?: [number, number];
}

let engine: Engine | undefined;

/** The centre of each node, in layers from left to right. */
export async function layOutInLayers(
  nodes: LayoutNode[],
  edges: LayoutEdge[],
  { groups = [], gaps = [48, 30] }: LayoutOptions = {},
): Promise<Map<string, Point>> {
  const spacing = {
    'elk.spacing.nodeNode': String(gaps[0]),
    'elk.layered.spacing.nodeNodeBetweenLayers': String(gaps[1]),
    'elk.padding': '[top=34,left=22,bottom=22,right=22]',
  };
  const within = (parent?: string): ElkNode[] => [
    ...nodes.filter((node) => node.parent === parent).map(({ id, width, height }) => ({ id, width, height })),
    ...groups
      .filter((group) => group.parent === parent)
      .map(({ id }) => ({ id, children: within(id), layoutOptions: spacing }))
      .filter(({ children }) => children.length),
  ];
  engine ??= new ELK({ workerFactory: () => new Worker('layers.js') });
  const root = await engine.layout({
    id: 'root',
    children: within(),
    edges: edges.map(({ from, to, label }, i) => ({
      id: `edge ${i}`,
      sources: [from],
      targets: [to],
      labels: label ? [{ text: 'label', ...label, layoutOptions: { 'elk.edgeLabels.inline': 'true' } }] : [],
    })),
    layoutOptions: {
      ...spacing,
      'elk.algorithm': 'layered',
      'elk.direction': 'RIGHT',
      'elk.edgeRouting': 'POLYLINE',
      'elk.hierarchyHandling': groups.length ? 'INCLUDE_CHILDREN' : 'SEPARATE_CHILDREN',
      'elk.spacing.componentComponent': String(gaps[0]),
      'elk.aspectRatio': '2.5',
      'elk.layered.cycleBreaking.strategy': 'DEPTH_FIRST',
      'elk.layered.nodePlacement.bk.fixedAlignment': 'BALANCED',
    },
  });
  const centres = new Map<string, Point>();
  const place = (node: ElkNode, origin: Point) => {
    const corner = { x: origin.x + (node.x ?? 0), y: origin.y + (node.y ?? 0) };
    centres.set(node.id, { x: corner.x + (node.width ?? 0) / 2, y: corner.y + (node.height ?? 0) / 2 });
    for (const child of node.children ?? []) place(child, corner);
  };
  place(root, { x: 0, y: 0 });
  return centres;
}

export interface ForceJob {
  nodes: string[];
  edges: LayoutEdge[];
}

/** The same by springs, for graphs too large or too tangled for layers. */
export function layOutByForce(job: ForceJob): Promise<Map<string, Point>> {
  return new Promise((resolve, reject) => {
    const worker = new Worker('force.js');
    worker.onmessage = ({ data }: MessageEvent<Map<string, Point>>) => {
      worker.terminate();
      resolve(data);
    };
    worker.onerror = ({ message }) => reject(new Error(message));
    worker.postMessage(job);
  });
}
