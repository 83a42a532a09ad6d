import { forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';
import type { SimulationLinkDatum, SimulationNodeDatum } from 'd3-force';
import type { ForceJob } from './layout';

type Body = SimulationNodeDatum & { id: string };

self.onmessage = ({ data }: MessageEvent<ForceJob>) => {
  const bodies: Body[] = data.nodes.map((id) => ({ id }));
  const links: SimulationLinkDatum<Body>[] = data.edges.map(({ from, to }) => ({ source: from, target: to }));
  const ticks = bodies.length > 500 ? 100 : 300;
  forceSimulation(bodies)
    .alphaDecay(1 - 0.001 ** (1 / ticks))
    .force(
      'links',
      forceLink<Body, SimulationLinkDatum<Body>>(links)
        .id(({ id }) => id)
        .distance(90),
    )
    .force('charge', forceManyBody().strength(-420).theta(1.1))
    // The stronger pull to the middle line suits a wide, low panel.
    .force('x', forceX().strength(0.02))
    .force('y', forceY().strength(0.16))
    .stop()
    .tick(ticks);
  self.postMessage(new Map(bodies.map(({ id, x = 0, y = 0 }) => [id, { x, y }])));
};
