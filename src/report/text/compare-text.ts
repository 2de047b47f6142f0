import { counted, grouped, listedUpTo, measured, percent, rounded } from '../../base/words.js';
import { writeCsv } from '../../formats/table/csv.js';
import type { RunCause } from '../../run/diagnosis/failure.js';
import type { CompareResult, Difference, PolicyResult } from '../../simulate/compare/compare.js';
import { overPlans } from '../../simulate/compare/over-plans.js';
import type { Statistics } from '../../simulate/simulate-result.js';
import { canFail } from '../answer-phrases.js';
import { unitName } from '../moments.js';
import { percentSpan, rateWords, signed, span } from '../number-phrases.js';
import type { PlanSource } from '../replay-command.js';
import { noteLines, paragraphs, printable, type Style, table } from './layout.js';
import { failureGroupLines, forceLines } from './simulate-text.js';

const MOST_FAILURES = 3;
const MOST_DURATIONS = 3;
const MOST_PLANS_NAMED = 2;
const NOTHING = '-';

type Filed = CompareResult & { readonly file: string };

const figure = (value: number | null | undefined): string =>
  typeof value === 'number' ? rounded(value) : NOTHING;

/** Two cells: a figure, and its interval. */
function withInterval(figure: Difference | null, say: (value: number) => string, style: Style): string[] {
  return [
    figure ? say(figure.mean) : NOTHING,
    figure?.interval ? style.dim(`(${span(figure.interval, say)})`) : '',
  ];
}

export function compareLines(source: PlanSource, result: CompareResult, style: Style): string[] {
  return paragraphs([
    forceLines(result),
    ownLines(result, style),
    pairedLines(result, style),
    noteLines(result.notes),
    ...result.policies.map((policy) => {
      const title = `Failures of ${printable(policy.policy)}${overlapOf(policy)}:`;
      const replay = { ...result, ...source, ...policy };
      return [...failureGroupLines(replay, style, title, MOST_FAILURES), ...failsWhenLines(policy)];
    }),
  ]);
}

/** Work that uses up its attempts fails a run too, but that is no way to finish sooner. */
const breaksRequirements = ({ failures }: Pick<Statistics, 'failures'>): boolean =>
  failures.some(({ cause }) => (cause as RunCause) !== 'activity');

function ownLines(result: CompareResult, style: Style): string[] {
  const { policies, unit } = result;
  const rows = policies.map(
    ({ policy, failures, successRate, interval, makespan, meanSlack, unsafeRuns }) => [
      style.bold(printable(policy)),
      successRate === null ? NOTHING : rateWords(successRate, canFail(result)),
      style.dim(interval ? percentSpan(interval, canFail(result)) : NOTHING),
      ...[makespan?.mean, makespan?.p90].map((value) =>
        figure(breaksRequirements({ failures }) ? null : value),
      ),
      figure(meanSlack),
      grouped(unsafeRuns),
    ],
  );
  const header = ['policy', 'success', '95% interval', 'makespan', 'P90', 'slack', 'unsafe runs'];
  const notes = [
    `Makespan is a run's total duration, and slack its least time to spare before any requirement's max. Both are means${unit ? `, in ${printable(unitName(unit))}` : ''}.`,
    'P90 is the makespan that 90% of runs stay within.',
    'An unsafe run is one in which the policy made a decision outside its safe window.',
    ...(result.force && !result.controllable
      ? [
          'The windows rest on what the dispatcher assumed, so a policy with no unsafe runs can still cause failures.',
        ]
      : []),
    ...(policies.some(breaksRequirements)
      ? [
          'A run can be quick by breaking a constraint, so this table gives no makespan for a policy with failures.',
        ]
      : []),
  ];
  return [
    ...table([header.map(style.dim), ...rows], 'lrlrrrr'),
    ...notes.map((note) => style.dim(`  ${note}`)),
  ];
}

function pairedLines({ policies, runs }: CompareResult, style: Style): string[] {
  const paired = policies.flatMap(({ policy, difference }) =>
    difference ? [{ policy, ...difference }] : [],
  );
  if (paired.length === 0) return [];
  const rows = paired.map(({ policy, success, makespan, slack }) => [
    style.bold(printable(policy)),
    ...withInterval(success, signed(percent), style),
    ...withInterval(makespan, signed(rounded), style),
    ...withInterval(slack, signed(rounded), style),
  ]);
  const notes = paired
    .filter(({ bothSucceeded }) => bothSucceeded < runs)
    .map(({ policy, bothSucceeded, makespans }) =>
      makespans
        ? `${printable(policy)}: makespan ${makespans.map(figure).join(' against ')}, over the ${counted(bothSucceeded, 'run')} in which both succeeded.`
        : `${printable(policy)}: no makespan, as there was no run in which both succeeded.`,
    );
  return [
    `Difference from ${printable(policies[0].policy)} on the same outcomes, with 95% intervals:`,
    ...table([['', 'success', '', 'makespan', '', 'slack', ''].map(style.dim), ...rows], 'lrlrlrl'),
    ...notes.map((note) => style.dim(`  ${note}`)),
  ];
}

