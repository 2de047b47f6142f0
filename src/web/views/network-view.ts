import { counted, grouped } from '../../base/words.js';
import type { Plan } from '../../plan/plan.js';
import { legend } from '../../report/charts/chart.js';
import { type Content, dataTable, markup, note } from '../../report/charts/markup.js';
import { constraintList } from '../../report/html/verdict.js';
import { meaningOf } from '../../report/text/conflict-text.js';
import { arrow, nodeBox, routeLabel, sampleEdge, sampleNode } from '../draw/geometry.js';
import { viewport } from '../draw/viewport.js';
import type { NetworkLayout } from '../worker/graphs/network-layout.js';
import { lineButton } from './fields.js';
import { glossary } from './glossary.js';
import { PlanView } from './view.js';

export class NetworkView extends PlanView {
  private layout: NetworkLayout | null | undefined;

  protected begin(): void {
    const { residual, conflict } = this.checked;
    const coming = this.background.ask('layOutNetwork', residual, conflict?.constraints ?? []);
    this.load(coming, (layout) => (this.layout = layout));
  }

  protected content(): Content {
    const { layout } = this;
    const { plan, residual, conflict } = this.checked;
    const names = conflict?.constraints ?? [];
    const tooLarge = `A drawing of all ${counted(plan.events.length, 'event')} would be hard to read`;
    return [
      layout
        ? [
            layout.scope === 'conflict' && note(`${tooLarge}, so this is the conflict alone.`),
            drawNetwork(residual, layout, names),
          ]
        : (this.problem ?? [note(`${tooLarge}, so here is a summary.`), summary(plan)]),
      names.length > 0 &&
        markup`<div class="members"><h3>The conflict</h3>${constraintList(residual, names, lineButton)}</div>`,
      glossary('event', 'uncertain duration', 'requirement', 'dispatcher', 'controllable', 'conflict'),
    ];
  }
}

function summary({ events, constraints }: Plan): Content {
  const links = constraints.filter(({ contingent }) => contingent).length;
  const orderings = constraints.filter(({ kind }) => kind === 'after' || kind === 'origin').length;
  const counts = {
    'Events that the dispatcher executes': events.length - links,
    'Uncertain durations, whose ends it observes': links,
    Requirements: constraints.length - links - orderings,
    'Orderings from "after" and "origin"': orderings,
  };
  const rows = Object.entries(counts).flatMap(([name, count]) => (count > 0 ? [[name, grouped(count)]] : []));
  return markup`<div class="summary">${dataTable(['In this plan', 'Count'], rows, 'lr')}</div>`;
}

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
      [sampleEdge('link'), 'uncertain duration'],
      layout.routes.some(({ label }) => !label) && [sampleEdge('ordering'), 'comes after'],
      conflict.length > 0 && [sampleEdge('conflict'), 'in the conflict'],
      [sampleNode(''), 'executed'],
      [sampleNode('observed', false), 'observed'],
    ]),
    layout.footnote && note(layout.footnote),
    viewport("The plan's network", layout, [edges, nodes]),
  ];
}
