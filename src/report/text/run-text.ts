import { counted, exact, measured, withUnit } from '../../base/words.js';
import type { Residual } from '../../lower/residual.js';
import { activitiesOf } from '../../plan/activities.js';
import { datesOf, type Side } from '../../plan/dates/dates.js';
import type { Plan } from '../../plan/plan.js';
import { alreadyBroken } from '../../plan/progress.js';
import type { RunResult, TraceEntry } from '../../run/run-events.js';
import { roundStep } from '../charts/scale.js';
import { ROW_KEY, type TimedRow, timedRows } from '../charts/timeline-rows.js';
import { dateWords } from '../moments.js';
import { failureLines } from './failure-text.js';
import { paragraphs, printable, type Style, table } from './layout.js';
import { occurrenceLines } from './risk-text.js';

/** One run: what happened when and why, its timeline, and how it ended. */
export function runLines(plan: Residual, result: RunResult, style: Style): string[] {
  const { trace, times, failure, unsafe, makespan } = result;
  const time = makespan ?? 0;
  const date = datesOf(plan)?.dateOf(time);
  const finish =
    printable(withUnit(measured(time), plan.unit)) + (date ? `, ${dateWords({ time, date })}` : '');
  const held =
    alreadyBroken(plan).length > 0 ? 'every requirement that was not already broken' : 'every requirement';
  return paragraphs([
    narration(plan, trace, style),
    timelineLines(plan, times, style),
    occurrenceLines(plan, result, style),
    failure
      ? failureLines(plan, failure, result.durations, style)
      : [`${style.green(style.bold('success:'))} ${held} was met, and the run finished at ${finish}`],
    unsafe && !failure ? [`${style.yellow('but not safely:')} ${printable(unsafe.message)}`] : [],
  ]);
}

function narration(plan: Residual, trace: readonly TraceEntry[], style: Style): string[] {
  const paint = { executed: String, observed: style.cyan, overrun: style.yellow, missed: style.red };
  // The trace is in the order of observation. Under latency, that is not the order of time.
  const entries = trace.toSorted((a, b) => a.time - b.time);
  const distinct = [...new Set(entries.map(({ time }) => time))];
  const texts = alignPoints(
    distinct.map((time, at) => measured(time, ...distinct.slice(Math.max(0, at - 1), at + 2))),
  );
  const textOf = new Map(distinct.map((time, at) => [time, texts[at]]));
  const dates = datesOf(plan);
  const starts = new Set(activitiesOf(plan).map(({ start }) => plan.events[start]));
  const dateOf = (time: number, side: Side): string =>
    dateWords({ time, date: dates!.dateOf(time, side) }, side);
  return table(
    entries.map(({ time, type, event, reason }) => [
      textOf.get(time)!,
      ...(dates ? [dateOf(time, starts.has(event) ? 'start' : 'finish')] : []),
      paint[type](type),
      style.bold(printable(event)),
      style.dim(printable(reason)),
    ]),
    'r',
  );
}

function alignPoints(numbers: readonly string[]): string[] {
  const fraction = (number: string): number => /\..*/.exec(number)?.[0].length ?? 0;
  const longest = numbers.reduce((most, number) => Math.max(most, fraction(number)), 0);
  return numbers.map((number) => number + ' '.repeat(longest - fraction(number)));
}

const COLUMNS = 56;
const MOST_ROWS = 40;
const MARKS = { decided: '█', nature: '▒', event: '◆' };

/** A bar for each activity and uncertain duration that finished, and a mark for each other event. */
function timelineLines(plan: Plan, times: Readonly<Record<string, number>>, style: Style): string[] {
  const rows = timedRows(plan, times).filter(({ start, end }) => !Number.isNaN(end - start));
  const shown = rows.slice(0, MOST_ROWS);
  const last = shown.reduce((latest, { start, end }) => Math.max(latest, start, end), 0);
  if (last === 0) return [];

  const columnOf = (time: number): number => Math.round((time / last) * COLUMNS);
  const bar = ({ kind, start, end }: TimedRow): string => {
    const marks = MARKS[kind].repeat(Math.max(1, Math.abs(columnOf(end) - columnOf(start))));
    return (
      style.dim('·'.repeat(columnOf(Math.min(start, end)))) + (kind === 'nature' ? style.cyan(marks) : marks)
    );
  };
  const used = ROW_KEY.filter(([mark]) => shown.some((row) => row.kind === mark));
  return table([
    ...shown.map((row) => [printable(row.name), bar(row)]),
    ...(rows.length > shown.length
      ? [['', style.dim(`and ${counted(rows.length - shown.length, 'later row')}`)]]
      : []),
    [style.dim(printable(plan.unit ?? '')), style.dim(axis(last, columnOf))],
    ['', style.dim(used.map(([mark, meaning]) => `${MARKS[mark]} ${meaning}`).join('   '))],
  ]);
}

/** Round numbers, each starting at its own column. */
function axis(last: number, columnOf: (time: number) => number): string {
  const step = roundStep(last / 6.5);
  let line = '';
  for (let index = 0; index * step <= last; index++) {
    const column = columnOf(index * step);
    if (index === 0 || line.length < column)
      line = line.padEnd(column) + exact(Number((index * step).toPrecision(12)));
  }
  return line;
}
