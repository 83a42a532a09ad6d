// A diagram that is laid out for the reader: the schema, or a step of the plan.

import { Controls, ReactFlow, ReactFlowProvider } from '@xyflow/react';
import type { Node, NodeProps } from '@xyflow/react';
import { useMemo } from 'react';
import type { ReactNode } from 'react';
import type { EdgeLook } from '../drawing/notation';
import { useAsync } from '../widgets/useAsync';
import { Anchors, EDGE_TYPES, roomFor, sizeOfLabel } from './Arrow';
import type { ArrowEdge } from './Arrow';
import { routeAll } from './geometry';
import type { Rect, Size } from './geometry';
import { layOutInLayers } from './layout';
import { useFit } from './useFit';

export interface Picture {
  nodes: { size: Size; radius: number; content: ReactNode }[];
  /** The ends are positions in `nodes`. */
  edges: { from: number; to: number; look: EdgeLook }[];
  gaps?: [number, number];
}

type CardNode = Node<{ content: ReactNode }, 'card'>;

function Card({ data }: NodeProps<CardNode>) {
  return (
    <>
      {data.content}
      <Anchors />
    </>
  );
}

const NODE_TYPES = { card: Card };

async function arrange({ nodes, edges, gaps }: Picture) {
  const centres = await layOutInLayers(
    nodes.map(({ size }, i) => ({ id: String(i), ...size })),
    edges.map(({ from, to, look }) => ({ from: String(from), to: String(to), label: roomFor(look) })),
    { gaps },
  );
  const rects = nodes.map(({ size, radius }, i) => ({ x: 0, y: 0, ...centres.get(String(i)), ...size, radius }));
  const rectAt = (i: number) => rects[i] as Rect;
  const routes = routeAll(
    rects,
    edges.map(({ from, to, look }) => ({ from: rectAt(from), to: rectAt(to), label: sizeOfLabel(look) })),
  );
  return {
    extent: [...rects, ...routes.map(({ label }) => label)],
    nodes: nodes.map(({ size, content }, i): CardNode => {
      return { id: String(i), type: 'card', position: rectAt(i), ...size, measured: size, data: { content } };
    }),
    edges: edges.flatMap(({ from, to, look }, i): ArrowEdge[] => {
      const route = routes[i];
      const ends = { source: String(from), target: String(to) };
      return route ? [{ id: `edge ${i}`, type: 'arrow', ...ends, data: { look, route, head: 'right' } }] : [];
    }),
  };
}

function Arranged({ picture }: { picture: Picture }) {
  const { value } = useAsync(useMemo(() => () => arrange(picture), [picture]));
  useFit(value?.extent ?? [], value);
  return (
    <ReactFlow
      className="diagram"
      nodes={value?.nodes ?? []}
      edges={value?.edges ?? []}
      nodeTypes={NODE_TYPES}
      edgeTypes={EDGE_TYPES}
      nodeOrigin={[0.5, 0.5]}
      nodesDraggable={false}
      nodesFocusable={false}
      edgesFocusable={false}
      elementsSelectable={false}
      minZoom={0.2}
    >
      <Controls showInteractive={false} orientation="horizontal" />
    </ReactFlow>
  );
}

export function Diagram({ picture }: { picture: Picture }) {
  return (
    <ReactFlowProvider>
      <Arranged picture={picture} />
    </ReactFlowProvider>
  );
}
