// The canvas on which a query is drawn.

import { Background, ConnectionLineType, Controls, ReactFlow, useReactFlow } from '@xyflow/react';
import type { EdgeChange, FinalConnectionState, NodeChange } from '@xyflow/react';
import { useEffect, useMemo, useRef } from 'react';
import type { DragEvent, MouseEvent as ReactMouseEvent } from 'react';
import { EDGE_TYPES } from '../diagram/Arrow';
import { useFit } from '../diagram/useFit';
import { addEdge, addNode } from '../drawing/edits';
import { byId, emptySheet } from '../drawing/model';
import { edit, isInStep, move, select, sheetOf, useDocument } from '../state/document';
import { classes } from '../widgets/classes';
import { viewCentre } from './commands';
import { sceneOf } from './scene';
import { NODE_TYPES } from './shapes';

/** The type of the data in a class that is dragged from the palette. */
export const DRAGGED_CLASS = 'application/x-tarski-class';

const BLANK = emptySheet();
/** A shorter drag from a port is a slip of the hand. */
const SHORTEST_EDGE = 30;

function applyChanges(changes: (NodeChange | EdgeChange)[]): void {
  const moves = changes.filter((change) => change.type === 'position').filter(({ position }) => position);
  if (moves.length) {
    move((sheet) => {
      for (const { id, position } of moves) byId(sheet.nodes, Number(id)).at = position;
      sheet.placed = true;
    });
  }
  for (const change of changes.filter((each) => each.type === 'select')) {
    const others = useDocument.getState().selection.filter((id) => id !== Number(change.id));
    select(change.selected ? [...others, Number(change.id)] : others);
  }
}

function Hint() {
  const isSchema = useDocument(({ drawing, place }) => drawing.statements[place.statement]?.sheets.length === 0);
  return (
    <div className="canvas-hint">
      <strong>{isSchema ? 'A schema statement has no picture' : 'Draw what you are looking for'}</strong>
      <span>Double-click to add a node, then drag from its + to draw an edge.</span>
    </div>
  );
}

export function QueryCanvas() {
  const sheet = useDocument(sheetOf) ?? BLANK;
  const selection = useDocument((state) => state.selection);
  const arrangement = useDocument((state) => state.arrangement);
  const behind = useDocument((state) => !isInStep(state) && state.syntaxFailure !== undefined);
  const scene = useMemo(() => sceneOf(sheet, selection), [sheet, selection]);
  const { screenToFlowPosition } = useReactFlow();
  const frame = useRef<HTMLDivElement>(null);
  const dragStart = useRef({ x: 0, y: 0 });
  useFit(scene.extent, arrangement);

  useEffect(() => {
    viewCentre.get = () => {
      const { x, y, width, height } = frame.current?.getBoundingClientRect() ?? new DOMRect();
      return screenToFlowPosition({ x: x + width / 2, y: y + height / 2 });
    };
  }, [screenToFlowPosition]);

  const pointOf = (event: MouseEvent | TouchEvent | ReactMouseEvent) => {
    const { clientX, clientY } =
      'changedTouches' in event ? (event.changedTouches[0] ?? { clientX: 0, clientY: 0 }) : event;
    return screenToFlowPosition({ x: clientX, y: clientY });
  };

  // An edge that is dropped on the bare canvas brings a node with it.
  const finishEdge = (event: MouseEvent | TouchEvent, { fromNode, toNode }: FinalConnectionState) => {
    const at = pointOf(event);
    if (!fromNode || Math.hypot(at.x - dragStart.current.x, at.y - dragStart.current.y) < SHORTEST_EDGE) return;
    edit((draft) => {
      const from = byId(draft.nodes, Number(fromNode.id));
      return addEdge(draft, from.id, toNode ? Number(toNode.id) : addNode(draft, at, [], from.region).id);
    });
  };

  const addAtPointer = (event: ReactMouseEvent) => {
    if ((event.target as Element).matches('.react-flow__pane')) edit((draft) => addNode(draft, pointOf(event)));
  };

  const dropClass = (event: DragEvent) => {
    const name = event.dataTransfer.getData(DRAGGED_CLASS);
    if (name) edit((draft) => addNode(draft, pointOf(event), [name]));
  };

  return (
    <div ref={frame} className={classes('canvas', { behind })} onDoubleClick={addAtPointer} onDrop={dropClass}>
      <ReactFlow
        aria-label="Query canvas"
        nodes={scene.nodes}
        edges={scene.edges}
        nodeTypes={NODE_TYPES}
        edgeTypes={EDGE_TYPES}
        nodeOrigin={[0.5, 0.5]}
        onNodesChange={applyChanges}
        onEdgesChange={applyChanges}
        onConnectStart={(event) => (dragStart.current = pointOf(event))}
        onConnectEnd={finishEdge}
        connectionLineType={ConnectionLineType.Straight}
        connectOnClick={false}
        elevateNodesOnSelect={false}
        zoomOnDoubleClick={false}
        deleteKeyCode={null}
        multiSelectionKeyCode={['Shift', 'Control', 'Meta']}
        minZoom={0.2}
      >
        <Background gap={20} size={1.2} color="#d5d9e2" />
        <Controls showInteractive={false} orientation="horizontal" fitViewOptions={{ maxZoom: 1.1, padding: 0.2 }} />
      </ReactFlow>
      {!sheet.nodes.length && !behind && <Hint />}
      {behind && <div className="canvas-flag">The drawing waits until the text is valid again.</div>}
    </div>
  );
}
