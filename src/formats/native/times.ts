import { datesOf, type Side, type TimeScale } from '../../plan/dates/dates.js';
import { parseLocalTime } from '../../plan/dates/local-time.js';
import { nanosecondsIn } from '../../plan/dates/units.js';
import { parseDuration, type parseNumber } from '../numbers.js';
import { quoted, refuse } from '../refuse.js';

export type ParseTime = typeof parseNumber;

/** Reads a plan's times into its unit. */
export interface Times {
  /** A length of time. */
  readonly duration: ParseTime;
  /** A time since the origin, which may be a date. A date alone is that day's start or its finish. */
  readonly moment: (side: Side) => ParseTime;
  readonly isDated: boolean;
}

const LIKE_A_DATE = /^(\d{4}-\d|\d\d?[/.]\d\d?[/.]\d{2,4})/;
const DATE_ADVICE = 'write it as in 2026-03-02T08:00, in local time with no zone';

export function isDateOrClock(text: string): boolean {
  return LIKE_A_DATE.test(text) || parseLocalTime(text) !== undefined;
}

export function timesOf(scale: TimeScale): Times {
  const dates = datesOf(scale);
  const duration: ParseTime = (text, what, line) =>
    parseDuration(text, scale.unit, what, line, scale.calendar);
  const moment =
    (side: Side): ParseTime =>
    (text, what, line) => {
      if (!(dates ? isDateOrClock(text) : LIKE_A_DATE.test(text))) return duration(text, what, line);
      const subject = `${what} is ${quoted(text)}`;
      const local = parseLocalTime(text) ?? refuse(`${subject}, which is not a date; ${DATE_ADVICE}`, line);
      if (dates && (dates.hasDays || local.day === undefined)) return dates.timeOf(local, side);
      return refuse(
        `${subject}, but the plan has no start date; give it one, as in "start: 2026-03-02"`,
        line,
      );
    };
  return { duration, moment, isDated: dates !== undefined };
}

/** Refuses a `start` that cannot date the plan's times. */
export function checkStart({ start, unit, calendar }: TimeScale, line?: number): void {
  if (start === undefined) return;
  const local =
    parseLocalTime(start) ?? refuse(`"start" is ${quoted(start)}, which is not a date; ${DATE_ADVICE}`, line);
  if (!nanosecondsIn(unit))
    refuse('a plan with a "start" needs a unit of time; set "unit" to s, min, h, d or w', line);
  if (calendar && local.day === undefined)
    refuse('with a calendar, "start" needs a date as well as a time', line);
}
