import { NONE } from '../../base/none.js';
import { once } from '../../base/once.js';
import { originOf, piecesOfWork } from '../activities.js';
import { asWritten } from '../as-written.js';
import { DAY_MINUTES } from '../dates/calendar.js';
import { parseLocalTime } from '../dates/local-time.js';
import type { Plan } from '../plan.js';
import { factsOf } from '../progress.js';
import { toTicks, toUnits } from '../time.js';
import { after } from './kernel.js';
import type { Timeline } from './timeline.js';

/** The present moment, and the moment of each event that has happened or is pinned. The other events have NaN. */
export function knownMoments(plan: Plan, timeline: Timeline): { now: number; known: Float64Array } {
  const { events, constraints, network, tick, dates } = plan;
  const facts = plan.progress && factsOf(plan);
  const starts = once(
    () => new Set(network.from.filter((_, index) => constraints[index].kind === 'activity')),
  );
  const calendarEnding = once(
    () => new Map(piecesOfWork(plan).map(({ index, end }) => [end, constraints[index].calendar])),
  );
  const momentOf = (ticks: number, event: number): number => {
    if (!timeline.isReal || Number.isNaN(ticks)) return ticks;
    const date = dates?.happened?.[events[event].replace(/\.done$/, '.end')];
    const side = starts().has(event) ? 'start' : 'finish';
    const moment = timeline.momentOf(toUnits(ticks, tick), side, date);
    if (side === 'start' || date === undefined || parseLocalTime(date)?.minute !== undefined) return moment;
    // A finish that is given as a day came when its calendar closed on that day, and not at midnight.
    const clock = timeline.clockOf(calendarEnding().get(event))!;
    const closing = clock.finishAt(clock.workedBy(moment));
    return closing > moment - 60 * DAY_MINUTES ? closing : moment;
  };
  const known = facts?.times.map(momentOf) ?? new Float64Array(events.length).fill(NaN);
  const origin = originOf(plan);
  if (origin !== NONE) known[origin] = 0;
  // An exact time from the origin that is marked `fixed` counts as known.
  constraints.forEach((constraint, index) => {
    const event = network.to[index];
    if (!constraint.fixed || network.from[index] !== origin || !Number.isNaN(known[event])) return;
    const { min, max, contingent, calendar } = asWritten(constraint);
    if (min !== max || contingent) return;
    known[event] =
      calendar === undefined
        ? momentOf(toTicks(min, tick), event)
        : after(timeline.clockOf(calendar), 0, timeline.lengthOf(min, calendar));
  });
  return {
    now:
      facts?.now || dates?.now ? timeline.momentOf(toUnits(facts?.now ?? 0, tick), 'start', dates?.now) : 0,
    known,
  };
}
