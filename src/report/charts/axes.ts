import { exact } from '../../base/words.js';
import { DAY_MINUTES, minutesIn } from '../../plan/dates/calendar.js';
import { type Dates, datesOf, type Side, type TimeScale } from '../../plan/dates/dates.js';
import { clockText } from '../../plan/dates/local-time.js';
import { MINUTE_NS, nanosecondsIn } from '../../plan/dates/units.js';
import { briefMoment, MONTHS, type PlanTime, type Unit } from '../moments.js';
import { withMinus } from '../number-phrases.js';
import { type Chart, isNarrow, line, px, text, textWidth } from './chart.js';
import { fitLabels } from './labels.js';
import { type Content, markup } from './markup.js';
import { roundStep } from './scale.js';

export const AXIS_HEIGHT = 40;

export type Ticks = readonly (readonly [value: number, label: string])[];

/** A plan's time scale, and the unit to word its dates in. Under the unit `d`, a date has no clock time. */
export type ChartScale = TimeScale & { readonly dateUnit?: Unit };

/** Gives the place of a value. In working time, `side` tells Friday's end from Monday's start. The default is a finish. */
export type Placer = (value: number, side?: Side) => number;

/** Every number here is a position along the axis. */
export interface Axis {
  readonly from: number;
  readonly to: number;
  /** The position of a value, where that is not the value itself. */
  readonly positionOf?: Placer;
  /** The days on which no work is done, to be shaded. */
  readonly daysOff?: readonly (readonly [from: number, to: number])[];
  /** A position to draw a labelled line at. */
  readonly marker?: { readonly value: number; readonly label: string };
  /** At most about `count` round positions, and what the axis then measures. */
  readonly ticks: (count: number) => {
    readonly ticks: Ticks;
    readonly title: string;
    /** Each label names a day, a month or a year that begins at its tick, so it is written after the tick. */
    readonly namesPeriods?: boolean;
  };
}

export function numberAxis(from: number, end: number, title: string, suffix = ''): Axis {
  const to = end > from ? end : from + Math.max(1, Math.abs(from) / 100);
  const ticks = (count: number): Ticks => {
    const step = roundStep((to - from) / count);
    return Array.from({ length: count + 1 }, (_, at) =>
      Number(((Math.ceil(from / step) + at) * step).toPrecision(14)),
    )
      .filter((value) => value <= to)
      .map((value) => [value, withMinus(exact(value)) + suffix]);
  };
  return { from, to, ticks: (count) => ({ ticks: ticks(count), title }) };
}

/** From a value to its place between two edges. Values off the axis stop at its ends. */
export function placer(
  { from, to, positionOf = (value) => value }: Pick<Axis, 'from' | 'to' | 'positionOf'>,
  first: number,
  last: number,
): Placer {
  return (value, side) =>
    first + (last - first) * Math.min(1, Math.max(0, (positionOf(value, side) - from) / (to - from)));
}

const positionPlacer = ({ from, to }: Axis, { left, right }: Frame): Placer =>
  placer({ from, to }, left, right);

export interface Frame {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
  /** Of the whole chart. */
  readonly width: number;
}

/** Grid lines through a frame, with labels under them as close as will fit. `under` is drawn below the days off. */
export function drawAxis(axis: Axis, frame: Frame, under?: Content): Content {
  const { left, right, top, bottom, width } = frame;
  const x = positionPlacer(axis, frame);
  const labelsOf = (count: number): { at: number; middle: number; half: number; label: string }[] => {
    const { ticks, namesPeriods } = axis.ticks(count);
    return ticks.flatMap(([value, label]) => {
      const at = x(value);
      const half = textWidth(label) / 2;
      if (!namesPeriods) return { at, middle: Math.min(width - half, Math.max(half, at)), half, label };
      // Moved left to fit, a date would stand under an earlier day.
      return at + 2 * half + 4 > width ? [] : { at, middle: at + half + 4, half, label };
    });
  };
  const isCrowded = (count: number): boolean =>
    labelsOf(count).some(
      ({ middle, half }, at, all) => at > 0 && middle - half < all[at - 1].middle + all[at - 1].half + 6,
    );
  let count = Math.max(5, Math.round((right - left) / 50));
  while (count > 1 && isCrowded(count)) count--;
  const { title, namesPeriods } = axis.ticks(count);
  return [
    under,
    axis.daysOff?.map(
      ([from, to]) =>
        markup`<rect class="day-off" x="${px(x(from))}" y="${top}" width="${px(x(to) - x(from))}" height="${bottom - top}"/>`,
    ),
    labelsOf(count).map(({ at, middle, label }) =>
      namesPeriods
        ? [
            line('grid', at, top, at, bottom),
            line('base', at, bottom, at, bottom + 18),
            text(at + 4, bottom + 17, label, 'dim'),
          ]
        : [line('grid', at, top, at, bottom + 4), text(middle, bottom + 17, label, 'dim', 'middle')],
    ),
    line('base', left, bottom, right, bottom),
    text((left + right) / 2, bottom + 34, title, 'dim', 'middle'),
  ];
}

