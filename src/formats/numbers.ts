// Reads the numbers, durations and dates of a plan from text. Durations and dates come out in the plan's unit.

import { LIMITS } from '../base/limits.js';
import { type Calendar, calendarNamed } from '../plan/dates/calendar.js';
import { datesOf, type Side, type TimeScale } from '../plan/dates/dates.js';
import { isAmbiguousDate, parseLocalTime } from '../plan/dates/local-time.js';
import { nanosecondsIn } from '../plan/dates/units.js';
import { quoted, refuse } from './refuse.js';

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const PREFIXED = /^([+-]?)(0x[\da-f]+|0o[0-7]+)$/i;
const INFINITE = /^([+-]?)(?:\.?inf|infinity|∞)$/i;
const TERM = /((?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)\s*([a-zµμ]+)\s*/iy;
const FULL_WIDTH = /[＋－．０-９]/g;
const LONGEST_NUMBER = 400;

export const isTimeUnit = (unit: string): boolean => nanosecondsIn(unit) !== undefined;

/** Drops the noise that a product of doubles leaves in the last digits. */
export const withoutNoise = (value: number): number => Number(value.toPrecision(15));

/** Parses a plain number or an infinity. `what` names the value in an error. */
export function parseNumber(text: string, what: string, line?: number): number {
  return plainNumber(text, what, line) ?? refuseNumber(text, what, line);
}

/**
 * Parses a duration into the plan's `unit`. It may be a plain number, an infinity, or have its own units, as in
 * `90s` and `1h30m`. With a calendar, days and weeks mean working days and working weeks.
 */
export function parseDuration(
  text: string,
  unit: string | undefined,
  what: string,
  line?: number,
  calendar?: Calendar,
): number {
  const plain = plainNumber(text, what, line);
  if (plain !== undefined) return plain;
  const nanoseconds = nanosecondsOf(text.trim(), calendar) ?? refuseNumber(text, what, line);
  const perUnit = nanosecondsIn(unit, calendar);
  if (perUnit !== undefined) return withinLimit(withoutNoise(nanoseconds / perUnit), text, what, line);
  const refuseMissing =
    unit === undefined ? 'the plan has no unit' : `the plan's unit, ${quoted(unit)}, is not a time`;
  return refuse(`${what} is ${quoted(text)}, but ${refuseMissing}; set "unit" to ms, s, min, h or d`, line);
}

function plainNumber(text: string, what: string, line: number | undefined): number | undefined {
  if (DECIMAL.test(text)) return withinLimit(Number(text), text, what, line);
  if (text.length > LONGEST_NUMBER) return undefined;
  const tidied = text
    .trim()
    .replace(/^[−–]/, '-')
    .replace(FULL_WIDTH, (character) => character.normalize('NFKC'));
  if (tidied !== text) return plainNumber(tidied, what, line);
  const prefixed = PREFIXED.exec(text);
  if (prefixed) return withinLimit(Number(`${prefixed[1]}1`) * Number(prefixed[2]), text, what, line);
  const infinite = INFINITE.exec(text);
  return infinite ? (infinite[1] === '-' ? -Infinity : Infinity) : undefined;
}

function nanosecondsOf(text: string, calendar: Calendar | undefined): number | undefined {
  if (text.length > LONGEST_NUMBER) return undefined;
  let total = 0;
  let previous = Infinity;
  TERM.lastIndex = /^[+−–-]/.test(text) ? 1 : 0;
  do {
    const term = TERM.exec(text);
    const length = term && nanosecondsIn(term[2], calendar);
    if (!length || length >= previous) return undefined;
    total += Number(term[1]) * length;
    previous = length;
  } while (TERM.lastIndex < text.length);
  return /^[−–-]/.test(text) ? -total : total;
}

function withinLimit(value: number, text: string, what: string, line: number | undefined): number {
  if (Math.abs(value) <= LIMITS.number) return value;
  return refuse(`${what} is ${quoted(text)}, beyond the limit of ±${LIMITS.number.toExponential()}`, line);
}

function refuseNumber(text: string, what: string, line: number | undefined): never {
  let hint = '';
  if (/^\d+:\d\d(:\d\d)?$/.test(text)) hint = '; write a duration with its units, such as 1h30m or 1m30s';
  else if (/^[+-]?\d[\d.,' _\u00a0\u202f]*$/.test(text)) hint = '; write it as in 1234.5';
  return refuse(`${what} is ${quoted(text)}, which is not a number${hint}`, line);
}

/** Reads a fraction such as `0.1`, or a percentage such as `10%`. */
export function parseChance(text: string, what: string, line?: number): number {
  const [, percentage] = /^(.*?)\s*%$/.exec(text) ?? [];
  return percentage ? withoutNoise(parseNumber(percentage, what, line) / 100) : parseNumber(text, what, line);
}

export type ParseTime = typeof parseNumber;

/** Reads a plan's times into its unit. */
export interface Times {
  /** A length of time. */
  readonly duration: ParseTime;
  /**
   * Parses a time since the origin, which may be a date. A date with no clock time means the start or the finish of
   * that day, as `side` says.
   */
  readonly moment: (side: Side) => ParseTime;
  readonly isDated: boolean;
  /** The same, for what is counted in a named calendar. An unknown name is left for `constructPlan` to refuse. */
  readonly inCalendar: (name: string | undefined) => Times;
}

const LIKE_A_DATE =
  /^(\d{4}[-/]\d|(\p{L}{3} )?\d\d?[-/.]\d\d?[-/.]\d{2,4}|.{0,12}\p{L}{3}.{0,12}[-/ ]\d{4}\b)/u;

const isLikeDate = (text: string): boolean =>
  LIKE_A_DATE.test(text) || parseLocalTime(text)?.day !== undefined;

/** Says why text cannot be read as a date, and what to write. It follows the text in a message. */
export function whyNoDate(text: string): string {
  return isAmbiguousDate(text)
    ? 'which could have its day or its month first; write it as in 2026-04-03 or 3 Apr 2026'
    : 'which is not a date; write it as in 2026-03-02T08:00, in local time with no zone';
}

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
      if (!(dates ? isDateOrClock(text) : isLikeDate(text))) return duration(text, what, line);
      const subject = `${what} is ${quoted(text)}`;
      const local = parseLocalTime(text) ?? refuse(`${subject}, ${whyNoDate(text)}`, line);
      if (dates && (dates.hasDays || local.day === undefined)) return dates.timeOf(local, side);
      return refuse(
        `${subject}, but the plan has no start date; give it one, as in "start: 2026-03-02"`,
        line,
      );
    };
  const others = new Map<string, Times>();
  const inCalendar = (name: string | undefined): Times => {
    if (name === undefined) return times;
    if (!others.has(name))
      others.set(
        name,
        timesOf({ ...scale, calendar: calendarNamed(name, scale.calendars) ?? scale.calendar }),
      );
    return others.get(name)!;
  };
  const times = { duration, moment, isDated: dates !== undefined, inCalendar };
  return times;
}

/** Refuses a `start` that cannot date the plan's times. */
export function checkStart({ start, unit, calendar }: TimeScale, line?: number): void {
  if (start === undefined) return;
  const local = parseLocalTime(start) ?? refuse(`"start" is ${quoted(start)}, ${whyNoDate(start)}`, line);
  if (!nanosecondsIn(unit))
    refuse('a plan with a "start" needs a unit of time; set "unit" to s, min, h, d or w', line);
  if (calendar && local.day === undefined)
    refuse('with a calendar, "start" needs a date as well as a time', line);
}
