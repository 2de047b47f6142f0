/** Minutes of a day, from and to. */
export type Period = readonly [from: number, to: number];

/** When work is done. Each day's periods are in order, and do not overlap. */
export interface Calendar {
  /** Seven days, Monday first. */
  readonly week: readonly (readonly Period[])[];
  /** Days that differ from the week, by date, as in `2026-04-03`. A holiday has no periods. */
  readonly exceptions: Readonly<Record<string, readonly Period[]>>;
}

export const DAY_MINUTES = 24 * 60;
export const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'];

export const ROUND_THE_CLOCK: Calendar = {
  week: WEEKDAYS.map(() => [[0, DAY_MINUTES]]),
  exceptions: {},
};

/** The name of the built-in calendar that never stops. */
export const ELAPSED = 'elapsed';

/** Whether work counts in working time, given the name of its own calendar, if it has one, and the plan's calendar. */
export function isInWorkingTime(name: string | undefined, planCalendar: Calendar | undefined): boolean {
  return name === undefined ? planCalendar !== undefined : name !== ELAPSED;
}

/** The calendar of a given name: one of `calendars`, or the built-in `elapsed`. Undefined if there is none. */
export function calendarNamed(
  name: string,
  calendars: Readonly<Record<string, Calendar>> = {},
): Calendar | undefined {
  if (name === ELAPSED) return ROUND_THE_CLOCK;
  return Object.hasOwn(calendars, name) ? calendars[name] : undefined;
}

export function minutesIn(periods: readonly Period[]): number {
  return periods.reduce((sum, [from, to]) => sum + to - from, 0);
}

/** The length of a working day: the commonest in the week, and of those the longest. */
export function dayMinutes({ week }: Calendar): number {
  const lengths = week.map(minutesIn).filter((minutes) => minutes > 0);
  const count = (minutes: number): number => lengths.filter((length) => length === minutes).length;
  return lengths.sort((a, b) => count(b) - count(a) || b - a)[0];
}

export function weekMinutes({ week }: Calendar): number {
  return minutesIn(week.flat());
}
