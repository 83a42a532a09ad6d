// An edge of any diagram, in the notation of the query canvas.

import { EdgeLabelRenderer, Handle, Position } from '@xyflow/react';
import type { Edge, EdgeProps } from '@xyflow/react';
import type { Point } from '../drawing/model';
import type { EdgeLook } from '../drawing/notation';
import { classes } from '../widgets/classes';
import { angleOn, sizeOfText } from './geometry';
import type { Route, Size } from './geometry';

export type ArrowEdge = Edge<{ look: EdgeLook; route: Route; head: 'left' | 'right' | 'none' }, 'arrow'>;

export function plainLook(label: string): EdgeLook {
  return { label, notes: [], count: '', tone: 'plain', dashed: false, crossed: false, returned: false };
}

export function sizeOfLabel({ label, count, notes, crossed }: EdgeLook): Size {
  return sizeOfText([`${label} ${count}`.trim(), ...notes], { width: 14, height: crossed ? 44 : 6 });
}

const placed = ({ x, y }: Point, angle: number) => `translate(${x} ${y}) rotate(${angle})`;

/** The room that a layout leaves for an edge: its label, and for a closure enough line to show the dashes. */
export function roomFor(look: EdgeLook): Size {
  const { width, height } = sizeOfLabel(look);
  return { width: width + (look.dashed ? 70 : 16), height };
}

export function Arrow({ data, selected }: EdgeProps<ArrowEdge>) {
  if (!data) return null;
  const { look, route, head } = data;
  const { curve } = route;
  const [start, ...rest] = curve;
  const path = `M${start.x},${start.y} C${rest.map(({ x, y }) => `${x},${y}`).join(' ')}`;
  const state = classes(look.tone, { selected, dashed: look.dashed, crossed: look.crossed, returned: look.returned });
  const tip = head === 'left' ? placed(start, angleOn(curve, 0.02) + 180) : placed(curve[3], angleOn(curve, 0.98));
  return (
    <>
      <g className={`arrow ${state}`}>
        <path className="reach" d={path} />
        <path className="line" d={path} />
        {head !== 'none' && <path className="head" d="M0,0 L-10,-4.5 L-10,4.5 Z" transform={tip} />}
        {look.crossed && (
          <path
            className="cross"
            d="M-6,-6 L6,6 M-6,6 L6,-6"
            transform={placed(route.label, angleOn(curve, route.along))}
          />
        )}
      </g>
      <EdgeLabelRenderer>
        <div className={`arrow-label nopan ${state}`} style={{ left: route.label.x, top: route.label.y }}>
          <div title={look.label}>
            <span className="name">{look.label}</span>
            {look.count && <span className="count">{look.count}</span>}
          </div>
          {look.notes.map((note, i) => (
            <div key={i} className="note" title={note}>
              {note}
            </div>
          ))}
        </div>
      </EdgeLabelRenderer>
    </>
  );
}

/** React Flow draws an edge only between handles, though an arrow's route ignores them. */
export function Anchors() {
  return (
    <>
      <Handle type="source" position={Position.Right} className="anchor" isConnectable={false} />
      <Handle type="target" position={Position.Left} className="anchor" isConnectable={false} />
    </>
  );
}

export const EDGE_TYPES = { arrow: Arrow };
