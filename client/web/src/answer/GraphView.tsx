// The answer on the graph: all matching paths at once, or one match at a time.

import { ImageDown, Maximize } from 'lucide-react';
import { useEffect, useMemo, useRef, useState } from 'react';
import type { Table } from '../api/types';
import { plural, show, spell } from '../api/values';
import type { Value } from '../api/values';
import type { Subject } from '../drawing/derive';
import { Button, Notice, Placeholder, Stepper } from '../widgets/controls';
import { useAsync } from '../widgets/useAsync';
import { download } from './download';
import { layOut } from './graphLayout';
import type { GraphLayout } from './graphLayout';
import { GraphPicture } from './GraphPicture';
import { NodeDetails } from './NodeDetails';
import { fetchAnswerGraph, fetchMatchGraph } from './subgraph';
import type { AnswerGraph } from './subgraph';

type Literals = Record<string, string>;

function Drawn({ graph, layout, literals }: { graph: AnswerGraph; layout: GraphLayout; literals: Literals }) {
  const container = useRef<HTMLDivElement>(null);
  const [picture, setPicture] = useState<GraphPicture>();
  const [picked, setPicked] = useState<Value>();
  const [index, setIndex] = useState(-1);
  const match = graph.matches[index];
  const lit = useAsync(
    useMemo(() => match && ((signal: AbortSignal) => fetchMatchGraph(match, literals, signal)), [match, literals]),
  );

  useEffect(() => {
    if (!container.current) return;
    const made = new GraphPicture(container.current, graph, graph.captions, layout, setPicked);
    void made.built.then(() => setPicture(made));
    return () => made.destroy();
  }, [graph, layout]);
  useEffect(() => picture?.highlight(lit.value), [picture, lit.value]);
  useEffect(() => picture?.select(picked === undefined ? undefined : spell(picked)), [picture, picked]);

  const size = `${plural(graph.nodes.size, 'node')}, ${plural(graph.edges.size, 'edge')}`;
  const count = graph.matches.length;
  return (
    <div className="graph-view" aria-busy={!picture || lit.busy}>
      <div className="graph-main">
        <div className="bar slim">
          {count > 0 && (
            <Stepper
              noun="Match"
              none="All matches"
              index={index}
              count={count}
              more={graph.moreMatches}
              onChange={setIndex}
            />
          )}
          <span className="bindings">
            {match?.values.map((value, i) => (
              <button key={i} type="button" className="chip" onClick={() => setPicked(value)}>
                {match.stepping.variables[i]} = {show(value)}
              </button>
            ))}
          </span>
          <span className={graph.capped ? 'capped' : 'muted'}>
            {graph.capped ? `Capped at ${size}; there are more` : size}
          </span>
          <Button look="icon" icon={Maximize} label="Fit the graph" onClick={() => picture?.fit()} />
          <Button
            look="icon"
            icon={ImageDown}
            label="Download a picture"
            onClick={() => picture && download('answer.png', picture.toPng())}
          />
        </div>
        {lit.failure && <Notice tone="error">{lit.failure.message}</Notice>}
        <div ref={container} className="graph-canvas" role="img" aria-label={`Graph of ${size}`} />
        <div className="legend">
          {[...(picture?.colours ?? [])].slice(0, 8).map(([name, colour]) => (
            <span key={name}>
              <i style={{ background: colour }} /> {name}
            </span>
          ))}
        </div>
      </div>
      {picked !== undefined && (
        <NodeDetails
          key={spell(picked)}
          node={picked}
          onPick={setPicked}
          onAdd={(added, captions) => {
            picture?.add(added, captions);
            picture?.fit();
          }}
        />
      )}
    </div>
  );
}

export function GraphView({ table, subject, literals }: { table: Table; subject?: Subject; literals: Literals }) {
  const { value, failure } = useAsync(
    useMemo(
      () => async (signal: AbortSignal) => {
        const graph = await fetchAnswerGraph(table, subject, literals, signal);
        return { graph, layout: await layOut(graph, graph.captions) };
      },
      [table, subject, literals],
    ),
  );
  if (failure) return <Notice tone="error">The graph cannot be drawn: {failure.message}</Notice>;
  if (!value) return <Placeholder>Finding the matching paths…</Placeholder>;
  if (!value.graph.nodes.size) return <Placeholder>No node or edge lies on a match.</Placeholder>;
  return <Drawn {...value} literals={literals} />;
}
