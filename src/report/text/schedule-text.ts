import { counted, exact, withUnit } from '../../base/words.js';
import type { Conflict } from '../../explain/conflict.js';
import type { Answer } from '../../pipeline/check-ordered.js';
import type { ScheduleResult } from '../../pipeline/schedule.js';
import type { Plan } from '../../plan/plan.js';
import type { Ordering } from '../../search/schedule/add-orderings.js';
import { rateWords } from '../number-phrases.js';
import { conflictLines } from './conflict-text.js';
import { leftOut, paragraphs, printable, type Style, table } from './layout.js';

const MOST_ORDERINGS = 20;

/** What `schedule` found, for a terminal. */
export function scheduleLines(
  { plan, result: { orderings, conflict, makespan, odds } }: Answer<ScheduleResult>,
  force: boolean,
  style: Style,
): string[] {
  const isCertain = plan.stated.constraints.every(({ contingent }) => !contingent);
  const time = printable(
    withUnit(isCertain ? exact(makespan ?? 0) : exact(Number(makespan?.toPrecision(3))), plan.unit),
  );
  const length =
    makespan === null
      ? []
      : [isCertain ? `The plan takes ${time}.` : `The plan takes about ${time} on average.`];
  if (!conflict) {
    const verdict = `${style.green(style.bold('scheduled:'))} ${promise(plan, orderings.length)}`;
    return paragraphs([[verdict], orderingLines(orderings, style), length]);
  }
  const chance =
    odds === null ? '' : `, and ${rateWords(odds, true, 0)} of a small sample of simulated runs succeeded`;
  const keep = `${counted(orderings.length, 'ordering keeps', 'orderings keep')} it within capacity${chance}:`;
  return paragraphs([
    conflictLines(plan, conflict, style),
    force ? [orderings.length > 0 ? keep : 'It needs no orderings to stay within capacity.'] : [],
    orderingLines(orderings, style),
    force ? [] : [hint(conflict)],
  ]);
}

function promise({ resources = {}, ignoresResources }: Plan, added: number): string {
  if (added > 0)
    return `with ${counted(added, 'ordering')}, the plan is controllable and every run is within capacity`;
  if (Object.keys(resources).length === 0) return 'the plan is controllable, and has no resources to share';
  if (ignoresResources) return 'the plan is controllable, and its resources are ignored';
  return 'the plan is controllable, and its own orderings keep every run within capacity';
}

function hint({ shortage }: Conflict): string {
  return `${shortage ? '' : 'More of a resource would not remove this conflict. '}Add --force to get the orderings that succeed most often.`;
}

function orderingLines(orderings: readonly Ordering[], style: Style): string[] {
  const shown = orderings.length > MOST_ORDERINGS ? orderings.slice(0, MOST_ORDERINGS - 5) : orderings;
  const rows = shown.map(({ before, after, resource }) => [
    style.dim(printable(resource)),
    `${style.bold(printable(before))} before ${style.bold(printable(after))}`,
  ]);
  return [...table(rows), ...leftOut(orderings.length - shown.length, '  ', style)];
}

/** For a command that scheduled the plan on its way to another answer. */
export function addedOrderingsLines(orderings: readonly Ordering[] = []): string[] {
  if (orderings.length === 0) return [];
  return [
    `This answer assumes ${counted(orderings.length, 'ordering')} added to keep resources within capacity. "rehearse schedule" lists them.`,
  ];
}
