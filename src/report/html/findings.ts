import { counted, grouped, measured, rounded } from '../../plan/words.js';
import type { CompareResult, Difference } from '../../simulate/compare/compare.js';
import type { Statistics } from '../../simulate/simulate-result.js';
import { bandedGantt, failureGantt } from '../charts/gantt.js';
import { type Content, dataTable, headline, type Markup, markup, note } from '../charts/markup.js';
import { Scale } from '../charts/scale.js';
import { histogram, slackChart, successChart } from '../charts/statistics.js';
import { CAUSES } from '../text/failure-text.js';
import { percent, signed, span } from '../number-phrases.js';
import { forceLines } from '../text/simulate-text.js';
import type { Evidence } from './evidence.js';
import { byPolicy, type Rehearsal } from './rehearsal.js';
import { failureAccount, leftOut } from './verdict.js';

const MOST_FAILURES = 8;

/** How a page offers to play a run again. */
export type Replay = (run: number, policyIndex: number) => Content;

/** The figures and charts of a rehearsal that made runs. Policies share their axes, so they compare by eye. */
export function findings(result: Rehearsal['result'], evidence: readonly Evidence[], replay: Replay): Markup {
  const policies = byPolicy(result);
  const unit = result.unit ?? undefined;
  const bins = policies.flatMap((policy) => policy.histogram);
  const makespans = new Scale(
    Math.min(...bins.map(({ from }) => from)),
    Math.max(...bins.map(({ to }) => to)),
  );
  const times = new Scale(
    0,
    Math.max(0, ...evidence.flatMap(({ bands }) => bands.map(({ ends }) => ends.at(-1)!))),
  );

  const sections = policies.map(
    (statistics, index) => markup`<section class="policy">
      <h3>Policy: ${statistics.policy}</h3>
      ${success(statistics)}
      ${failures(statistics, evidence[index], unit, (run) => replay(run, index))}
      ${risks(statistics)}
      ${makespan(statistics, makespans, unit)}
      ${timeline(evidence[index], times, unit)}
      ${slack(statistics, unit)}
    </section>`,
  );
  return markup`${forceLines(result).map(note)}
    ${result.interrupted && note('This was stopped early; the figures cover the runs made before that.')}
    ${'policies' in result && policies.length > 1 && comparison(result)}${sections}`;
}

function comparison({ policies, runs, unit }: CompareResult): Markup {
  const figure = (value: number | null | undefined): string =>
    typeof value === 'number' ? rounded(value) : '–';
  const rows = policies.map(({ policy, successes, interval, makespan, meanSlack, unsafeRuns }) => [
    markup`<strong>${policy}</strong>`,
    percent(successes / runs),
    span(interval!, percent),
    ...[makespan?.mean, makespan?.p90, meanSlack].map(figure),
    grouped(unsafeRuns),
  ]);
  const change = (difference: Difference | null, say: (value: number) => string): Content =>
    difference
      ? [
          signed(say)(difference.mean),
          difference.interval && markup` <small>(${span(difference.interval, signed(say))})</small>`,
        ]
      : '–';
  const differences = policies.flatMap(({ policy, difference: by }) =>
    by
      ? [[policy, change(by.success, percent), change(by.makespan, rounded), change(by.slack, rounded)]]
      : [],
  );
  return markup`<section class="comparison">
    <h3>${policies.length} policies on the same ${counted(runs, 'outcome')}</h3>
    ${successChart(policies)}
    ${dataTable(['Policy', 'Success', '95% interval', 'Makespan', 'p90', 'Slack', 'Unsafe runs'], rows, 'lrrrrrr')}
    ${note(`Makespan and slack to the nearest deadline are means${unit ? `, in ${unit}` : ''}.`)}
    <h4>Against ${policies[0].policy}, run by run, with 95% intervals</h4>
    ${dataTable(['Policy', 'Success', 'Makespan', 'Slack'], differences, 'lrrr')}
  </section>`;
}

function success({ runs, successes, interval, unsafeRuns }: Statistics): Content {
  const detail = `${grouped(successes)} of ${counted(runs, 'run')} (95% interval ${span(interval!, percent)})`;
  return [
    headline(successes === runs, `${percent(successes / runs)} succeeded`, detail),
    unsafeRuns > 0 && note(`The policy made an unsafe decision in ${counted(unsafeRuns, 'run')}.`),
  ];
}

function failures(
  { failures: groups }: Statistics,
  { examples }: Evidence,
  unit: string | undefined,
  replay: (run: number) => Content,
): Content {
  if (groups.length === 0) return null;
  const rows = groups
    .slice(0, MOST_FAILURES)
    .map(({ count, constraint, cause, exampleRun }) => [
      grouped(count),
      constraint === null ? '(the policy could not go on)' : markup`<strong>${constraint}</strong>`,
      CAUSES[cause],
      replay(exampleRun),
    ]);
  const pictures = examples.map(
    (example, at) => markup`<details${at === 0 && ' open'}>
      <summary>An example: run ${example.run}</summary>${failureAccount(example.failure)}${failureGantt(example, unit)}
    </details>`,
  );
  return markup`<h4>Failures by cause</h4>
    ${dataTable(['Runs', 'Broken', 'Cause', 'Replay one'], rows, 'r')}${leftOut(groups.length, rows.length)}${pictures}`;
}

function risks(statistics: Statistics): Content {
  const rows = statistics.risks.map(({ link, side, threshold, runs, failures }) => [
    markup`<strong>${link}</strong>`,
    `${side === 'long' ? 'over' : 'under'} ${measured(threshold)}`,
    grouped(runs),
    grouped(failures),
  ]);
  return (
    rows.length > 0 &&
    markup`<h4>Links that carry the risk</h4>${dataTable(['Link', 'Took', 'Runs', 'Failed'], rows, 'llrr')}`
  );
}

function makespan({ makespan: figures, histogram: bins }: Statistics, scale: Scale, unit?: string): Content {
  if (!figures) return null;
  const title = markup`<h4>Makespan${unit && `, in ${unit}`}</h4>`;
  if (figures.min === figures.max)
    return markup`${title}<p>${rounded(figures.min)} in every run that finished.</p>`;
  const listed = Object.entries(figures).map(([name, value]) => `${name} ${rounded(value as number)}`);
  return [title, histogram(bins, figures, scale), note(listed.join(' · '))];
}

function timeline({ bands, runs, rowCount }: Evidence, scale: Scale, unit?: string): Content {
  const some =
    rowCount > bands.length && ` Showing ${bands.length} of ${grouped(rowCount)} rows, evenly spread.`;
  return (
    runs > 0 &&
    markup`<h4>When things happen</h4>${bandedGantt(bands, scale, unit)}
      ${note([`A bar runs from the median start to the median end. Percentiles are over ${grouped(runs)} of the same runs, played again.`, some])}`
  );
}

function slack(statistics: Statistics, unit?: string): Content {
  return (
    statistics.slack.length > 0 &&
    markup`<h4>Least slack in any run, by constraint</h4>${slackChart(statistics.slack, unit)}
      ${note('Slack is the time to spare against a bound. Below 0, the bound was broken by that much.')}`
  );
}
