import { grouped, rounded } from '../../plan/words.js';
import { type Content, type Markup, markup, note } from './markup.js';
import { bar, caption, type ChartRow, legend, pinned, rowChart } from './row-chart.js';
import { Scale } from './scale.js';
import type { TimelineRow } from './timeline-rows.js';

/** A row in one run. A time is NaN until it comes. */
export interface TimedRow extends TimelineRow {
  readonly start: number;
  readonly end: number;
}

/** A constraint that a run broke: its events' times, and the time that its bound allowed for the second. */
interface BrokenRow {
  readonly name: string;
  readonly start: number;
  readonly end: number;
  readonly allowed: number;
}

/** A failed run: some of its `rowCount` rows, and what it broke. */
export interface FailedRun {
  readonly rows: readonly TimedRow[];
  readonly rowCount: number;
  readonly broken: readonly BrokenRow[];
}

export { PATTERNS } from './style.js';

export const SWATCH = new Scale(0, 1);
const BAR_HEIGHT = 12;

function mark(scale: Scale, kind: TimelineRow['kind'], start: number, end: number): Markup {
  return kind === 'event'
    ? pinned(scale, (start + end) / 2, markup`<path class="event" d="M0-6 6 0 0 6-6 0z"/>`)
    : bar(scale, kind, start, end, BAR_HEIGHT);
}

/** The legend's entries for the kinds of row in use. */
export function kindsKey(rows: readonly TimelineRow[]): (readonly [Content, string])[] {
  const meanings = { decided: 'the dispatcher decides', nature: 'nature decides', event: 'an event' };
  return (['decided', 'nature', 'event'] as const)
    .filter((kind) => rows.some((row) => row.kind === kind))
    .map((kind) => [mark(SWATCH, kind, 0, 1), meanings[kind]]);
}

/** A row that has started and not ended is drawn as far as `now`. */
export function timedRow(scale: Scale, { name, lane, kind, start, end }: TimedRow, now: number): ChartRow {
  const row = { label: name, aside: lane };
  if (Number.isNaN(start)) return { ...row, title: `${name}: not started`, marks: null };
  const until = Number.isNaN(end) ? ' onwards' : kind === 'event' ? '' : ` to ${rounded(end)}`;
  const marks = mark(scale, kind, start, Number.isNaN(end) ? now : end);
  return { ...row, title: `${name}: ${rounded(start)}${until}`, marks };
}

function brokenRow(scale: Scale, { name, start, end, allowed }: BrokenRow): ChartRow {
  const miss = `${rounded(Math.abs(end - allowed))} too ${end > allowed ? 'late' : 'early'}`;
  const marks = [
    caption(scale, allowed, end, miss, -3),
    bar(scale, 'bad', start, end, 2),
    bar(scale, 'bad', allowed, end, BAR_HEIGHT),
    pinned(scale, start, markup`<circle class="bad" r="3"/>`),
  ];
  return { label: `✗ ${name}`, title: `${name}: ${miss}`, marks };
}

export function failureGantt({ rows, rowCount, broken }: FailedRun, unit?: string): Markup {
  const ends = [...rows, ...broken].flatMap(({ start, end }) => [start, end]);
  const times = [...ends, ...broken.map(({ allowed }) => allowed)].filter(Number.isFinite);
  const scale = times.length > 0 ? new Scale(Math.min(...times), Math.max(...times)) : new Scale(0, 1);
  const drawn = [
    ...rows.map((row) => timedRow(scale, row, scale.to)),
    ...broken.map((row) => brokenRow(scale, row)),
  ];
  return markup`${rowChart({ description: 'Gantt chart of a failed run', scale, unit, rows: drawn })}${legend(kindsKey(rows))}
    ${rowCount > rows.length && note(`Showing the ${rows.length} of ${grouped(rowCount)} rows that lead up to the first failure.`)}`;
}
