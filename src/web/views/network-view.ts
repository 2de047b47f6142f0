import type { Plan } from '../../plan/plan.js';
import { counted, grouped } from '../../plan/words.js';
import { type Content, dataTable, markup, note } from '../../report/charts/markup.js';
import { constraintList } from '../../report/html/verdict.js';
import { Background } from '../background.js';
import { problemText, show } from '../dom.js';
import { drawNetwork } from '../draw/network.js';
import type { NetworkLayout } from '../worker/network-layout.js';
import { lineButton } from './fields.js';
import type { Checked, View } from './view.js';

export function networkView(panel: HTMLElement): View {
  const background = new Background();
  return {
    open(checked) {
      background
        .ask('layOutNetwork', checked.plan, checked.conflict?.constraints ?? [])
        .then((layout) => content(checked, layout), problemText)
        .then((drawn) => show(panel, drawn), reportError);
    },
  };
}

function content({ plan, conflict }: Checked, layout: NetworkLayout | null): Content {
  const names = conflict?.constraints ?? [];
  const members =
    conflict &&
    markup`<div class="members"><h4>The conflict</h4>${constraintList(plan, names, lineButton)}</div>`;
  const tooLarge = `A drawing of all ${counted(plan.events.length, 'event')} would be hard to read`;
  if (!layout) return [note(`${tooLarge}, so here is a summary.`), summary(plan), members];
  return [
    layout.scope === 'conflict' && note(`${tooLarge}, so this is the conflict alone.`),
    drawNetwork(plan, layout, names),
    members,
  ];
}

function summary({ events, constraints }: Plan): Content {
  const links = constraints.filter(({ contingent }) => contingent).length;
  const orderings = constraints.filter(({ kind }) => kind === 'after' || kind === 'origin').length;
  const counts = {
    'Events that the dispatcher executes': events.length - links,
    'Links, whose ends it observes': links,
    Requirements: constraints.length - links - orderings,
    'Orderings from "after" and "origin"': orderings,
  };
  const rows = Object.entries(counts).flatMap(([name, count]) => (count > 0 ? [[name, grouped(count)]] : []));
  return markup`<div class="summary">${dataTable(['In this plan', 'Count'], rows, 'lr')}</div>`;
}
