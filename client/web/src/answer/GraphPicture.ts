// An answer's graph on a Cytoscape canvas, which stays quick with thousands of nodes.

import cytoscape from 'cytoscape';
import type { Core, ElementDefinition, StylesheetJson } from 'cytoscape';
import { partsOf, show } from '../api/values';
import type { Value } from '../api/values';
import { layOutByForce, layOutInLayers } from '../diagram/layout';
import type { Point } from '../drawing/model';
import type { Subgraph } from './subgraph';

const ACCENT = '#3f5bd9';
const CLASS_COLOURS = ['#5b74e6', '#1f9e89', '#e08a2e', '#a262cf', '#d9608a', '#3a9bd1', '#8a9a2b', '#a9744f'];
const PLAIN_COLOUR = '#7d879c';
const LONGEST_LABEL = 28;
/** Beyond this many elements, edges are plain lines without labels. */
const LARGE = 400;

function styleFor(large: boolean): StylesheetJson {
  const text = { 'font-family': 'Inter, sans-serif', 'min-zoomed-font-size': large ? 8 : 5 };
  const halo = { 'text-background-color': '#fff', 'text-background-opacity': 0.9, 'text-background-padding': '2px' };
  const colour = (line: string) => ({ 'line-color': line, 'target-arrow-color': line });
  return [
    {
      selector: 'node',
      style: {
        ...text,
        width: 20,
        height: 20,
        'background-color': 'data(colour)',
        label: 'data(label)',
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
        width: 1.6,
        'curve-style': large ? 'straight' : 'bezier',
        'target-arrow-shape': 'triangle',
        'arrow-scale': 0.9,
        label: large ? '' : 'data(label)',
        color: '#5b6478',
        'font-size': 10,
        'text-rotation': 'autorotate',
      },
    },
    { selector: 'edge:loop', style: { 'curve-style': 'bezier' } },
    { selector: 'node.aside', style: { 'background-color': '#c3c9d6', color: '#5b6478' } },
    { selector: 'edge.aside', style: { ...colour('#c3c9d6') } },
    { selector: '.faded', style: { opacity: 0.16 } },
    { selector: 'edge.lit', style: { ...colour(ACCENT), width: 3, label: 'data(label)', color: ACCENT } },
    { selector: 'node.lit', style: { 'border-width': 2.5, 'border-color': ACCENT, 'font-weight': 600 } },
    { selector: 'node:selected', style: { 'outline-width': 5, 'outline-color': ACCENT, 'outline-opacity': 0.25 } },
  ];
}

export function labelOf(id: string, value: Value, captions: Map<string, string>): string {
  const label = captions.get(id) ?? show(value);
  return label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL - 1)}…` : label;
}

/** Layers show a small, sparse graph best. */
export function layOut({ nodes, edges }: Subgraph, captions: Map<string, string>): Promise<Map<string, Point>> {
  const lines = [...edges.values()];
  if (nodes.size > 24 || lines.length > nodes.size * 1.3)
    return layOutByForce({ nodes: [...nodes.keys()], edges: lines });
  const ids = new Map([...nodes.keys()].map((id, i) => [id, String(i)]));
  const boxes = [...nodes].map(([id, value], i) => ({
    id: String(i),
    width: Math.max(labelOf(id, value, captions).length * 6.5, 50),
    height: 34,
  }));
  const arrows = lines.map(({ from, to }) => ({ from: ids.get(from) ?? '', to: ids.get(to) ?? '' }));
  return layOutInLayers(boxes, arrows, { gaps: [20, 80] }).then(
    (centres) => new Map([...ids].map(([id, key]) => [id, centres.get(key) ?? { x: 0, y: 0 }])),
  );
}

export class GraphPicture {
  /** The colour of each class in sight. */
  readonly colours = new Map<string, string>();
  private readonly core: Core;
  private readonly observer: ResizeObserver;

  constructor(
    container: HTMLElement,
    graph: Subgraph,
    captions: Map<string, string>,
    places: Map<string, Point>,
    onPick: (node?: Value) => void,
  ) {
    const large = graph.nodes.size + graph.edges.size > LARGE;
    this.core = cytoscape({
      container,
      elements: this.elementsOf(graph, captions, (id) => places.get(id)),
      style: styleFor(large),
      layout: { name: 'preset', fit: false },
      textureOnViewport: large,
      boxSelectionEnabled: false,
      minZoom: 0.02,
      maxZoom: 3,
    });
    this.core.edges().unselectify();
    this.core.on('tap', ({ target }) => {
      if (target === this.core) onPick();
    });
    this.core.on('tap', 'node', ({ target }) => onPick((target as cytoscape.NodeSingular).data('value') as Value));
    this.observer = new ResizeObserver(() => this.fit());
    this.observer.observe(container);
  }

  destroy(): void {
    this.observer.disconnect();
    this.core.destroy();
  }

  /** Brings the current match, or else everything, into view. */
  fit(): void {
    const lit = this.core.elements('.lit');
    const shown = lit.empty() || this.core.nodes().length <= 24 ? this.core.elements() : lit;
    this.core.resize().fit(shown, 22);
    if (this.core.zoom() > 1.15) this.core.zoom(1.15).center(shown);
  }

  /** Shows one match and fades the rest, or with none shows all alike. */
  highlight(match: Subgraph | undefined): void {
    this.core.batch(() => {
      this.core.elements().removeClass('lit faded');
      if (!match) return;
      this.add(match, new Map(), '');
      this.core.elements().forEach((element) => {
        element.addClass(match.nodes.has(element.id()) || match.edges.has(element.id()) ? 'lit' : 'faded');
      });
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

  private elementsOf(
    { nodes, edges }: Subgraph,
    captions: Map<string, string>,
    place: (id: string) => Point | undefined,
  ): ElementDefinition[] {
    return [
      ...[...nodes].map(([id, value]) => ({
        data: { id, value, label: labelOf(id, value, captions), colour: this.colourOf(value) },
        position: { x: 0, y: 0, ...place(id) },
      })),
      ...[...edges].map(([id, { from, name, to }]) => ({ data: { id, source: from, target: to, label: name } })),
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
