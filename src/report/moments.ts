// Words for a point in a plan's time: a number in its unit, or a date.
import { counted, exact, rounded, withUnit } from '../base/words.js';
import { DAY_MINUTES } from '../plan/dates/calendar.js';
import { type Side, type TimeScale, weekdayOf } from '../plan/dates/dates.js';
import { dateText, parseLocalTime } from '../plan/dates/local-time.js';
import { countsInDays, MINUTE_NS, nanosecondsIn } from '../plan/dates/units.js';
import type { Makespan, RunFigures, Statistics } from '../simulate/simulate-result.js';

const DAYS = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'];
export const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

/** A project that lasts longer than this is given in whole days. */
const LONG_PROJECT_DAYS = 14;

export type Unit = string | null | undefined;

const UNIT_NAMES = new Map(
  Object.entries({ ms: 'milliseconds', s: 'seconds', min: 'minutes', h: 'hours', d: 'days', w: 'weeks' }),
);

/** `minutes` for `min`. A unit that is already a word is left as it is. */
export const unitName = (unit: string): string => UNIT_NAMES.get(unit) ?? unit;

/** A time in the plan's unit, with its date if the plan has a `start`. */
export interface PlanTime {
  readonly time: number;
  readonly date?: string | null;
}

/**
 * `2026-03-02 08:00`. A finish at midnight is shown as `24:00` of the day that it ends, because `00:00` of the next
 * day reads as a day late. Time 0 is always a start.
 */
export function dateWords({ time, date }: PlanTime, side: Side = 'finish'): string {
  const { day, minute } = parseLocalTime(date!) ?? {};
  const endsDay = side === 'finish' && time !== 0 && minute === 0 && day !== undefined;
  return endsDay ? `${dateText(day - 1)} 24:00` : date!.replace('T', ' ');
}

/** As `dateWords`, but only the day for a plan that counts in days. Read back as a deadline, a day means its end. */
export function shortDate(moment: PlanTime, unit: Unit, side?: Side): string {
  const words = dateWords(moment, side);
  return countsInDays(unit) ? words.split(' ')[0] : words;
}

/** For a terminal: `12.5 d`, or with a date `Mon 2026-03-02 (12.5 d)`. `say` words the number. */
export function momentWords(moment: PlanTime, unit: Unit, say = roundedUp): string {
  const time = withUnit(say(moment.time), unit ?? undefined);
  return moment.date ? `${datedWords(moment, unit)} (${time})` : time;
}

/** `Mon 2026-03-02`, with the clock time unless the unit is a day or longer. */
export function datedWords(moment: PlanTime, unit: Unit): string {
  const date = shortDate(moment, unit);
  const day = parseLocalTime(date)?.day;
  return `${day === undefined ? '' : `${DAYS[weekdayOf(day)]} `}${date}`;
}

/** For a page: `12.5 d`, or only its date, as `2 Mar 2026` or `2 Mar 2026, 08:00`. */
export function briefMoment(moment: PlanTime, unit: Unit, say = roundedUp): string {
  if (!moment.date) return momentWords(moment, unit, say);
  const [, year, month, day, clock] = /^(\d+)-(\d+)-(\d+) ?(.*)/.exec(shortDate(moment, unit)) ?? [];
  return year ? `${Number(day)} ${MONTHS[Number(month) - 1]} ${year}${clock && `, ${clock}`}` : moment.date;
}

/** Never rounded down, so that a deadline copied from it has the chance that it stands for. */
export function roundedUp(value: number): string {
  const near = Number(rounded(value));
  if (near >= value) return exact(near);
  return rounded(near + (value < 1 ? 10 ** (Math.floor(Math.log10(value)) - 2) : 0.01));
}

/** The unit to word a result's dates in. Under the unit `d`, a date has no clock time. */
export function dateUnit({ unit, makespanDates, activities }: RunFigures & { readonly unit: Unit }): Unit {
  const dayOf = (date: string | undefined): number => parseLocalTime(date ?? '')?.day ?? NaN;
  const first = activities.reduce((day, { startDate }) => Math.min(day, dayOf(startDate?.p10)), Infinity);
  return dayOf(makespanDates?.p50) - first > LONG_PROJECT_DAYS ? 'd' : unit;
}

