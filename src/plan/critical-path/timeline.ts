import { onceEach } from '../../base/once.js';
import { type Calendar, calendarNamed, DAY_MINUTES, ROUND_THE_CLOCK } from '../dates/calendar.js';
import { Dates, datesOf, type Side } from '../dates/dates.js';
import { type LocalTime, parseLocalTime } from '../dates/local-time.js';
import { nanosecondsIn } from '../dates/units.js';
import { WorkClock } from '../dates/work-clock.js';
import type { Plan } from '../plan.js';
import { toTicks, toUnits } from '../time.js';

/**
 * The axis on which the critical path is computed. A point on it is a "moment", and later moments are larger.
 *
 * In a plan of one calendar, a moment is a time in ticks. Where activities or lags have calendars of their own, it is
 * the real seconds since the plan's start, since the plan's own time cannot tell Saturday from Sunday.
 */
export class Timeline {
  /** Whether moments are real time. */
  readonly isReal: boolean;
  private readonly start: LocalTime;
  /** The dates of moments, and those of the plan's times. */
  private readonly dates: Dates | undefined;
  private readonly planDates: Dates | undefined;
  private readonly clocks = onceEach((name?: string) => sharedClock(this.calendarOf(name), this.start));
  private readonly seconds = onceEach(
    (name?: string) => nanosecondsIn(this.plan.unit, this.calendarOf(name))! / 1e9,
  );

  constructor(private readonly plan: Plan) {
    this.start = parseLocalTime(plan.start ?? '') ?? {};
    this.isReal = usesOtherCalendars(plan);
    this.planDates = datesOf(plan);
    this.dates = this.isReal ? new Dates(this.start, 1 / 60, ROUND_THE_CLOCK) : this.planDates;
  }

  /** The clock of a named calendar, or of the plan's own. Null where moments are working time already. */
  clockOf(calendar?: string): WorkClock | null {
    return this.isReal ? this.clocks(calendar) : null;
  }

  /** The seconds in one of the plan's units, where a day or a week is that of `calendar`. */
  secondsPerUnit(calendar?: string): number {
    return this.seconds(calendar);
  }

  /** Converts a length in the plan's unit to the working time that a clock counts. */
  lengthOf(units: number, calendar?: string): number {
    if (!this.isReal) return toTicks(units, this.plan.tick);
    const seconds = units * this.secondsPerUnit(calendar);
    // A third of an hour has no exact decimal, and the least excess would carry work over a weekend.
    return this.countsWholeSeconds ? Math.round(seconds) : seconds;
  }

  get countsWholeSeconds(): boolean {
    return this.isReal && this.secondsPerUnit() >= 60;
  }

  /** The working time between two moments, in the plan's unit, where a day or a week is that of `calendar`. */
  between(from: number, to: number, calendar?: string): number {
    const clock = this.clockOf(calendar);
    if (!clock) return toUnits(to - from, this.plan.tick);
    return Number(((clock.workedBy(to) - clock.workedBy(from)) / this.secondsPerUnit(calendar)).toFixed(6));
  }

  /** A moment as the plan's time, in ticks. All of a weekend has the same time, if the plan's calendar rests then. */
  ticksOf(moment: number): number {
    const clock = this.clockOf();
    return clock ? toTicks(clock.workedBy(moment) / this.secondsPerUnit(), this.plan.tick) : moment;
  }

  /** A moment as the plan's time, in its unit. */
  timeOf(moment: number): number {
    return toUnits(this.ticksOf(moment), this.plan.tick);
  }

  /** The moment of a time in the plan's unit. If `date` falls at that time, it says exactly which moment is meant. */
  momentOf(time: number, side: Side, date?: string): number {
    const clock = this.clockOf();
    const worked = this.lengthOf(time);
    if (!clock) return worked;
    const local = this.planDates!.givenDate(date, time, side);
    if (local) return this.momentOfDate(local, side);
    return side === 'start' ? clock.startAt(worked) : clock.finishAt(worked);
  }

  /** The moment of a date, in a plan that has a `start`. */
  momentOfDate(date: LocalTime, side: Side = 'start'): number {
    const time = this.dates!.timeOf(date, side);
    return this.isReal ? time : toTicks(time, this.plan.tick);
  }

  /** The date of a moment, or undefined in a plan with no `start`. Real time has no need of `side`. */
  dateOf(moment: number, side: Side = 'finish'): string | undefined {
    if (!this.isReal) return this.dates?.dateOf(this.timeOf(moment), side);
    return this.dates!.dateOf(this.countsWholeSeconds ? 60 * Math.round(moment / 60) : moment, 'start');
  }

  /** The last moment that has a date, at the end of the year 9999. */
  get lastMoment(): number {
    return this.momentOfDate({ ...parseLocalTime('9999-12-01'), minute: DAY_MINUTES });
  }

  private calendarOf(name: string | undefined): Calendar {
    const { calendar = ROUND_THE_CLOCK, calendars } = this.plan;
    return name === undefined ? calendar : calendarNamed(name, calendars)!;
  }
}

/** The clock that was last made for each calendar. Reading and checking one plan makes several timelines. */
const lastClocks = new WeakMap<Calendar, { start: LocalTime; clock: WorkClock }>();

function sharedClock(calendar: Calendar, start: LocalTime): WorkClock {
  const last = lastClocks.get(calendar);
  if (last && last.start.day === start.day && last.start.minute === start.minute) return last.clock;
  const clock = new WorkClock(calendar, start);
  lastClocks.set(calendar, { start, clock });
  return clock;
}

/** The constraints that are counted in a calendar whose hours differ from the plan's own. */
export function inOtherCalendars({ constraints, calendar, calendars }: Plan): Plan['constraints'] {
  const hoursOf = ({ week, exceptions }: Calendar): string =>
    JSON.stringify([week, Object.entries(exceptions).sort()]);
  const differs = new Map<string, boolean>();
  return constraints.filter(({ calendar: name }) => {
    if (name === undefined) return false;
    if (!differs.has(name))
      differs.set(name, hoursOf(calendarNamed(name, calendars)!) !== hoursOf(calendar ?? ROUND_THE_CLOCK));
    return differs.get(name);
  });
}

export const usesOtherCalendars = (plan: Plan): boolean => inOtherCalendars(plan).length > 0;