function overlapOf({ failures, runs, successes }: PolicyResult): string {
  const listed = failures.reduce((sum, { count }) => sum + count, 0);
  if (listed <= runs - successes) return '';
  return `, in ${counted(runs - successes, 'run')} (the counts overlap, as a run can break several constraints)`;
}

function failsWhenLines(policy: PolicyResult): string[] {
  const whole = (share: number): string =>
    percent(share > 0.01 && share < 0.99 ? Math.round(100 * share) / 100 : share);
  return policy.failsWhen.slice(0, MOST_DURATIONS).map(({ link, side, threshold, runs, failures }) => {
    const others = (policy.runs - policy.successes - failures) / (policy.runs - runs);
    const took = `${side === 'long' ? 'over' : 'at most'} ${measured(threshold)}`;
    return `  When "${printable(link)}" took ${took}, ${whole(failures / runs)} of runs failed. Otherwise ${whole(others)} did.`;
  });
}

/** A row for each of many plans. */
export function planRows(results: readonly Filed[], style: Style): string[] {
  const header = ['success', ...results[0].policies.map(({ policy }) => printable(policy))];
  const rows = results.map((result) => [
    printable(result.file),
    ...result.policies.map(({ successRate }) => rateWords(successRate!, canFail(result))),
  ]);
  return [
    ...table([header.map(style.dim), ...rows], `l${'r'.repeat(header.length)}`),
    style.dim('  Compare one plan alone to see its failures, or write --csv for every figure.'),
  ];
}

/** Each policy's success over several plans, each plan counting the same. */
export function overallLines(results: readonly CompareResult[], style: Style): string[] {
  const rows = overPlans(results).map(({ policy, success, difference, flawless }) => [
    style.bold(printable(policy)),
    ...withInterval(success, (rate) => rateWords(rate, results.some(canFail)), style),
    ...(difference ? withInterval(difference, signed(percent), style) : ['', '']),
    grouped(flawless),
  ]);
  const against = `against ${printable(results[0].policies[0].policy)}`;
  const header = ['policy', 'mean success', '', against, '', 'plans with no failure'];
  return [
    `${style.bold(`Over ${grouped(results.length)} plans`)}, with 95% intervals for the mean over plans like these:`,
    ...table([header.map(style.dim), ...rows], 'lrlrlr'),
  ];
}

export function leftOutLine(files: readonly string[]): string {
  const named = printable(listedUpTo(MOST_PLANS_NAMED, files));
  return `Left out: ${counted(files.length, 'plan')} that ${files.length > 1 ? 'are' : 'is'} not controllable, and so need${files.length > 1 ? '' : 's'} --force (${named}).`;
}

const DIFFERENCES = ['success', 'makespan', 'slack'] as const;

/** A row for each plan and policy. */
export function compareCsv(results: readonly Filed[]): string {
  const header = [
    ...'file policy runs successes success success_low success_high'.split(' '),
    ...'makespan_mean makespan_p50 makespan_p90 slack_mean unsafe_runs'.split(' '),
    ...DIFFERENCES.flatMap((name) => ['', '_low', '_high'].map((end) => `${name}_difference${end}`)),
    'both_succeeded',
  ];
  const rows = results.flatMap(({ file, policies }) => policies.map((policy) => [file, ...csvCells(policy)]));
  return writeCsv([header, ...rows]);
}

function csvCells(result: PolicyResult): (string | number | null | undefined)[] {
  const { policy, runs, successes, successRate, interval, makespan, meanSlack, unsafeRuns, difference } =
    result;
  const differences = DIFFERENCES.map((name) => difference?.[name]);
  return [
    ...[policy, runs, successes, successRate, interval?.[0], interval?.[1]],
    ...[makespan?.mean, makespan?.p50, makespan?.p90, meanSlack, unsafeRuns],
    ...differences.flatMap((by) => [by?.mean, by?.interval?.[0], by?.interval?.[1]]),
    difference?.bothSucceeded,
  ];
}
