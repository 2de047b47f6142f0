// Converts between a plan's time and dates. A plan's time is the working time since its `start`, in its unit. Dates
// are local and have no zone. `timeOf` reads back what `dateOf` writes, to the minute, or to the second for a shorter
// unit.
import { onceEach } from '../../base/once.js';
import { type Calendar, DAY_MINUTES, minutesIn, type Period, ROUND_THE_CLOCK } from './calendar.js';
import { clockText, dateText, type LocalTime, parseLocalTime } from './local-time.js';
import { MINUTE_NS, nanosecondsIn } from './units.js';

/** What gives a plan's numbers their dates. A plan and a draft are both one. */
export interface TimeScale {
  readonly unit?: string;
  readonly start?: string;
  readonly calendar?: Calendar;
  /**
   * Further calendars, by name, for activities and lags. `elapsed` is built in, and works every hour of every day. To
   * use one that differs from the plan's own, the plan needs a `unit` of time and a `start` with a date.
   */
  readonly calendars?: Readonly<Record<string, Calendar>>;
}

/**
 * Which date an instant of working time is given. Friday at 17:00 and Monday at 08:00 can be the same instant. A
 * finish takes the first, and a start the second.
 */
export type Side = 'start' | 'finish';

/** The 5th of January 1970 was a Monday. */
const FIRST_MONDAY = 4;
/** The years 1000 to 9999. */
const FIRST_DAY = -354_285;
const LAST_DAY = 2_932_896;
const DECIMALS = 6;

/** Undefined for a plan with no `start`. */
export function datesOf({ unit, start, calendar }: TimeScale): Dates | undefined {
  const origin = start === undefined ? undefined : parseLocalTime(start);
  const length = nanosecondsIn(unit, calendar);
  return origin && length ? new Dates(origin, length / MINUTE_NS, calendar ?? ROUND_THE_CLOCK) : undefined;
}

/** Converts between the plan's time, which is working time since its start, and dates. */
export class Dates {
  private readonly exceptions: Map<number, readonly Period[]>;
  /** The days of the exceptions, in order. `addedBefore[i]` is the working minutes that the first i of them add. */
  private readonly unusualDays: number[];
  private readonly addedBefore = [0];
  private readonly weekBefore = [0];
  private readonly zero: number;
  /** A large result names each day many times. */
  private readonly dayText = onceEach((day: number) => `${dateText(day)}T`);

  constructor(
    private readonly origin: LocalTime,
    private readonly unitMinutes: number,
    private readonly calendar: Calendar,
  ) {
    const listed = Object.entries(calendar.exceptions);
    this.exceptions = new Map(listed.map(([date, periods]) => [parseLocalTime(date)!.day!, periods]));
    this.unusualDays = [...this.exceptions.keys()].sort((a, b) => a - b);
    for (const periods of calendar.week) this.weekBefore.push(this.weekBefore.at(-1)! + minutesIn(periods));
    for (const day of this.unusualDays) {
      const added = minutesIn(this.periodsOn(day)) - minutesIn(calendar.week[weekdayOf(day)]);
      this.addedBefore.push(this.addedBefore.at(-1)! + added);
    }
    this.zero = this.workedBy(origin.day ?? 0, origin.minute ?? 0);
  }

  /** False where the start is only a clock time. */
  get hasDays(): boolean {
    return this.origin.day !== undefined;
  }

  /**
   * The plan's time at a date. A date with no clock time means that day's start or its finish, by `side`. A clock
   * time with no date means its first occurrence from the plan's start.
   */
  timeOf({ day, minute }: LocalTime, side: Side = 'start'): number {
    const at = minute ?? (side === 'start' ? 0 : DAY_MINUTES);
    const on = day ?? (this.origin.day ?? 0) + (at < (this.origin.minute ?? 0) ? 1 : 0);
    return Number(((this.workedBy(on, at) - this.zero) / this.unitMinutes).toFixed(DECIMALS));
  }

  /** `2026-03-02T08:00`. Where the start is only a clock time, `08:00`, and on later days `08:00+1d`. */
  dateOf(time: number, side: Side = 'finish'): string {
    const { day, minute } = this.localTimeOf(time, side);
    if (!this.hasDays) return clockText(minute) + (day === 0 ? '' : `${day > 0 ? '+' : ''}${day}d`);
    return this.dayText(day) + clockText(minute);
  }

