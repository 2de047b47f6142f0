import { exact } from '../../plan/words.js';
import { type Content, markup } from '../../report/charts/markup.js';
import { legend } from '../../report/charts/row-chart.js';
import type { Slide } from '../worker/walkthrough.js';
import { arrow, between, type Box, boxText, labelBox, overlap, type Point, sampleEdge } from './geometry.js';

const NODE_RADIUS = 8;
/** With more edges than this, only those that the slide is about get their weights. */
const MOST_LABELS = 24;
const LABEL_PLACES = [0.5, 0.38, 0.62, 0.28, 0.72, 0.2, 0.8];

const NODE_STATES = {
  waiting: 'not ready',
  ready: 'ready',
  chosen: 'being eliminated',
  eliminated: 'eliminated',
};
const ROLES = {
  in: 'into the node',
  out: 'out of it',
  new: 'new',
  dominated: 'dominated',
  cycle: 'negative cycle',
};

type Edge = Slide['edges'][number];

/** As the paper writes it: `-15`, `drive: 0` in lower case, `DRIVE: -20` in upper. */
export function weightText({ weight, label }: Edge): string {
  if (!label) return exact(weight);
  return `${label.case === 'lower' ? label.link.toLowerCase() : label.link.toUpperCase()}: ${exact(weight)}`;
}

function dot(state: string, { x, y }: Point): Content {
  const circle = (radius: number): Content =>
    markup`<circle cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="${radius}"/>`;
  return [circle(state === 'eliminated' ? 3 : NODE_RADIUS - 1), state === 'ready' && circle(2)];
}

/** Nodes stand on a ring, where no edge crosses one and none moves from slide to slide. */
export function drawDistanceGraph({ nodes, edges: all }: Slide): Content {
  const edges = all.filter(({ role, from, to }) => role !== 'no tighter' && from !== to);
  const [across, up] = [Math.min(250, 90 + 12 * nodes.length), Math.min(210, 50 + 10 * nodes.length)];
  const places = new Map<string, Point>();
  const names = nodes.map(({ name }, at): Box => {
    const angle = 2 * Math.PI * (at / nodes.length);
    const [x, y] = [-Math.cos(angle), -Math.sin(angle)];
    places.set(name, { x: across * x, y: up * y });
    const box = labelBox(name, 0, 14);
    return {
      ...box,
      x: (across + 14) * x + (box.width / 2) * Math.max(-1, Math.min(1, 3 * x)),
      y: (up + 19) * y,
    };
  });

  const taken: Box[] = [
    ...names,
    ...[...places.values()].map((place) => ({ ...place, text: '', width: 16, height: 16 })),
  ];
  const labels: Content[] = [];
  const lines = edges.map((edge, at) => {
    const parallel = edges.slice(0, at).filter(({ from, to }) => from === edge.from && to === edge.to).length;
    const points = curve(places.get(edge.from)!, places.get(edge.to)!, parallel);
    const kind = `edge ${edge.role}${edge.role === 'other' && edges.length <= MOST_LABELS ? ' few' : ''}`;
    if (edge.role !== 'other' || edges.length <= MOST_LABELS) {
      const options = LABEL_PLACES.map((share) => ({
        ...labelBox(weightText(edge), 4, 14),
        ...along(points, share),
      }));
      const box = options.find((option) => !taken.some((other) => overlap(option, other))) ?? options[0];
      taken.push(box);
      labels.push(markup`<g class="${kind}">${boxText(box)}</g>`);
    }
    return markup`<g class="${kind}"><title>${edge.from} → ${edge.to}  ${weightText(edge)}</title>${arrow(points)}</g>`;
  });

  const half = Math.max(across + 20, ...names.map(({ x, width }) => Math.abs(x) + width / 2 + 8));
  const drawn = nodes.map(
    ({ name, state }, at) =>
      markup`<g class="dot ${state}"><title>${name}: ${NODE_STATES[state]}</title>${dot(state, places.get(name)!)}${boxText(names[at])}</g>`,
  );
  return [
    markup`<div class="drawing"><svg role="img" aria-label="The distance graph" viewBox="${-half} ${-up - 32} ${2 * half} ${2 * up + 64}" style="max-width:${2 * half}px;min-width:${1.3 * half}px">${lines}${drawn}${labels}</svg></div>`,
    legend([
      ...Object.entries(NODE_STATES).map(
        ([state, meaning]) =>
          [markup`<g class="dot ${state}">${dot(state, { x: 20, y: 0 })}</g>`, meaning] as const,
      ),
      ...Object.entries(ROLES).map(
        ([role, meaning]) =>
          edges.some((edge) => edge.role === role) && ([sampleEdge(role), meaning] as const),
      ),
    ]),
  ];
}

/** Bends to its own left, so that opposite edges part, and further for each parallel edge. */
function curve(from: Point, to: Point, parallel: number): Point[] {
  const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);
  const bend = (22 + 34 * parallel) / distance(from, to);
  const middle = between(from, to, 0.5);
  const control = { x: middle.x + (to.y - from.y) * bend, y: middle.y - (to.x - from.x) * bend };
  const rim = (node: Point): Point => between(node, control, NODE_RADIUS / distance(node, control));
  return [rim(from), control, rim(to)];
}

function along([from, control, to]: readonly Point[], share: number): Point {
  return between(between(from, control, share), between(control, to, share), share);
}
