import type { Plan } from '../../plan/plan.js';
import { counted, exact, grouped, listed } from '../../plan/words.js';
import { type Content, dataTable, headline, markup, note } from '../../report/charts/markup.js';
import { leftOut } from '../../report/html/verdict.js';
import { ENDINGS } from '../../report/text/steps-text.js';
import { lineButton } from '../views/fields.js';
import type { Slide } from '../worker/walkthrough.js';
import { drawDistanceGraph, weightText } from './distance-graph.js';

const MOST_ROWS = 30;
const MOST_NAMED = 6;
const MOST_DRAWN = { nodes: 26, edges: 160 };

function some(names: readonly string[]): string {
  return listed(names.length > MOST_NAMED ? [...names.slice(0, MOST_NAMED), 'others'] : names);
}

export function slideCaption({ constraints }: Plan, slide: Slide): Content {
  const { phase, edges, ready, nodeCount, edgeCount, unwound } = slide;
  const say = (title: string, text: string): Content =>
    markup`<p><strong>${title}</strong></p><p>${text}</p>`;
  const count = (role: string): number => edges.filter((edge) => edge.role === role).length;
  const [node, ...others] = ready;

  if (unwound) {
    const names = new Set(unwound.terms.map(({ constraint }) => `"${constraints[constraint].name}"`));
    const sum = `It unwinds to bounds of ${some([...names])}, which add up to ${exact(unwound.total)}.`;
    return [
      headline(false, 'Not controllable'),
      markup`<p>${ENDINGS[unwound.found].replace(/:$/, '.')} ${sum}</p>`,
    ];
  }
  if (phase === 'verdict')
    return headline(true, 'Controllable', 'Every node is eliminated, with no negative cycle.');
  if (phase === 'graph') {
    return say(
      `The distance graph: ${counted(nodeCount, 'node')}, ${counted(edgeCount, 'edge')}`,
      'An edge X → Y of weight w says that Y is at most w after X. A node such as A+5 is the earliest end of a link, ' +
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
    'Each edge in is joined with each edge out, adding their weights. Between two nodes only the tightest edges stay.',
  );
}

export function slideBody(plan: Plan, slide: Slide): Content {
  const { nodes, nodeCount, edges, phase, unwound } = slide;
  const told = edges.filter(({ role }) => role !== 'other' || phase === 'graph');
  const rows = told
    .slice(0, MOST_ROWS)
    .map((edge): Content[] => [
      edge.role === 'other' ? '' : edge.role,
      `${edge.from} → ${edge.to}`,
      [edge.label && markup`<small>${edge.label.case}-case</small> `, weightText(edge)],
    ]);
  return [
    nodes.length > 0 &&
      nodes.length <= MOST_DRAWN.nodes &&
      edges.length <= MOST_DRAWN.edges &&
      drawDistanceGraph(slide),
    nodes.length < nodeCount &&
      note(`With ${counted(nodeCount, 'node')}, each step shows only the edges that it touches.`),
    markup`<div class="columns">${unwound && unwinding(plan, unwound)}<div class="edges">${
      rows.length > 0 && markup`<h4>Edges</h4>${dataTable(['Role', 'Edge', 'Weight'], rows, 'llr')}`
    }${leftOut(told.length, rows.length)}</div></div>`,
  ];
}

function unwinding({ constraints }: Plan, { terms, total }: NonNullable<Slide['unwound']>): Content {
  const rows = terms.slice(0, MOST_ROWS).map(({ constraint: index, bound, coefficient }): Content[] => {
    const constraint = constraints[index];
    const times = Math.abs(coefficient) === 1 ? '' : `${Math.abs(coefficient)} × `;
    return [
      lineButton(constraint),
      markup`${coefficient < 0 ? 'minus' : 'plus'} ${times}the ${bound} of <strong>${constraint.name}</strong>`,
      exact(coefficient * constraint[bound] + 0),
    ];
  });
  if (terms.length > rows.length) rows.push(['', `and ${grouped(terms.length - rows.length)} more`, '']);
  rows.push(['', 'Sum, which must not be negative', markup`<strong>${exact(total)}</strong>`]);
  return markup`<div class="unwound"><h4>The cycle, unwound to constraints</h4>${dataTable(['Line', 'Bound', 'Weight'], rows, 'rlr')}</div>`;
}
