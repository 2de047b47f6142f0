import { type Calendar, weekMinutes } from '../../plan/dates/calendar.js';
import { type Dates, datesOf, type Side, type TimeScale } from '../../plan/dates/dates.js';
import { dateText } from '../../plan/dates/local-time.js';
import { quoted, refuse } from '../refuse.js';
import { calendarKeys, hasWork, trimmed } from './calendars.js';
import { dayOf, localTimeOf, momentText } from './moments.js';
import type { Remarks, Voice } from './remarks.js';
import type { Moment, NamedCalendar, Schedule } from './schedule.js';

const PER_HOUR = 1e6;

/** Hours to six decimals, rounded down, so that rounding alone never misses a date. */
const hoursIn = (minutes: number): number => Math.floor((minutes / 60) * PER_HOUR + 1e-3) / PER_HOUR;

export const sum = (a: number, b: number): number => Math.round((a + b) * PER_HOUR) / PER_HOUR;

/** Puts a schedule's dates and durations in working hours since its origin, in the one calendar that a plan has. */
export class WorkingTime {
  readonly scale: Required<TimeScale>;
  readonly dates: Dates;
  private readonly keyOf: (calendar: NamedCalendar) => string;
  readonly main: NamedCalendar;
  private readonly warnings: Remarks;
  private readonly sentences = new Map<string, (some: string) => string>();

  constructor(schedule: Schedule, origin: Moment, { warnings, notes }: Voice) {
    const firstDay = dateText(dayOf(origin));
    this.warnings = warnings;
    this.keyOf = calendarKeys(firstDay);
    this.main = this.commonest(schedule);
    if (!hasWork(this.main)) refuse(`the calendar ${quoted(this.main.name)} has no working time in its week`);
    if (this.main !== schedule.calendar) {
      const names = [this.main, schedule.calendar].map(({ name }) => quoted(name));
      notes.say(`more tasks use the calendar ${names[0]} than the project's own, ${names[1]}`);
    }
    const { week, exceptions }: Calendar = trimmed(this.main, firstDay);
    this.scale = { unit: 'h', start: momentText(origin), calendar: { week, exceptions } };
    this.dates = datesOf(this.scale)!;
  }

  /** Rounded down. */
  timeOf(moment: Moment, lag = 0): number {
    return hoursIn(this.minutesTo(moment) + lag);
  }

  /** Rounded up. */
  latestTimeOf(moment: Moment): number {
    return 0 - hoursIn(-this.minutesTo(moment));
  }

  /** Whether a date is written as the start of work or as its finish. */
  sideOf(moment: Moment): Side {
    const finish = this.dates.dateOf(this.timeOf(moment), 'finish');
    const start = this.dates.dateOf(this.timeOf(moment), 'start');
    const day = dateText(dayOf(moment));
    return finish === momentText(moment) || (finish.startsWith(day) && !start.startsWith(day))
      ? 'finish'
      : 'start';
  }

  /** Time in another calendar becomes the same share of a week in ours. */
  lengthOf(minutes: number, calendar: NamedCalendar, task: string): number {
    if (minutes === 0 || this.keyOf(calendar) === this.keyOf(this.main)) return hoursIn(minutes);
    const ratio = hasWork(calendar) ? weekMinutes(this.main) / weekMinutes(calendar) : 1;
    const text =
      `a plan has one calendar, ${quoted(this.main.name)}, so ${quoted(calendar.name)} is not honoured` +
      (ratio === 1 ? '' : ', and its durations and lags are only scaled to the same share of a week');
    if (!this.sentences.has(text)) this.sentences.set(text, (some) => `${text}: ${some}`);
    this.warnings.add(this.sentences.get(text)!, task);
    return hoursIn(Math.round(minutes * ratio));
  }

  private minutesTo(moment: Moment): number {
    return Math.round(60 * this.dates.timeOf(localTimeOf(moment)));
  }

  /** The project's own, unless more of the unfinished work has another. */
  private commonest({ calendar: own, tasks }: Schedule): NamedCalendar {
    const votes = new Map([[this.keyOf(own), { calendar: own, count: 0 }]]);
    const summaries = new Set(tasks.map(({ parent }) => parent));
    for (const { key: task, calendar, duration } of tasks) {
      if (duration === 0 || summaries.has(task) || !hasWork(calendar)) continue;
      const key = this.keyOf(calendar);
      (votes.get(key) ?? votes.set(key, { calendar, count: 0 }).get(key)!).count++;
    }
    return [...votes.values()].reduce((best, vote) => (vote.count > best.count ? vote : best)).calendar;
  }
}
