// The nodes and boxes of the query canvas.

import { Handle, Position, useConnection } from '@xyflow/react';
import type { Node, NodeProps } from '@xyflow/react';
import type { NodeLook } from '../drawing/notation';
import { classes } from '../widgets/classes';

export type PatternShape = Node<{ look: NodeLook }, 'pattern'>;
export type BoxShape = Node<{ caption: string; count: string; negated: boolean; inner: boolean }, 'box'>;

function Pattern({ data: { look }, selected }: NodeProps<PatternShape>) {
  const connecting = useConnection((connection) => connection.inProgress);
  const { constant, negated, returned } = look;
  return (
    <div className={classes(`pattern-node ${look.tone}`, { selected, constant, negated, returned })}>
      <div className="title" title={look.term}>
        <span className="term">{look.term}</span> <span className="classes">{look.classes}</span>
      </div>
      {look.lines.map(({ text, tone }, i) => (
        <div key={i} className={`line ${tone}`} title={text}>
          {text}
        </div>
      ))}
      {look.count && <span className="count">{look.count}</span>}
      <Handle type="source" position={Position.Right} className="port" title="Drag to draw an edge" />
      <Handle
        type="target"
        position={Position.Left}
        className={classes('landing', { connecting })}
        isConnectableStart={false}
      />
    </div>
  );
}

function Box({ data: { caption, count, negated, inner }, selected }: NodeProps<BoxShape>) {
  return (
    <div className={classes('pattern-box', { selected, negated, inner })}>
      {caption && (
        <span className="caption" title={caption}>
          {caption}
        </span>
      )}
      {count && <span className="count">{count}</span>}
    </div>
  );
}

export const NODE_TYPES = { pattern: Pattern, box: Box };
