// Dates are local and have no zone, so they are counted as UTC, in which every day has 24 hours.
import { DAY_MINUTES, WEEKDAYS } from './calendar.js';

const TIME = String.raw`(?:(?:T|,?\s+(?:at )?)(?<time>\d.*))?$`;
const WEEKDAY = String.raw`^(?:(?<weekday>${WEEKDAYS.join('|')})[a-z]*\.?,? )?`;
const DAY = String.raw`(?<day>\d\d?)(?:st|nd|rd|th|\.)?`;
const MONTH = String.raw`(?<month>\p{L}{3,10})\.?`;
const YEAR = String.raw`(?<year>\d{4}|\d\d)`;
/** The spellings of a date. In the last, `day` and `month` may be the other way round. */
const DATES = [
  String.raw`(?<year>\d{4})[-/.年](?<month>\d\d?)[-/.月](?<day>\d\d?)日?`,
  String.raw`${DAY}[-/ ]?(?:de |of )?${MONTH},?[-/ ]?(?:de )?${YEAR}`,
  String.raw`${MONTH}[- ]${DAY},?[- ]${YEAR}`,
  String.raw`(?<day>\d\d?)(?<mark>[-/.])(?<month>\d\d?)\k<mark>${YEAR}`,
].map((date) => new RegExp(WEEKDAY + date + TIME, 'iu'));
/** How the months' names begin in English and the other western European languages. */
const MONTHS =
  'jan|ene|gen f[eé][bv] m[aä]r|mrz|maa|mrt a[pbv]r ma[yig]|mei jun|juin|giu jul|juil|lug aug|ago|ao[uû] se[pt] o[ckut]t nov d[eéi][cz]'
    .split(' ')
    .map((starts) => new RegExp(`^(${starts})`, 'i'));
const CLOCK = /^(\d\d?)(?::([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?|(?=\s?[ap]))(?:\s?([ap])\.?m\.?)?$/i;
const LONGEST_DATE = 60;
/** A year of two digits is in the last century from this one on, as in POSIX. */
const FIRST_SHORT_YEAR = 69;
const DAY_MS = DAY_MINUTES * 60_000;

/** A date, a clock time, or both. */
export interface LocalTime {
  /** Days since 1970. */
  readonly day?: number;
  /** Minutes since midnight. */
  readonly minute?: number;
}

/** Which comes first in a date such as `03/04/2026`. */
type DateOrder = 'day' | 'month';

/**
 * Reads a date, a clock time or both, such as `2026-03-02T08:00`, `20 Apr 2026`, `20/04/2026` or `5:30 PM`. It is
 * undefined for any other text, for the 30th of February, and for `03/04/2026`, which could be either of two dates.
 */
export function parseLocalTime(text: string): LocalTime | undefined {
  if (isAmbiguousDate(text)) return undefined;
  const minute = minuteOf(text);
  return minute === undefined ? (readDate(text, 'day') ?? readDate(text, 'month')) : { minute };
}

/** Whether a date could have its day or its month first. One with points, as in `03.04.2026`, has its day first. */
export function isAmbiguousDate(text: string): boolean {
  if (!/(?<![\d-])\d\d?[-/]\d\d?[-/]/.test(text)) return false;
  const [first, second] = [readDate(text, 'day'), readDate(text, 'month')];
  return first !== undefined && second !== undefined && first.day !== second.day;
}

/**
 * Makes a function that rewrites a date as in `2026-04-03`, and leaves other text alone. An ambiguous date takes the
 * order of day and month that the dates in `texts` show, if they agree. `texts` is called only for such a date.
 */
export function dateSettler(texts: () => Iterable<string>): (text: string) => string {
  let orders: DateOrder[] | undefined;
  const ordersShown = (): DateOrder[] => {
    const shown = new Set<DateOrder>();
    for (const text of texts()) {
      // An outline code such as 1.13.10 only looks like a date.
      if (/^\d+\.\d+\.\d\d$/.test(text)) continue;
      const isDayFirst = readDate(text, 'day') !== undefined;
      if (isDayFirst !== (readDate(text, 'month') !== undefined)) shown.add(isDayFirst ? 'day' : 'month');
    }
    return [...shown];
  };
  return (text) => {
    if (/^\d{4}-/.test(text) && !/m\.?$/i.test(text)) return text;
    const isOpen = isAmbiguousDate(text) && (orders ??= ordersShown()).length === 1;
    const { day, minute } = (isOpen ? readDate(text, orders![0]) : parseLocalTime(text)) ?? {};
    return day === undefined ? text : dateText(day) + (minute === undefined ? '' : `T${clockText(minute)}`);
  };
}

function readDate(text: string, order: DateOrder): LocalTime | undefined {
  if (text.length > LONGEST_DATE) return undefined;
  const parts: Partial<Record<string, string>> | undefined = DATES.find((date) => date.test(text))?.exec(
    text,
  )?.groups;
  if (!parts) return undefined;
  const { weekday, mark, time, year: digits = '' } = parts;
  const isSwapped = mark !== undefined && order === 'month';
  const name = (isSwapped ? parts.day : parts.month)!;
  const month = /\d/.test(name) ? Number(name) - 1 : MONTHS.findIndex((starts) => starts.test(name));
  const year = Number(digits) + (digits.length > 2 ? 0 : Number(digits) < FIRST_SHORT_YEAR ? 2000 : 1900);
  const utc = new Date(Date.UTC(year, month, Number(isSwapped ? parts.month : parts.day)));
  if (utc.getUTCFullYear() !== year || utc.getUTCMonth() !== month) return undefined;
  if (weekday && weekday.toLowerCase() !== WEEKDAYS[(utc.getUTCDay() + 6) % 7]) return undefined;
  const minute = time === undefined ? undefined : minuteOf(time);
  return time !== undefined && minute === undefined ? undefined : { day: utc.getTime() / DAY_MS, minute };
}

function minuteOf(text: string): number | undefined {
  const [, hours, minutes = 0, seconds = 0, half] = CLOCK.exec(text) ?? [];
  if (hours === undefined || (half && Number(hours) > 12)) return undefined;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const minute = 60 * hour + Number(minutes) + Number(seconds) / 60;
  return minute <= DAY_MINUTES ? minute : undefined;
}

/** `2026-03-02`. */
export function dateText(day: number): string {
  return new Date(day * DAY_MS).toISOString().split('T')[0];
}

/** `08:00`, or `08:00:30` where there are seconds. */
export function clockText(minute: number): string {
  const seconds = Math.round(60 * minute);
  const text = `${twoDigits(seconds / 3600)}:${twoDigits((seconds / 60) % 60)}`;
  return seconds % 60 === 0 ? text : `${text}:${twoDigits(seconds % 60)}`;
}

const twoDigits = (part: number): string => (part < 10 ? '0' : '') + Math.floor(part);
