import { exact, grouped, rounded, withUnit } from '../../base/words.js';
import type { TimeScale } from '../../plan/dates/dates.js';
import type { Slack } from '../../simulate/simulate-result.js';
import { unitOfLengths } from '../moments.js';
import { roughly, withMinus } from '../number-phrases.js';
import { type ChartRow, type ChartScale, drawRows, numberAxis, timeAxis } from './axes.js';
import { bar, type Chart, diamond } from './chart.js';
import type { Content } from './markup.js';
import { ROW_KEY, type TimedRow } from './timeline-rows.js';

/** A failed run: some of its `rowCount` rows, and what it broke. A time is NaN if the run did not reach it. */
export interface FailedRun {
  readonly rows: readonly TimedRow[];
  readonly rowCount: number;
  /** Each constraint's events' times, and the time that its bound allowed for the second. */
  readonly broken: readonly { name: string; start: number; end: number; allowed: number }[];
}

const mark = (kind: TimedRow['kind'], from: number, to: number): Content =>
  kind === 'event' ? diamond(kind, (from + to) / 2) : bar(kind, from, to, 12);

export function failedRunChart(run: number, { rows, rowCount, broken }: FailedRun, scale: TimeScale): Chart {
  const ends = [...rows, ...broken].flatMap(({ start, end }) => [start, end]);
  const times = [...ends, ...broken.map(({ allowed }) => allowed)].filter(Number.isFinite);
  const axis = timeAxis(times.length > 0 ? Math.min(...times) : 0, Math.max(0, ...times), 'Time', scale);
  const played = rows.map(({ name, kind, start, end }): ChartRow => {
    if (Number.isNaN(start)) return { label: name, title: `${name}: not started`, marks: () => null };
    const until = Number.isNaN(end) ? ' onwards' : kind === 'event' ? '' : ` to ${rounded(end)}`;
    const marks: ChartRow['marks'] = (x) =>
      mark(kind, x(start, start === end ? 'finish' : 'start'), x(Number.isNaN(end) ? Infinity : end));
    return { label: name, title: `${name}: ${rounded(start)}${until}`, marks };
  });
  const misses = broken
    .filter(({ end, allowed }) => Number.isFinite(end - allowed))
    .map(({ name, start, end, allowed }): ChartRow => {
      const figure = `${withUnit(rounded(Math.abs(end - allowed)), scale.unit)} ${end > allowed ? 'late' : 'early'}`;
      const marks: ChartRow['marks'] = (x) => [
        bar('bad', x(start), x(end), 2),
        bar('bad', x(allowed), x(end), 12),
      ];
      return { label: `✗ ${name}`, figure, title: `${name}: ${figure}`, marks };
    });
  const kinds = ROW_KEY.filter(([kind]) => rows.some((row) => row.kind === kind));
  const some = `These are the ${rows.length} of ${grouped(rowCount)} rows that lead up to the first failure.`;
  return {
    name: `failed-run-${run}`,
    title: `A failed run: number ${run}`,
    caption: rowCount > rows.length ? some : 'What happened in this one run.',
    key: [
      ...kinds.map(([kind, meaning]) => [mark(kind, 0, 28), meaning] as const),
      misses.length > 0 && [bar('bad', 0, 28, 12), 'how far a requirement was missed'],
    ],
    draw: drawRows(axis, [...played, ...misses]),
  };
}

export function slackChart(slack: readonly Slack[], scale: ChartScale): Chart {
  const { unit, factor } = unitOfLengths(scale);
  const values = [0, ...slack.map(({ least }) => least * factor)];
  const title = `Time to spare${unit ? `, in ${unit}` : ''}`;
  const axis = numberAxis(Math.min(...values), Math.max(...values), title);
  const rows = slack.map(({ constraint, bound, limit, least }): ChartRow => {
    const figure = withMinus(roughly(least * factor));
    return {
      // In a long project, a limit is usually a date, which its number of hours or days would not convey.
      label:
        scale.start && scale.dateUnit === 'd'
          ? constraint
          : `${constraint} (${bound} ${withMinus(exact(limit))})`,
      figure,
      title: `${constraint}: ${figure}`,
      marks: (x) => bar(least < 0 ? 'bad' : 'plain', x(0), x(least * factor), 12),
    };
  });
  return {
    name: 'slack',
    title: 'The closest calls',
    caption: 'The least slack that each requirement had in any run. Below 0, it was broken by that much.',
    key: [],
    draw: drawRows(axis, rows),
  };
}