/** Level grid lines, labelled on the left. */
export function drawLevels(axis: Axis, { left, right, top, bottom }: Frame, count = 5): Content {
  const y = placer(axis, bottom, top);
  return axis
    .ticks(count)
    .ticks.map(([value, label]) => [
      line('grid', left, y(value), right, y(value)),
      text(left - 6, y(value) + 4, label, 'dim', 'end'),
    ]);
}

/**
 * Draws the axis's marker as a line down the frame. A marker that is off the axis gets only its label and an arrow.
 * `lift` raises the label, to leave room for another.
 */
export function drawMarker(axis: Axis, frame: Frame, suffix = '', lift = 0): Content {
  const { top, bottom, width } = frame;
  if (!axis.marker) return null;
  const { value } = axis.marker;
  const label = axis.marker.label + suffix;
  const x = positionPlacer(axis, frame)(value);
  const words = value > axis.to ? `${label} →` : value < axis.from ? `← ${label}` : label;
  const half = textWidth(words) * 0.55;
  return [
    words === label && line('limit', x, top - 6, x, bottom),
    text(Math.min(width - half, Math.max(half, x)), top - 10 - lift, words, 'strong', 'middle'),
  ];
}

/** A time axis from `from` to `to`. It is widened to take in the deadline, unless that would squeeze the data into a corner. */
export function axisWithDeadline(
  from: number,
  to: number,
  what: string,
  scale: ChartScale,
  deadline: PlanTime | null,
): Axis {
  const span = to - from;
  if (!deadline) return timeAxis(from, to, what, scale);
  const { time, date } = deadline;
  const isFar = time > to + 2 * span || time < from - 2 * span;
  const axis = isFar
    ? timeAxis(from, to, what, scale)
    : timeAxis(Math.min(from, time - span / 30), Math.max(to, time + span / 30), what, scale);
  const label = `Deadline ${briefMoment(deadline, (date && scale.dateUnit) || scale.unit, exact)}`;
  return { ...axis, marker: { value: axis.positionOf?.(time) ?? time, label } };
}

/** Over a longer span, each day's work is spread over the whole day, so that nights do not turn a curve into stairs. */
const MOST_DAYS_WITH_NIGHTS = 7;
const MOST_DAYS_SHADED = 130;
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

/**
 * In dates or clock times where the plan has a start. `what` is `Finish` or `Time`. The axis is in real time, so a
 * weekend takes up room, though it is one instant of working time.
 */