/** The unit to word lengths of time in, and how many of it make the plan's unit. A long project gets working days. */
export function unitOfLengths(scale: TimeScale & { readonly dateUnit?: Unit }): {
  unit?: string;
  factor: number;
} {
  const { unit, calendar } = scale;
  if (scale.dateUnit !== 'd' || countsInDays(unit)) return { unit, factor: 1 };
  return { unit: 'd', factor: nanosecondsIn(unit, calendar)! / nanosecondsIn('d', calendar)! };
}

/** How many calendar days one finish is after another. Undefined unless both have dates. */
export function daysBetween(earlier: PlanTime, later: PlanTime): number | undefined {
  if (!earlier.date || !later.date) return undefined;
  const [from, to] = [earlier, later].map((moment) => parseLocalTime(dateWords(moment))?.day ?? NaN);
  return Number.isNaN(to - from) ? undefined : to - from;
}

/** Whether two dates are further apart than their times are, because a night or a day off lies between them. */
function spansTimeOff(from: PlanTime, to: PlanTime, unit: Unit): boolean {
  const [first, second] = [from, to].map(({ date }) => {
    const { day = NaN, minute = 0 } = parseLocalTime(date ?? '') ?? {};
    return day * DAY_MINUTES + minute;
  });
  const worked = (Math.abs(to.time - from.time) * (nanosecondsIn(unit ?? undefined) ?? NaN)) / MINUTE_NS;
  // Each date is rounded to the minute.
  return Math.abs(second - first) > worked + 2;
}

/** Words a result's times no more finely than suits its length. */
export interface Precision {
  readonly dateUnit: Unit;
  /** A time with no date, rounded up to the digits that are shown. */
  readonly shown: (moment: PlanTime) => PlanTime;
  /** A date, or else a time in the plan's unit. A time that the author gave needs `say` to keep all its digits. */
  readonly when: (moment: PlanTime, say?: typeof exact) => string;
  /** `6 days later` or `1.5 h sooner`. Undefined if there is no difference to show. */
  readonly gap: (from: PlanTime, to: PlanTime) => string | undefined;
}

export function precisionOf(figures: RunFigures, unit: Unit): Precision {
  const unitOfDates = dateUnit({ ...figures, unit });
  const { min = 0, max = 0 } = figures.makespan ?? {};
  // A finish has three digits, or more if the runs differ by too little for three to tell them apart.
  const decimals = [0, 1].find((places) => max >= 100 / 10 ** places && max - min >= 20 / 10 ** places);
  const shown = (moment: PlanTime): PlanTime =>
    moment.date || decimals === undefined
      ? moment
      : { time: Math.ceil(Number((moment.time * 10 ** decimals).toFixed(8))) / 10 ** decimals };
  return {
    dateUnit: unitOfDates,
    shown,
    when: (moment, say) => briefMoment(say ? moment : shown(moment), moment.date ? unitOfDates : unit, say),
    gap: (from, to) => {
      const days = unitOfDates === 'd' ? daysBetween(from, to) : undefined;
      const gap = days ?? to.time - from.time;
      if (gap === 0) return undefined;
      const length =
        days === undefined
          ? withUnit(rounded(Math.abs(gap)), unit ?? undefined)
          : counted(Math.abs(gap), 'day');
      const isWorkingTime = days === undefined && spansTimeOff(from, to, unit);
      return `${length} ${gap > 0 ? 'later' : 'sooner'}${isWorkingTime ? ', in working time' : ''}`;
    },
  };
}

export function finishAt({ makespan, makespanDates }: RunFigures, figure: keyof Makespan): PlanTime {
  return { time: makespan![figure], date: makespanDates?.[figure] };
}

/** The times to allow until, by rising chance. A chance that these runs do not reach is left out. */
export function allowances({ allowUntil, allowUntilDates }: Statistics): (PlanTime & { chance: string })[] {
  return Object.entries(allowUntil ?? {}).flatMap(([name, time]) =>
    time === null
      ? []
      : [{ chance: `${name.slice(1)}%`, time, date: allowUntilDates?.[name as `p${number}`] }],
  );
}
