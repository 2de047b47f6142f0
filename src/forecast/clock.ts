import { ROUND_THE_CLOCK } from '../plan/dates/calendar.js';
import { Dates, datesOf, type Side } from '../plan/dates/dates.js';
import { parseLocalTime } from '../plan/dates/local-time.js';
import { nanosecondsIn } from '../plan/dates/units.js';
import { WorkClock } from '../plan/dates/work-clock.js';
import { toTicks, toUnits } from '../plan/time.js';
import type { TallyLabels } from '../simulate/statistics/tally-labels.js';

/** Reads the moments of the critical path. Unlike a `Timeline` it needs no plan, so it serves merged shards too. */
export interface Clock {
  /** The time in the plan's own calendar, in ticks. */
  readonly ticksOf: (moment: number) => number;
  /** Undefined in a plan with no `start`. */
  readonly dateOf: (moment: number, side?: Side) => string | undefined;
  /** The date of a finish, rounded up, so that as a deadline it has the chance that it stands for. */
  readonly dateNotBefore: (moment: number) => string | undefined;
}

export function clockOf({ legend, isElapsed }: { legend: TallyLabels; isElapsed: boolean }): Clock {
  const { tick, scale = {} } = legend;
  const dating = (dates: Dates | undefined, timeOf: (moment: number) => number): Omit<Clock, 'ticksOf'> => ({
    dateOf: (moment, side) => dates?.dateOf(timeOf(moment), side),
    dateNotBefore: (moment) => dates?.dateNotBefore(timeOf(moment)),
  });
  if (!isElapsed)
    return { ticksOf: (ticks) => ticks, ...dating(datesOf(scale), (ticks) => toUnits(ticks, tick)) };
  const { unit, calendar = ROUND_THE_CLOCK } = scale;
  const start = parseLocalTime(scale.start!)!;
  const work = new WorkClock(calendar, start);
  const secondsPerUnit = nanosecondsIn(unit, calendar)! / 1e9;
  const secondsPerStep = secondsPerUnit < 60 ? 1 : 60;
  const dates = new Dates(start, secondsPerStep / 60, ROUND_THE_CLOCK);
  return {
    ticksOf: (seconds) => toTicks(work.workedBy(seconds) / secondsPerUnit, tick),
    ...dating(dates, (seconds) => seconds / secondsPerStep),
  };
}
