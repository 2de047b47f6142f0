import { writeCsv } from '../../formats/csv/table.js';
import { grouped, rounded } from '../../plan/words.js';
import type { CompareResult, Difference } from '../../simulate/compare/compare.js';
import { paragraphs } from './conflict-text.js';
import { percent, signed, span } from '../number-phrases.js';
import { type PlanSource, replayCommand } from '../replay-command.js';
import { failureLines, forceLines } from './simulate-text.js';
import { printable, type Style, table } from './layout.js';

const MOST_FAILURES = 3;
const NOTHING = '-';

export function compareLines(source: PlanSource, result: CompareResult, style: Style): string[] {
  const { policies, unit } = result;
  const name = (policy: string): string => style.bold(printable(policy));
  const figure = (value: number | null | undefined): string =>
    typeof value === 'number' ? rounded(value) : NOTHING;
  const rows = policies.map(({ policy, successRate, interval, makespan, meanSlack, unsafeRuns }) => [
    name(policy),
    successRate === null ? NOTHING : percent(successRate),
    style.dim(interval ? span(interval, percent) : NOTHING),
    ...[makespan?.mean, makespan?.p90, meanSlack].map(figure),
    grouped(unsafeRuns),
  ]);
  const header = ['policy', 'success', '95% interval', 'makespan', 'p90', 'slack', 'unsafe runs'];

  const change = (difference: Difference | null, say: (value: number) => string): string[] => [
    difference ? signed(say)(difference.mean) : NOTHING,
    difference?.interval ? style.dim(`(${span(difference.interval, signed(say))})`) : '',
  ];
  const differences = policies.flatMap(({ policy, difference: by }) =>
    by
      ? [
          [
            name(policy),
            ...change(by.success, percent),
            ...change(by.makespan, rounded),
            ...change(by.slack, rounded),
          ],
        ]
      : [],
  );
  return paragraphs([
    forceLines(result),
    [
      ...table([header.map(style.dim), ...rows], 'lrlrrrr'),
      style.dim(
        `  Makespan and slack to the nearest deadline are means${unit ? `, in ${printable(unit)}` : ''}.`,
      ),
    ],
    differences.length > 0
      ? [
          `Against ${printable(policies[0].policy)}, run by run, with 95% intervals:`,
          ...table(
            [['', 'success', '', 'makespan', '', 'slack', ''].map(style.dim), ...differences],
            'lrlrlrl',
          ),
        ]
      : [],
    ...policies.map(({ policy, failures }) =>
      failureLines(failures, (run) => replayCommand({ ...result, ...source, policy }, run), style, {
        title: `Failures of ${printable(policy)}:`,
        most: MOST_FAILURES,
      }),
    ),
  ]);
}

/** Each policy's success over several plans, each plan counting the same. */
export function overallLines(results: readonly CompareResult[], style: Style): string[] {
  const rows = results[0].policies.map(({ policy }, index) => {
    const rates = results.map(({ policies }) => policies[index].successRate ?? 0);
    const mean = rates.reduce((sum, rate) => sum + rate, 0) / rates.length;
    return [style.bold(printable(policy)), percent(mean), grouped(rates.filter((rate) => rate === 1).length)];
  });
  return [
    style.bold(`Over ${grouped(results.length)} plans`),
    ...table([['policy', 'mean success', 'plans with no failure'].map(style.dim), ...rows], 'lrr'),
  ];
}

const DIFFERENCES = ['success', 'makespan', 'slack'] as const;

/** A row for each plan and policy. */
export function compareCsv(results: readonly (CompareResult & { file: string })[]): string {
  const header = [
    ...'file policy runs successes success success_low success_high'.split(' '),
    ...'makespan_mean makespan_p50 makespan_p90 slack_mean unsafe_runs'.split(' '),
    ...DIFFERENCES.flatMap((name) => ['', '_low', '_high'].map((end) => `${name}_difference${end}`)),
  ];
  const rows = results.flatMap(({ file, policies }) =>
    policies.map(
      ({ policy, runs, successes, successRate, interval, makespan, meanSlack, unsafeRuns, difference }) => [
        ...[file, policy, runs, successes, successRate, interval?.[0], interval?.[1]],
        ...[makespan?.mean, makespan?.p50, makespan?.p90, meanSlack, unsafeRuns],
        ...DIFFERENCES.map((name) => difference?.[name]).flatMap((by) => [
          by?.mean,
          by?.interval?.[0],
          by?.interval?.[1],
        ]),
      ],
    ),
  );
  return writeCsv([header, ...rows]);
}
