// A node's classes, attributes and neighbours.

import { ArrowLeft, ArrowRight, X } from 'lucide-react';
import { Fragment, useMemo } from 'react';
import { hasLiteral, membersOf, show, spell } from '../api/values';
import type { Value } from '../api/values';
import { Button, Notice } from '../widgets/controls';
import { useAsync } from '../widgets/useAsync';
import { fetchNodeFacts, subgraphOf } from './subgraph';
import type { NodeFacts, Subgraph } from './subgraph';

interface Props {
  node: Value;
  onAdd: (graph: Subgraph, captions: Map<string, string>) => void;
  onPick: (node?: Value) => void;
}

export function NodeDetails({ node, onAdd, onPick }: Props) {
  const { value: facts, failure } = useAsync(
    useMemo(() => (hasLiteral(node) ? (signal: AbortSignal) => fetchNodeFacts(node, signal) : undefined), [node]),
  );
  const add = (neighbours: NodeFacts['neighbours'], captions: NodeFacts['captions']) =>
    onAdd(
      subgraphOf(
        neighbours.map(({ outward, edge, node: other }) => (outward ? [node, edge, other] : [other, edge, node])),
      ),
      captions,
    );
  return (
    <aside className="details" aria-label="Node details">
      <header>
        <h3 title={show(node)}>{show(node)}</h3>
        <Button look="icon" icon={X} label="Close the details" onClick={() => onPick()} />
      </header>
      {failure && <Notice tone="error">{failure.message}</Notice>}
      {facts && (
        <>
          {facts.classes.length > 0 && <p className="classes">{facts.classes.join(' · ')}</p>}
          <dl>
            {facts.attributes.map(([name, value]) => (
              <Fragment key={name}>
                <dt>{name}</dt>
                <dd>{membersOf(value).map(show).join(', ')}</dd>
              </Fragment>
            ))}
          </dl>
          <div className="row spread">
            <h4>
              {facts.neighbours.length ? `${facts.moreNeighbours ? 'Some neighbours' : 'Neighbours'}` : 'No neighbours'}
            </h4>
            {facts.neighbours.length > 0 && (
              <Button look="quiet" label="Show all" onClick={() => add(facts.neighbours, facts.captions)} />
            )}
          </div>
          <div className="palette">
            {facts.neighbours.map((neighbour, i) => (
              <button
                key={i}
                type="button"
                onClick={() => {
                  add([neighbour], facts.captions);
                  onPick(neighbour.node);
                }}
              >
                {neighbour.outward ? (
                  <ArrowRight size={13} aria-label="to" />
                ) : (
                  <ArrowLeft size={13} aria-label="from" />
                )}
                <code>{facts.captions.get(spell(neighbour.node)) ?? show(neighbour.node)}</code>
                <span className="muted">{neighbour.edge}</span>
              </button>
            ))}
          </div>
        </>
      )}
    </aside>
  );
}
