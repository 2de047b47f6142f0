import type { Plan } from '../../plan/plan.js';
import { type Markup, markup } from '../../report/charts/markup.js';
import { legend } from '../../report/charts/row-chart.js';
import { meaningOf } from '../../report/text/conflict-text.js';
import type { NetworkLayout } from '../worker/network-layout.js';
import { arrow, boxText, outline, sampleEdge } from './geometry.js';

/** About what a laptop leaves for the drawing. */
const SCREEN_HEIGHT = 620;

export function drawNetwork(plan: Plan, layout: NetworkLayout, conflict: readonly string[]): Markup {
  const { width, height } = layout;
  const zoom = Math.min(1.15, Math.max(0.9, SCREEN_HEIGHT / height));
  const observed = new Set(plan.constraints.flatMap(({ contingent, to }) => (contingent ? to : [])));
  const edges = layout.edges.map(({ constraint, points, label }) => {
    const { name, contingent, line } = constraint;
    const kind = contingent ? 'link' : label ? 'requirement' : 'ordering';
    const conflicts = conflict.includes(name);
    return markup`<g class="edge ${kind}${conflicts && ' conflict'}"${line !== undefined && markup` data-line="${line}"`}>
      <title>${name}: ${meaningOf(constraint, plan.unit)}</title>
      ${arrow(points)}${label && [outline(label, 3), boxText({ ...label, text: `${conflicts ? '✗ ' : ''}${label.text}` })]}</g>`;
  });
  const nodes = layout.nodes.map((node) => {
    const isObserved = observed.has(node.event);
    return markup`<g class="node${isObserved && ' observed'}"><title>${node.event}</title>${outline(node, isObserved ? 2 : 12)}${boxText(node)}</g>`;
  });
  const sample = { text: '', x: 14, y: 0, width: 24, height: 13 };
  return markup`${legend([
    [sampleEdge('requirement'), 'requirement'],
    [sampleEdge('link'), 'link: nature decides'],
    layout.edges.some(({ label }) => !label) && [sampleEdge('ordering'), 'comes after'],
    conflict.length > 0 && [sampleEdge('conflict'), '✗ in the conflict'],
    [markup`<g class="node">${outline(sample, 7)}</g>`, 'executed'],
    [markup`<g class="node observed">${outline(sample, 1)}</g>`, 'observed'],
  ])}<div class="drawing"><svg role="img" aria-label="The plan's network" viewBox="0 0 ${width} ${height}" style="max-width:${width * zoom}px;min-width:${width * 0.7}px">${edges}${nodes}</svg></div>`;
}
