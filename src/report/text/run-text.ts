import type { Plan } from '../../plan/plan.js';
import { measured, withUnit } from '../../plan/words.js';
import type { RunResult, TraceEntry } from '../../execute/run-events.js';
import { paragraphs } from './conflict-text.js';
import { failureLines } from './failure-text.js';
import { printable, type Style, table } from './layout.js';
import { timelineLines } from './timeline-text.js';

/** One run: what happened when and why, its timeline, and how it ended. */
export function runLines(plan: Plan, result: RunResult, style: Style): string[] {
  const { trace, times, failure, unsafe, makespan } = result;
  const finish = printable(withUnit(measured(makespan ?? 0), plan.unit));
  return paragraphs([
    narration(trace, style),
    timelineLines(plan, times, style),
    failure
      ? failureLines(plan, failure, result.durations, style)
      : [`${style.green(style.bold('success:'))} every requirement held; finished at ${finish}`],
    unsafe && !failure ? [`${style.yellow('but not safely:')} ${printable(unsafe.message)}`] : [],
  ]);
}

function narration(trace: readonly TraceEntry[], style: Style): string[] {
  const paint = { executed: String, observed: style.cyan, overrun: style.yellow, missed: style.red };
  const times = alignPoints(trace.map(({ time }) => measured(time)));
  return table(
    trace.map(({ type, event, reason }, index) => [
      times[index],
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
