import { counted, grouped, listed } from '../../base/words.js';
import type { StepEdge } from '../../check/steps.js';
import type { Unwound } from '../../pipeline/record-elimination.js';
import { legend } from '../../report/charts/chart.js';
import { type Content, dataTable, headline, markup, note } from '../../report/charts/markup.js';
import { lineButton, pager } from '../views/fields.js';
import {
  type DispatchRules,
  type Join,
  labelText,
  type Picture,
  type Slide,
} from '../worker/graphs/slide.js';
import { arrow, figure, nodeBox, routeLabel, sampleEdge, sampleNode } from './geometry.js';
import { viewport } from './viewport.js';

const NODE_STATES = { waiting: 'not ready', ready: 'ready', chosen: 'being eliminated', eliminated: 'gone' };
const ROLES = { in: 'edge in', out: 'edge out', new: 'new', dominated: 'dominated', cycle: 'negative cycle' };

export function drawDistanceGraph({ layout, states, edges }: Picture): Content {
  const lines = layout.routes.map(({ points, label }, at) => {
    const edge = edges[at].at(-1);
    if (!edge) return null;
    const weights = edges[at].map(
      ({ role, weight }, place) =>
        markup`${place > 0 && ' '}<tspan class="${role}">${figure(weight)}</tspan>`,
    );
    const link = labelText(edge);
    // If the layout shortened a long label, reuse the part before its ellipsis.
    const name = label!.text.includes('…') ? `${label!.text.split('…')[0]}…: ` : link;
    return markup`<g class="edge ${edge.role}"><title>${edge.from} → ${edge.to}</title>${arrow(points)}${routeLabel(label!, [link && name, weights])}</g>`;
  });
  const nodes = layout.nodes.map(
    (node, at) =>
      markup`<g class="node ${states[at]}"><title>${node.name}: ${NODE_STATES[states[at]]}</title>${nodeBox(node)}</g>`,
  );
  const present = new Set<string>([...states, ...edges.flat().map(({ role }) => role)]);
  const key = (meanings: Record<string, string>, sample: (kind: string) => Content): [Content, string][] =>
    Object.entries(meanings).flatMap(([kind, meaning]) =>
      present.has(kind) ? [[sample(kind), meaning]] : [],
    );
  return [
    viewport('The distance graph', layout, [lines, nodes]),
    legend([...key(NODE_STATES, sampleNode), ...key(ROLES, sampleEdge)]),
  ];
}

/** Draws the compiled network that a dispatcher follows. */
export function drawRules({ layout, waits, delays }: DispatchRules): Content {
  if (!layout) return null;
  const lines = layout.routes.map(({ points, label }, at) => {
    const kind = at < waits.length ? 'wait' : at < waits.length + delays.length ? 'requirement' : 'link';
    return markup`<g class="edge ${kind}">${arrow(points)}${routeLabel(label!, label!.text)}</g>`;
  });
  const nodes = layout.nodes.map((node) => markup`<g class="node">${nodeBox(node)}</g>`);
  return [
    viewport('The delays and waits', layout, [lines, nodes]),
    legend([
      [sampleEdge('requirement'), 'delay'],
      waits.length > 0 && [sampleEdge('wait'), 'wait'],
      [sampleEdge('link'), 'uncertain duration'],
    ]),
  ];
}

const MOST_NAMED = 5;

const ENDINGS: Record<Unwound['found'], string> = {
  bucket: 'Two edges of this bucket form a negative cycle.',
  stuck: 'No node is ready, because negative edges form a cycle.',
  'self-loop': 'One edge is a negative cycle by itself.',
};

function some(names: readonly string[]): string {
  return listed(names.length > MOST_NAMED ? [...names.slice(0, MOST_NAMED), 'others'] : names);
}

const say = (title: string, text: string): Content =>
  markup`<p class="headline"><strong>${title}</strong></p><p>${text}</p>`;

/** Describes one step of the algorithm in a title and a sentence or two. */
export function drawCaption(
  { phase, edges, ready, nodeCount, unwound, rules }: Slide,
  lacksResources = false,
): Content {
  const count = (role: string): number => edges.filter((edge) => edge.role === role).length;
  const [node, ...others] = ready;

  if (unwound) {
    const names = new Set(unwound.terms.map(({ constraint }) => `"${constraint.name}"`));
    const sum = `It unwinds to bounds of ${some([...names])}, which add up to ${figure(unwound.total)}.`;
    const other = !unwound.isTheConflict && " The verdict's conflict is another, or a smaller one.";
    return [headline(false, 'Not controllable'), markup`<p>${ENDINGS[unwound.found]} ${sum}${other}</p>`];
  }
  if (rules) {
    const made = `${counted(rules.delays.length, 'delay')} and ${counted(rules.waits.length, 'wait')}`;
    return [
      headline(true, lacksResources ? 'Controllable, but for its resources' : 'Controllable'),
      markup`<p>Every node is eliminated, with no negative cycle. Read backwards, the buckets give ${made}. A dispatcher that acts as soon as these allow cannot fail.</p>`,
    ];
  }
  if (phase === 'graph') {
    return say(
      `The distance graph: ${counted(nodeCount, 'node')}, ${counted(edges.length, 'edge')}`,
      'An edge X → Y of weight w says that Y is at most w after X. A node such as A+5 is the earliest end of an uncertain duration, ' +
        'whose name labels an edge in lower case for its shortest duration and in upper case for its longest.',
    );
  }
  if (phase === 'bucket') {
    const rivals = some(others);
    return say(
      `The bucket of ${node}: ${counted(count('in'), 'edge')} in, ${grouped(count('out'))} out`,
      `It is ready, since no negative edge enters it. ${rivals ? `Also ready: ${rivals}. None has fewer pairs of edges to join.` : 'No other node is.'}`,
    );
  }
  return say(
    `Eliminate ${node}: ${counted(count('new'), 'new edge')}, ${grouped(count('dominated'))} dominated`,
    'Each edge in is joined with each edge out, by adding their weights. Only the tightest edges stay.',
  );
}