export function timeAxis(start: number, end: number, what: string, scale: TimeScale): Axis {
  const plain = numberAxis(start, end, scale.unit ? `${what}, in ${scale.unit}` : what);
  const hasDays = datesOf(scale)?.hasDays;
  if (hasDays === undefined) return plain;
  // Dates take a clock time alone to be on the first day that they count from.
  const dates = datesOf(hasDays ? scale : { ...scale, start: `1970-01-01T${scale.start}` })!;
  const first = dates.localTimeOf(plain.from, 'start');
  const last = dates.localTimeOf(plain.to, 'finish');
  const [from, to] = [first, last].map(({ day, minute }) => day * DAY_MINUTES + minute);
  if (!(to - from >= 2)) return plain;

  const days = Array.from(
    { length: Math.min(last.day - first.day, MOST_DAYS_SHADED) },
    (_, at) => first.day + at,
  );
  const daysOff = (days.length < MOST_DAYS_SHADED ? days : [])
    .filter((day) => dates.periodsOn(day).length === 0)
    .map((day) => [day * DAY_MINUTES, (day + 1) * DAY_MINUTES] as const);
  const hidesNights = last.day - first.day > MOST_DAYS_WITH_NIGHTS;
  const positionOf = realTimeOf(dates, nanosecondsIn(scale.unit, scale.calendar)! / MINUTE_NS, hidesNights);
  const years = [...new Set([from, to].map((moment) => dateAt(moment).getUTCFullYear()))].join(' to ');
  const title = `${what}${hasDays ? `, ${years}` : ''}${daysOff.length > 0 ? ' (days off are shaded)' : ''}`;
  // With no calendar, the plan's own time is real time, and serves as the position.
  const extent = scale.calendar
    ? { from: positionOf(plain.from, 'start'), to: positionOf(plain.to), positionOf, daysOff }
    : plain;
  const positionAt = (moment: number): number =>
    scale.calendar
      ? moment
      : dates.timeOf({
          day: Math.floor(moment / DAY_MINUTES),
          minute: moment - DAY_MINUTES * Math.floor(moment / DAY_MINUTES),
        });
  const ticks: Axis['ticks'] = (count) => {
    const step =
      MINUTE_STEPS.find(
        (minutes) => (to - from) / minutes <= count && (minutes >= DAY_MINUTES || !hidesNights),
      ) ?? Infinity;
    const moments = step < Infinity ? roundMoments(from, to, step, hasDays) : roundMonths(from, to, count);
    const within = moments
      .map(([moment, label]) => [positionAt(moment), label] as const)
      .filter(([position]) => position >= extent.from && position <= extent.to);
    return { ticks: within, title, namesPeriods: step >= DAY_MINUTES };
  };
  return { ...extent, ticks };
}

/** Gives the moment of each of a plan's times. */
function realTimeOf(dates: Dates, unitMinutes: number, hidesNights: boolean): Placer {
  return (time, side = 'finish') => {
    if (!Number.isFinite(time)) return time;
    const local = dates.localTimeOf(time, side);
    const { day, minute } = local;
    // A date is rounded to the minute, which would show on an axis of a few minutes.
    if (!hidesNights) return day * DAY_MINUTES + minute + (time - dates.timeOf(local)) * unitMinutes;
    const periods = dates.periodsOn(day);
    const worked = minutesIn(periods.map(([from, to]) => [from, Math.max(from, Math.min(to, minute))]));
    return (day + (worked && worked / minutesIn(periods))) * DAY_MINUTES;
  };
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
    const date = dateAt(moment);
    const days = Math.floor(moment / DAY_MINUTES);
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

export interface ChartRow {
  readonly label: string;
  /** For the column on the right. */
  readonly figure?: string;
  /** The row in words, shown on hover. */
  readonly title: string;
  /** Drawn about y = 0. */
  readonly marks: (x: Placer) => Content;
}

/** Named rows of marks over one axis. On a narrow page each name goes above its row, so that none is cut. */
export function drawRows(axis: Axis, rows: readonly ChartRow[], figures = ''): Chart['draw'] {
  return (width) => {
    const narrow = isNarrow(width);
    const widest = (texts: string[]): number =>
      Math.max(0, ...texts.map((words) => textWidth(words.slice(0, 99))));
    const labels = rows.map(({ label }) => label);
    const left = narrow ? 8 : Math.min(width * 0.4, widest(labels)) + 16;
    const right = width - widest([figures, ...rows.map(({ figure = '' }) => figure)]) - 14;
    const top = (axis.marker ? 24 : 0) + (figures ? 12 : 0);
    const fitted = narrow ? fitLabels(labels, width, 1) : fitLabels(labels, left - 16, 2);
    const x = placer(axis, left, right);
    let bottom = top;
    const drawn = rows.map(({ figure, title, marks }, row) => {
      const lines = fitted[row];
      const extra = 11 * (lines.length - 1);
      bottom += narrow ? 36 : 21 + extra;
      return markup`<g transform="translate(0 ${bottom - 9 - extra / 2})"><title>${title}</title>${[
        lines.map((words, at) =>
          narrow ? text(0, -11, words, 'halo') : text(0, 4 - extra / 2 + 12 * at, words),
        ),
        marks(x),
        figure !== undefined && text(width, 4, figure, '', 'end'),
      ]}</g>`;
    });
    const frame = { left, right, top, bottom: bottom + 4, width };
    return {
      height: frame.bottom + AXIS_HEIGHT,
      marks: [
        drawAxis(axis, frame),
        drawMarker(axis, { ...frame, top: top - (figures ? 12 : 0) }),
        figures && text(width, top - 1, figures, 'dim', 'end'),
        drawn,
      ],
    };
  };
}
