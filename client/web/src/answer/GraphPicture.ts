// An answer's graph on a Cytoscape canvas, which stays quick with thousands of nodes.

import cytoscape from 'cytoscape';
import type { CollectionReturnValue, Core, ElementDefinition, StylesheetJson } from 'cytoscape';
import { partsOf } from '../api/values';
import type { Value } from '../api/values';
import type { Point } from '../drawing/model';
import { FEW_NODES, labelOf } from './graphLayout';
import type { GraphLayout } from './graphLayout';
import type { Subgraph } from './subgraph';

const ACCENT = '#3f5bd9';
const CLASS_COLOURS = ['#5b74e6', '#1f9e89', '#e08a2e', '#a262cf', '#d9608a', '#3a9bd1', '#8a9a2b', '#a9744f'];
const PLAIN_COLOUR = '#7d879c';
/** Beyond this many elements, only those in sight get labels and arrowheads. */
const LARGE = 400;
/** Beyond this many edges, their labels wait for a closer look. */
const CROWDED = 40;
/** A large graph is built so many elements at a time, and the page answers in between. */
const PORTION = 300;
const READABLE_ZOOM = { nodes: 0.6, edges: 0.9 };

function styleFor(large: boolean, crowded: boolean): StylesheetJson {
  const text = { 'font-family': 'Inter, sans-serif', 'min-zoomed-font-size': large ? 7 : 5 };
  const halo = { 'text-background-color': '#fff', 'text-background-opacity': 0.9, 'text-background-padding': '2px' };
  const colour = (line: string) => ({ 'line-color': line, 'target-arrow-color': line });
  return [
    {
      selector: 'node',
      style: {
        ...text,
        width: large ? 30 : 20,
        height: large ? 30 : 20,
        'background-color': 'data(colour)',
        label: large ? '' : 'data(label)',
        color: '#1c2333',
        'font-size': 12,
        'text-valign': 'bottom',
        'text-margin-y': 4,
        'text-outline-color': '#fff',
        'text-outline-width': large ? 0 : 2,
      },
    },
    {
      selector: 'edge',
      style: {
        ...text,
        ...halo,
        ...colour('#8c9deb'),
        width: large ? 3 : 1.6,
        'curve-style': large ? 'haystack' : 'bezier',
        'haystack-radius': 0,
        'target-arrow-shape': large ? 'none' : 'triangle',
        'arrow-scale': 0.9,
        label: crowded ? '' : 'data(label)',
        color: '#5b6478',
        'font-size': 10,
        'text-rotation': 'autorotate',
      },
    },
    { selector: 'node.near, node.lit', style: { label: 'data(label)' } },
    {
      selector: 'edge:loop, edge.near, edge.lit',
      style: { 'curve-style': 'bezier', 'target-arrow-shape': 'triangle', label: 'data(label)', width: 1.6 },
    },
    { selector: 'edge[bend]', style: { 'curve-style': 'unbundled-bezier', 'control-point-distances': 'data(bend)' } },
    { selector: 'node.aside', style: { 'background-color': '#c3c9d6', color: '#5b6478' } },
    { selector: 'edge.aside', style: { ...colour('#c3c9d6') } },
    { selector: '.faded', style: { opacity: large ? 0.2 : 0.35 } },
    { selector: 'edge.lit', style: { ...colour(ACCENT), width: 3, color: ACCENT } },
    { selector: 'node.lit', style: { 'border-width': 2.5, 'border-color': ACCENT, 'font-weight': 600 } },
    { selector: `node.lit[colour = "${PLAIN_COLOUR}"]`, style: { 'background-color': '#dbe1fb' } },
    { selector: 'node:selected', style: { 'outline-width': 5, 'outline-color': ACCENT, 'outline-opacity': 0.25 } },
  ];
}

export class GraphPicture {
  /** The colour of each class in sight. */
  readonly colours = new Map<string, string>();
  /** Settles when the whole graph is on the canvas. */
  readonly built: Promise<void>;
  private readonly core: Core;
  private readonly observer = new ResizeObserver(() => this.fit());
  private lit: CollectionReturnValue;
  private detailTimer?: number;

  constructor(
    container: HTMLElement,
    graph: Subgraph,
    captions: Map<string, string>,
    { places, bows }: GraphLayout,
    onPick: (node?: Value) => void,
  ) {
    const large = graph.nodes.size + graph.edges.size > LARGE;
    const crowded = graph.edges.size > CROWDED;
    this.core = cytoscape({
      container,
      style: styleFor(large, crowded),
      layout: { name: 'preset', fit: false },
      // Nothing is in sight, and so nothing is painted, until all is there.
      pan: { x: 1e7, y: 0 },
      textureOnViewport: large,
      boxSelectionEnabled: false,
      minZoom: 0.02,
      maxZoom: 3,
    });
    this.lit = this.core.collection();
    this.core.on('tap', ({ target }) => {
      if (target === this.core) onPick();
    });
    this.core.on('tap', 'node', ({ target }) => onPick((target as cytoscape.NodeSingular).data('value') as Value));
    if (large || crowded) this.core.on('viewport', () => this.detailSoon());
    this.built = this.build(
      container,
      this.elementsOf(graph, captions, (id) => places.get(id), bows),
    );
  }

