import type { Plan } from '../../plan/plan.js';
import { type Content, markup, note } from '../../report/charts/markup.js';
import { legend } from '../../report/charts/chart.js';
import { meaningOf } from '../../report/text/conflict-text.js';
import type { NetworkLayout } from '../worker/graphs/network-layout.js';
import { arrow, nodeBox, routeLabel, sampleEdge, sampleNode } from './geometry.js';
import { viewport } from './viewport.js';

export function drawNetwork(plan: Plan, layout: NetworkLayout, conflict: readonly string[]): Content {
  const observed = new Set(plan.constraints.flatMap(({ contingent, to }) => (contingent ? to : [])));
  const edges = layout.routes.map(({ points, label }, at) => {
    const constraint = layout.constraints[at];
    const { name, contingent, line } = constraint;
    const kind = contingent ? 'link' : label ? 'requirement' : 'ordering';
    return markup`<g class="edge ${kind}${conflict.includes(name) && ' conflict'}"${line !== undefined && markup` data-line="${line}"`}>
      <title>${name}: ${meaningOf(constraint, plan.unit)}</title>${arrow(points)}${label && routeLabel(label, label.text)}</g>`;
  });
  const nodes = layout.nodes.map((node) => {
    const isObserved = observed.has(node.name);
    return markup`<g class="node${isObserved && ' observed'}"><title>${node.name}</title>${nodeBox(node, !isObserved)}</g>`;
  });
  return [
    legend([
      [sampleEdge('requirement'), 'requirement'],
      [sampleEdge('link'), 'link: nature decides'],
      layout.routes.some(({ label }) => !label) && [sampleEdge('ordering'), 'comes after'],
      conflict.length > 0 && [sampleEdge('conflict'), 'in the conflict'],
      [sampleNode(''), 'executed'],
      [sampleNode('observed', false), 'observed'],
    ]),
    layout.footnote && note(layout.footnote),
    viewport("The plan's network", layout, [edges, nodes]),
  ];
}