  localTimeOf(time: number, side: Side): Required<LocalTime> {
    const perMinute = this.unitMinutes < 1 ? 60 : 1;
    const worked = Math.round((this.zero + time * this.unitMinutes) * perMinute) / perMinute;
    // Time 0 is always dated as a start, or it would fall on the working day before the plan.
    const finishes = side === 'finish' && worked !== this.zero;
    const reaches = (minutes: number): boolean => (finishes ? minutes >= worked : minutes > worked);
    const day = firstNear(this.guessDay(worked), (day) => reaches(this.workedBefore(day + 1)));
    const minute = Math.max(0, Math.min(DAY_MINUTES, this.minuteOn(day, worked, reaches)));
    return minute === DAY_MINUTES ? { day: day + 1, minute: 0 } : { day, minute };
  }

  /** Reads the date that a time was given as. It is undefined if that date does not fall at the time. */
  givenDate(date: string | undefined, time: number, side: Side): LocalTime | undefined {
    const local = parseLocalTime(date ?? '');
    // A time may have been rounded either way.
    return local && Math.abs(this.timeOf(local, side) - time) < 1.5 * 10 ** -DECIMALS ? local : undefined;
  }

  /** The date of a finish, rounded up to the minute or second. Read back as a deadline, it is `time` or later. */
  dateNotBefore(time: number): string {
    const step = (this.unitMinutes < 1 ? 1 / 60 : 1) / this.unitMinutes;
    const offset = (this.zero % 1) / this.unitMinutes;
    // `timeOf` rounds to its last decimal, so a date that falls short by less than half of that still reads as `time`.
    const least = time - 0.49 * 10 ** -DECIMALS;
    return this.dateOf(Math.ceil((least + offset) / step) * step - offset);
  }

  periodsOn(day: number): readonly Period[] {
    return this.exceptions.get(day) ?? this.calendar.week[weekdayOf(day)];
  }

  /** The minute of a day at which this many working minutes have passed, in the first period whose end `reaches` that. */
  private minuteOn(day: number, worked: number, reaches: (minutes: number) => boolean): number {
    let passed = this.workedBefore(day);
    for (const period of this.periodsOn(day)) {
      const length = period[1] - period[0];
      if (reaches(passed + length)) return period[0] + worked - passed;
      passed += length;
    }
    return worked - this.workedBefore(day);
  }

  /** About the day on which this many working minutes have passed. */
  private guessDay(worked: number): number {
    return (this.origin.day ?? 0) + Math.floor((7 * (worked - this.zero)) / this.weekBefore[7]);
  }

  /** The working minutes from the first Monday of 1970. */
  private workedBy(day: number, minute: number): number {
    let worked = this.workedBefore(day);
    for (const [from, to] of this.periodsOn(day)) worked += Math.max(0, Math.min(to, minute) - from);
    return worked;
  }

  /** The same, up to the start of a day. */
  private workedBefore(day: number): number {
    const { unusualDays, weekBefore } = this;
    const weeks = Math.floor((day - FIRST_MONDAY) / 7);
    const passed =
      unusualDays.length && firstWhere(0, unusualDays.length, (index) => unusualDays[index] >= day);
    return weeks * weekBefore[7] + weekBefore[weekdayOf(day)] + this.addedBefore[passed];
  }
}

/** Monday is 0. */
export function weekdayOf(day: number): number {
  return (((day - FIRST_MONDAY) % 7) + 7) % 7;
}

/** The first day for which something holds. The search spreads out from a guess, so a good guess makes it short. */
function firstNear(guess: number, holds: (day: number) => boolean): number {
  let low = guess > FIRST_DAY ? Math.min(guess, LAST_DAY) : FIRST_DAY;
  let high = low;
  for (let step = 1; high < LAST_DAY && !holds(high); step *= 2) {
    low = high + 1;
    high = Math.min(LAST_DAY, high + step);
  }
  for (let step = 1; low > FIRST_DAY && holds(low - 1); step *= 2) {
    high = low - 1;
    low = Math.max(FIRST_DAY, low - step);
  }
  return firstWhere(low, high, holds);
}

function firstWhere(low: number, high: number, holds: (value: number) => boolean): number {
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
