import { DAY_MINUTES } from '../../plan/dates/calendar.js';
import { datesOf, type TimeScale } from '../../plan/dates/dates.js';
import { clockText, parseLocalTime } from '../../plan/dates/local-time.js';
import { MONTHS } from '../number-phrases.js';
import { type Axis, numberAxis, type Ticks } from './axes.js';
import { roundStep } from './scale.js';

const MONDAY = 4 * DAY_MINUTES;
const MINUTE_STEPS = [
  1,
  2,
  5,
  10,
  15,
  30,
  60,
  120,
  180,
  360,
  720,
  ...[1, 2, 7, 14].map((days) => days * DAY_MINUTES),
];

/** In dates or clock times where the plan has a start. `what` is `Finish` or `Time`. */
export function timeAxis(start: number, end: number, what: string, scale: TimeScale): Axis {
  const plain = numberAxis(start, end, scale.unit ? `${what}, in ${scale.unit}` : what);
  const hasDays = datesOf(scale)?.hasDays;
  if (hasDays === undefined) return plain;
  // Dates take a clock time alone to be on the first day that they count from.
  const dates = datesOf(hasDays ? scale : { ...scale, start: `1970-01-01T${scale.start}` })!;
  const [first, last] = [dates.dateOf(plain.from, 'start'), dates.dateOf(plain.to)];
  const [from, to] = [first, last].map((date) => {
    const { day = NaN, minute = 0 } = parseLocalTime(date) ?? {};
    return day * DAY_MINUTES + minute;
  });
  if (!(to - from >= 2)) return plain;
  const years = [...new Set([first, last].map((date) => date.slice(0, 4)))].join(' to ');
  const title = [what, hasDays && years, scale.calendar && 'working time only'].filter(Boolean).join(', ');
  // Friday's end and Monday's start are one instant of working time, so a working day is marked at its middle.
  const timeOf = (moment: number, isDay: boolean): number => {
    const day = Math.floor(moment / DAY_MINUTES);
    if (isDay && scale.calendar)
      return (dates.timeOf({ day }, 'start') + dates.timeOf({ day }, 'finish')) / 2;
    return dates.timeOf({ day, minute: moment - day * DAY_MINUTES });
  };
  const ticks = (count: number): Ticks => {
    const step = MINUTE_STEPS.find((minutes) => (to - from) / minutes <= count) ?? Infinity;
    const moments = step < Infinity ? roundMoments(from, to, step, hasDays) : roundMonths(from, to, count);
    const isWorked = (moment: number): boolean =>
      timeOf(moment, false) < timeOf(moment + (step < DAY_MINUTES ? 1 : step), false);
    return moments
      .filter(([moment]) => step === Infinity || isWorked(moment))
      .map(([moment, label]) => [timeOf(moment, step >= DAY_MINUTES), label] as const)
      .filter(([time]) => time >= plain.from && time <= plain.to);
  };
  return { ...plain, ticks: (count) => ({ ticks: ticks(count), title }) };
}

/** Moments are minutes since 1970. */
const dateAt = (moment: number): Date => new Date(moment * 60_000);

function multiples(step: number, from: number, to: number): number[] {
  const first = Math.floor(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, at) => (first + at) * step);
}

function roundMoments(from: number, to: number, step: number, hasDays: boolean): Ticks {
  const spansDays = Math.floor(from / DAY_MINUTES) !== Math.floor(to / DAY_MINUTES);
  return multiples(step, from - MONDAY, to - MONDAY).map((sinceMonday) => {
    const moment = sinceMonday + MONDAY;
    const [date, days] = [dateAt(moment), Math.floor(moment / DAY_MINUTES)];
    const day = hasDays ? `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}` : `day ${days + 1}`;
    const clock = clockText(moment - days * DAY_MINUTES);
    return [moment, step >= DAY_MINUTES ? day : spansDays ? `${day} ${clock}` : clock];
  });
}

function roundMonths(from: number, to: number, count: number): Ticks {
  const [first, last] = [from, to].map(dateAt).map((date) => 12 * date.getUTCFullYear() + date.getUTCMonth());
  const wanted = (last - first) / count;
  const step = [1, 2, 3, 6].find((months) => months >= wanted) ?? 12 * Math.max(1, roundStep(wanted / 12));
  return multiples(step, first, last).map((month) => {
    const year = Math.floor(month / 12);
    return [Date.UTC(year, month % 12) / 60_000, step < 12 ? `${MONTHS[month % 12]} ${year}` : String(year)];
  });
}
