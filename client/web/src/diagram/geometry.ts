// Arrows between boxes: straight where there is room, and bowed round whatever is in the way.

import type { Point } from '../drawing/model';

export interface Size {
  width: number;
  height: number;
}

/** `x` and `y` are its centre, and `radius` rounds its corners. */
export type Rect = Point & Size & { radius?: number };

export interface Route {
  /** The four points of a cubic curve, from rim to rim. */
  curve: [Point, Point, Point, Point];
  /** How far its middle is to the left of the straight way. */
  bow: number;
  label: Rect;
  /** Where the label is on the curve, from 0 to 1. */
  along: number;
}

export interface Connection {
  from: Rect;
  to: Rect;
  label: Size;
  /** The end that the label stays close to. Without one it is in the middle. */
  near?: 'from' | 'to';
}

/** The corners of a variable's node, as the styles draw them. */
export const NODE_RADIUS = 19;

const CHARACTER = 7.3;
const LINE = 17;
/** The styles cut longer lines off. */
const LONGEST_LINE = 34;
const BOWS = [0, 34, -34, 68, -68, 102, -102, 140, -140, 190, -190];

/** About how much room some lines of code take. */
export function sizeOfText(lines: string[], padding: Size): Size {
  const longest = Math.min(LONGEST_LINE, Math.max(0, ...lines.map((line) => line.length)));
  return { width: longest * CHARACTER + padding.width, height: lines.length * LINE + padding.height };
}

export function pointOn([a, b, c, d]: Route['curve'], t: number): Point {
  const u = 1 - t;
  const mix = (axis: 'x' | 'y') => u ** 3 * a[axis] + 3 * u * t * (u * b[axis] + t * c[axis]) + t ** 3 * d[axis];
  return { x: mix('x'), y: mix('y') };
}

/** The direction of travel, in degrees. */
export function angleOn(curve: Route['curve'], t: number): number {
  const [before, after] = [pointOn(curve, t - 0.02), pointOn(curve, t + 0.02)];
  return (Math.atan2(after.y - before.y, after.x - before.x) * 180) / Math.PI;
}

export function around(rects: Rect[], margin: number, headroom = 0): Rect {
  const left = Math.min(...rects.map(({ x, width }) => x - width / 2)) - margin;
  const right = Math.max(...rects.map(({ x, width }) => x + width / 2)) + margin;
  const top = Math.min(...rects.map(({ y, height }) => y - height / 2)) - margin - headroom;
  const bottom = Math.max(...rects.map(({ y, height }) => y + height / 2)) + margin;
  return { x: (left + right) / 2, y: (top + bottom) / 2, width: right - left, height: bottom - top };
}

export function overlap(a: Rect, b: Rect): boolean {
  return Math.abs(a.x - b.x) * 2 < a.width + b.width && Math.abs(a.y - b.y) * 2 < a.height + b.height;
}

/** Where the line from the centre leaves the rectangle, found by halving. */
function rim({ x, y, width, height, radius = 0 }: Rect, towards: Point): Point {
  const angle = Math.atan2(towards.y - y, towards.x - x);
  const [dx, dy] = [Math.cos(angle), Math.sin(angle)];
  const beyond = (offset: number, size: number) => Math.max(Math.abs(offset) - size / 2 + radius, 0);
  let reach = 0;
  for (let step = width + height; step > 0.2; step /= 2) {
    const next = reach + step;
    if (Math.hypot(beyond(next * dx, width), beyond(next * dy, height)) < radius + 2) reach = next;
  }
  return { x: x + reach * dx, y: y + reach * dy };
}

function bowed(from: Rect, to: Rect, bow: number): Route['curve'] {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const scale = (2 * bow) / (Math.hypot(dx, dy) || 1);
  const pull = { x: from.x + dx / 2 + dy * scale, y: from.y + dy / 2 - dx * scale };
  const [start, end] = [rim(from, pull), rim(to, pull)];
  const towardsPull = ({ x, y }: Point) => ({ x: x + ((pull.x - x) * 2) / 3, y: y + ((pull.y - y) * 2) / 3 });
  if (bow !== 0) return [start, towardsPull(start), towardsPull(end), end];
  const along = (t: number) => ({ x: start.x + (end.x - start.x) * t, y: start.y + (end.y - start.y) * t });
  return [start, along(1 / 3), along(2 / 3), end];
}

/** Loops alternate above and below their node, and grow. */
function loop(node: Rect, nth: number): Route['curve'] {
  const side = nth % 2 ? 1 : -1;
  const reach = 58 + 34 * Math.floor(nth / 2);
  const y = node.y + side * (node.height / 2 + 2);
  const at = (dx: number, dy: number) => ({ x: node.x + dx, y: y + side * dy });
  return [at(-14, 0), at(-reach, reach), at(reach, reach), at(14, 0)];
}

function placeLabel([start, , , end]: Route['curve'], label: Size, near: Connection['near']): number {
  const share = Math.min((label.width / 2 + 26) / Math.hypot(end.x - start.x, end.y - start.y), 0.5);
  return near === 'from' ? share : near === 'to' ? 1 - share : 0.5;
}

/** Routes each edge in turn, by the first way that meets fewest nodes and earlier labels. */
export function routeAll(nodes: Rect[], edges: Connection[], bows = BOWS): Route[] {
  const routes: Route[] = [];
  for (const { from, to, label, near } of edges) {
    const others = nodes.filter((node) => node !== from && node !== to);
    let best: { route: Route; cost: number } | undefined;
    for (const [nth, bow] of bows.entries()) {
      const curve = from === to ? loop(from, nth) : bowed(from, to, bow);
      const along = placeLabel(curve, label, near);
      const route = { curve, bow, along, label: { ...pointOn(curve, along), ...label } };
      const samples = Array.from({ length: 15 }, (_, i) => ({
        ...pointOn(curve, (i + 1) / 16),
        width: 14,
        height: 14,
      }));
      const hit = others.filter((node) => [route.label, ...samples].some((sample) => overlap(node, sample)));
      const cost = hit.length + 2 * routes.filter((earlier) => overlap(earlier.label, route.label)).length;
      if (!best || cost < best.cost) best = { route, cost };
      if (cost === 0) break;
    }
    if (best) routes.push(best.route);
  }
  return routes;
}