const ROWS_A_PAGE = 30;

const OUTCOMES: Record<Join['outcome'], string> = {
  new: 'a new edge',
  'no tighter': 'no tighter than an edge already there',
  loop: 'a loop that is not negative, so harmless',
  'same link': 'one duration cannot be both shortest and longest, so harmless',
  'negative loop': 'a negative cycle',
};

const weightOf = (edge: StepEdge): string => labelText(edge) + figure(edge.weight);
const term = (edge: StepEdge): string =>
  edge.label || edge.weight < 0 ? `(${weightOf(edge)})` : weightOf(edge);

/** Draws the calculations behind one step of the algorithm. Long lists are shown a page at a time. */
export function drawCalculations({ phase, edges, joins, unwound, rules }: Slide, page: number): Content {
  function paged<Item>(items: readonly Item[], draw: (some: readonly Item[]) => Content): Content {
    const at = Math.max(0, Math.min(page, Math.ceil(items.length / ROWS_A_PAGE) - 1));
    return [
      pager('rows', at, ROWS_A_PAGE, items.length),
      draw(items.slice(at * ROWS_A_PAGE, (at + 1) * ROWS_A_PAGE)),
    ];
  }
  if (rules) return paged(ruleSentences(rules), (some) => markup`<ul class="rules">${some}</ul>`);
  if (unwound) {
    return [
      joins.length > 0 ? joinList(joins) : edges.length <= ROWS_A_PAGE && edgeTable(edges),
      paged(unwound.terms, (some) => unwinding(some, unwound.total)),
    ];
  }
  if (phase !== 'joins') return edges.length > 0 ? paged(edges, edgeTable) : note('It has no edges left.');
  const newFirst = joins.toSorted((a, b) => Number(b.outcome === 'new') - Number(a.outcome === 'new'));
  return joins.length > 0
    ? paged(newFirst, joinList)
    : note('With no edge in, or none out, there is nothing to join.');
}

function edgeTable(edges: Slide['edges']): Content {
  const rows = edges.map((edge) => [
    markup`<span class="role ${edge.role}">${edge.from} → ${edge.to}</span>`,
    weightOf(edge),
  ]);
  return markup`<div class="edges">${dataTable(['Edge', 'Weight'], rows, 'lr')}</div>`;
}

function joinList(joins: readonly Join[]): Content {
  const items = joins.map(({ first, second, sum, rule, outcome }) => {
    const isLoop = sum.from === sum.to;
    return markup`<li class="${outcome.replace(' ', '-')}">
      <div>${first.from} → ${first.to} → ${second.to}</div>
      <div class="sum"><span class="role in">${term(first)}</span> + <span class="role out">${term(second)}</span> = <strong>${isLoop ? figure(sum.weight) : weightOf(sum)}</strong></div>
      <div class="note">${isLoop ? 'cycle check' : rule}: ${OUTCOMES[outcome]}</div></li>`;
  });
  return markup`<ul class="joins">${items}</ul>`;
}

function unwinding(terms: Unwound['terms'], total: number): Content {
  const rows = terms.map(({ constraint, bound, coefficient }): Content[] => {
    const times = Math.abs(coefficient) === 1 ? '' : `${Math.abs(coefficient)} × `;
    return [
      lineButton(constraint),
      markup`${coefficient < 0 ? 'minus' : 'plus'} ${times}the ${bound} of <strong>${constraint.name}</strong>`,
      figure(Number((coefficient * constraint[bound] + 0).toPrecision(15))),
    ];
  });
  rows.push(['', 'Sum, which must not be negative', markup`<strong>${figure(total)}</strong>`]);
  return markup`<div class="unwound"><h3>The cycle, unwound to constraints</h3>${dataTable(['Line', 'Bound', 'Weight'], rows, 'rlr')}</div>`;
}

function ruleSentences({ waits, delays }: DispatchRules): Content[] {
  return [
    ...waits.map(
      ({ event, until, after, atMost }) =>
        markup`<li class="wait"><strong>${event}</strong> waits for "${until}", but no longer than ${figure(atMost)} after "${after}"</li>`,
    ),
    ...delays.map(
      ({ event, after, atLeast }) =>
        markup`<li><strong>${event}</strong> comes ${atLeast === 0 ? 'no sooner than' : `at least ${figure(atLeast)} after`} "${after}"</li>`,
    ),
  ];
}
