import { forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';
import type { SimulationLinkDatum, SimulationNodeDatum } from 'd3-force';
import type { ForceJob } from './layout';

type Body = SimulationNodeDatum & { id: string };

interface Branch {
  id: string;
  parent?: Branch;
  depth: number;
  /** The nodes in its subtree. */
  size: number;
  /** Where in the circle its next child begins, in nodes. */
  used: number;
}

/** A breadth-first forest that grows from the busiest nodes. Parents come before their children. */
function spanningForest({ nodes, edges }: ForceJob): Branch[] {
  const neighbours = new Map(nodes.map((id) => [id, [] as string[]]));
  for (const { from, to } of edges) {
    neighbours.get(from)?.push(to);
    neighbours.get(to)?.push(from);
  }
  const seen = new Set<string>();
  const order: Branch[] = [];
  const top: Branch = { id: '', depth: 0, size: 0, used: 0 };
  for (const [root] of [...neighbours].sort(([, a], [, b]) => b.length - a.length)) {
    const visit = (id: string, parent: Branch) => {
      if (seen.has(id)) return;
      seen.add(id);
      order.push({ id, parent, depth: parent.depth + 1, size: 1, used: 0 });
    };
    let next = order.length;
    visit(root, top);
    for (let branch; (branch = order[next]); next++)
      for (const id of neighbours.get(branch.id) ?? []) visit(id, branch);
  }
  return order;
}

/** Gives each subtree its own wedge of a disc. Springs do not undo the tangles of an arbitrary start. */
function startingPlaces(job: ForceJob): Body[] {
  const order = spanningForest(job);
  for (const { parent, size } of [...order].reverse()) if (parent) parent.size += size;
  const deepest = Math.max(...order.map(({ depth }) => depth));
  return order.map((branch) => {
    const { id, parent, depth, size } = branch;
    branch.used = parent?.used ?? 0;
    if (parent) parent.used += size;
    const angle = (2 * Math.PI * (branch.used + size / 2)) / order.length;
    const radius = (45 * Math.sqrt(order.length) * depth) / deepest;
    return { id, x: 2 * radius * Math.cos(angle), y: 0.6 * radius * Math.sin(angle) };
  });
}

self.onmessage = ({ data }: MessageEvent<ForceJob>) => {
  const bodies = startingPlaces(data);
  const links: SimulationLinkDatum<Body>[] = data.edges.map(({ from, to }) => ({ source: from, target: to }));
  const ticks = bodies.length > 500 ? 70 : 300;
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
  // Labels are wide, and show at once in a small graph.
  const stretch = bodies.length > 500 ? 1 : 1.8;
  self.postMessage(new Map(bodies.map(({ id, x = 0, y = 0 }) => [id, { x: x * stretch, y }])));
};