  destroy(): void {
    clearTimeout(this.detailTimer);
    this.observer.disconnect();
    this.core.destroy();
  }

  /** Brings the current match, or else everything, into view. */
  fit(): void {
    const shown = this.lit.empty() || this.core.nodes().length <= FEW_NODES ? this.core.elements() : this.lit;
    this.core.resize().fit(shown, shown === this.lit ? 44 : 22);
    if (this.core.zoom() > 1.15) this.core.zoom(1.15).center(shown);
    // A match stays readable however far apart its nodes are.
    const scale = this.lit.length > CROWDED ? 1 : Math.max(1 / this.core.zoom(), 1);
    this.lit.nodes().style({ 'font-size': 12 * scale });
    this.lit.edges().style({ 'font-size': 10 * scale, width: 3 * scale });
  }

  /** Shows one match and fades the rest, or with none shows all alike. */
  highlight(match: Subgraph | undefined): void {
    if (!match && this.lit.empty()) return;
    if (match) this.add(match, new Map(), '');
    const isLit = (id: string) => match !== undefined && (match.nodes.has(id) || match.edges.has(id));
    this.core.batch(() => {
      this.lit.removeClass('lit').removeStyle();
      this.lit = this.core.elements().filter((element) => isLit(element.id()));
      this.lit.removeClass('faded').addClass('lit');
      if (match)
        this.core
          .elements()
          .filter((each) => !each.hasClass('faded') && !isLit(each.id()))
          .addClass('faded');
      else this.core.elements().removeClass('faded');
    });
    this.fit();
  }

  /** Adds what is not there yet, in a ring round a node that is. By default it is grey: no part of the answer. */
  add(graph: Subgraph, captions: Map<string, string>, classes = 'aside'): void {
    const isNew = (id: string) => this.core.getElementById(id).empty();
    const fresh = [...graph.nodes.keys()].filter(isNew);
    const hub = [...graph.nodes.keys()].find((id) => !isNew(id));
    const centre = hub === undefined ? { x: 0, y: 0 } : this.core.getElementById(hub).position();
    const radius = 90 + fresh.length * 5;
    const place = (id: string) => {
      const angle = 0.7 + (2 * Math.PI * fresh.indexOf(id)) / fresh.length;
      return { x: centre.x + radius * Math.cos(angle), y: centre.y + radius * Math.sin(angle) };
    };
    this.core.add(this.elementsOf(graph, captions, place).filter(({ data }) => isNew(data.id ?? ''))).addClass(classes);
  }

  select(id: string | undefined): void {
    this.core.nodes(':selected').unselect();
    if (id !== undefined) this.core.getElementById(id).select();
  }

  toPng(): Blob {
    const { w, h } = this.core.elements().boundingBox();
    return this.core.png({ output: 'blob', full: true, bg: '#fff', scale: Math.min(2, 4096 / Math.max(w, h)) });
  }

  private async build(container: HTMLElement, elements: ElementDefinition[]): Promise<void> {
    for (let done = 0; done < elements.length; done += PORTION) {
      this.core.add(elements.slice(done, done + PORTION)).boundingBox();
      await new Promise((resolve) => setTimeout(resolve));
      if (this.core.destroyed()) return;
    }
    this.fit();
    this.observer.observe(container);
  }

  /** Once the view rests, labels the nodes in it and their edges, if they can be read. */
  private detailSoon(): void {
    clearTimeout(this.detailTimer);
    this.detailTimer = window.setTimeout(() => {
      const { x1, x2, y1, y2 } = this.core.extent();
      const inSight = ({ x, y }: Point) =>
        this.core.zoom() >= READABLE_ZOOM.nodes && x > x1 && x < x2 && y > y1 && y < y2;
      const nodes = this.core.nodes().filter((node) => inSight(node.position()));
      const edges = nodes.connectedEdges();
      const near = edges.length > LARGE || this.core.zoom() < READABLE_ZOOM.edges ? nodes : nodes.union(edges);
      this.core.batch(() => {
        this.core.elements('.near').difference(near).removeClass('near');
        near.addClass('near');
      });
    }, 120);
  }

  private elementsOf(
    { nodes, edges }: Subgraph,
    captions: Map<string, string>,
    place: (id: string) => Point | undefined,
    bows?: GraphLayout['bows'],
  ): ElementDefinition[] {
    // Cytoscape takes the control point's distance, to the right.
    const bendOf = (id: string) => (bows?.has(id) ? { bend: -2 * (bows.get(id) ?? 0) } : {});
    return [
      ...[...nodes].map(([id, value]) => ({
        data: { id, value, label: labelOf(id, value, captions), colour: this.colourOf(value) },
        position: { x: 0, y: 0, ...place(id) },
      })),
      ...[...edges].map(([id, { from, name, to }]) => ({
        data: { id, source: from, target: to, label: name, ...bendOf(id) },
        selectable: false,
      })),
    ];
  }

  private colourOf(value: Value): string {
    const name = partsOf(value)?.[0];
    if (name === undefined) return PLAIN_COLOUR;
    const colour = this.colours.get(name) ?? CLASS_COLOURS[this.colours.size % CLASS_COLOURS.length] ?? PLAIN_COLOUR;
    this.colours.set(name, colour);
    return colour;
  }
}
