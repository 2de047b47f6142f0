import { type Calendar, dayMinutes, weekMinutes } from './calendar.js';

export const MINUTE_NS = 60e9;
const DAY_NS = 86400e9;
const WEEK_NS = 604800e9;

const NANOSECONDS = new Map(
  Object.entries({
    'ns nanosecond nanoseconds': 1,
    'us µs μs microsecond microseconds': 1e3,
    'ms msec millisecond milliseconds': 1e6,
    's sec secs second seconds': 1e9,
    'm min mins minute minutes': MINUTE_NS,
    'h hr hrs hour hours': 3600e9,
    'd day days': DAY_NS,
    'w wk week weeks': WEEK_NS,
  }).flatMap(([names, length]) => names.split(' ').map((name) => [name, length] as const)),
);

/** The length of a unit, if it is one of time. Under a calendar, a day and a week are working ones. */
export function nanosecondsIn(unit: string | undefined, calendar?: Calendar): number | undefined {
  const length = NANOSECONDS.get(unit?.toLowerCase() ?? '');
  if (calendar && length === DAY_NS) return dayMinutes(calendar) * MINUTE_NS;
  return calendar && length === WEEK_NS ? weekMinutes(calendar) * MINUTE_NS : length;
}

/** Whether a unit is days or weeks. */
export const countsInDays = (unit: string | null | undefined): boolean =>
  (nanosecondsIn(unit ?? undefined) ?? 0) >= DAY_NS;
