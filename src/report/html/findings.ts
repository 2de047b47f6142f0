import { counted, grouped, percent, rounded, withUnit } from '../../base/words.js';
import type { CompareResult, Difference } from '../../simulate/compare/compare.js';
import type { Statistics } from '../../simulate/simulate-result.js';
import {
  byPolicy,
  canFail,
  isGoodNews,
  type PolicyFigures,
  type Result,
  successRemarks,
  successWords,
} from '../answer-phrases.js';
import { ganttChart, tornadoChart } from '../charts/activities.js';
import type { ChartScale } from '../charts/axes.js';
import { type Chart, inPage } from '../charts/chart.js';
import { policiesChart } from '../charts/comparisons.js';
import { failedRunChart, slackChart } from '../charts/failures.js';
import { finishChart } from '../charts/finish.js';
import {
  type Content,
  dataTable,
  headline,
  markup,
  type Markup,
  note,
  part,
  strong,
} from '../charts/markup.js';
import { resourceChart } from '../charts/resource-use.js';
import { finishAt, type PlanTime, precisionOf, unitOfLengths } from '../moments.js';
import { percentSpan, rateWords, roughly, signed, span, withMinus } from '../number-phrases.js';
import { CAUSES } from '../text/failure-text.js';
import { forceLines } from '../text/simulate-text.js';
import { conclusion, hasNothingToMiss, isOpenEnded, keyFigures } from './conclusion.js';
import type { Evidence } from './evidence.js';
import { failureAccount, leftOut } from './verdict.js';

const MOST_FAILURES = 8;

/** How a page offers to play a run again. */
export type Replay = (run: number, policyIndex: number) => Content;

/** Puts a chart on the page. `policy` is given where each of several has such a chart. */
export type Show = (chart: Chart, policy?: string) => Content;

/** What a report adds to the findings, or leaves out of them. */
export interface FindingsOptions {
  readonly show: Show;
  readonly planned?: PlanTime;
  /** If this is absent, no failed run is shown or offered. */
  readonly replay?: Replay;
  /** Goes after a policy's S-curve. */
  readonly milestones?: (statistics: PolicyFigures, level: number) => Content;
  /** Goes after a policy's drivers. */
  readonly risks?: (statistics: PolicyFigures, level: number) => Content;
  /** Goes under the success rate. */
  readonly remark?: Content;
}

/** For the playground: the conclusion, figures and charts of a rehearsal that made runs. Its headings start at the third level. */
export function findings(
  result: Result,
  evidence: readonly Evidence[],
  replay: Replay,
  show: Show = inPage,
): Markup {
  const policies = byPolicy(result);
  const [{ caveats }] = evidence;
  const forced = forceLines(result);
  const remark = forced.length > 0 && note(forced.join(' '));
  return markup`${[
    conclusion(result, caveats[0]),
    caveats.length > 1 && note(caveats.slice(1).join(' ')),
    result.notes?.map(note),
    result.interrupted && note('This was stopped early; the figures cover the runs made before that.'),
    policies.length === 1 && keyFigures(policies[0], result.unit),
    detailedFindings(result, evidence, { show, replay, remark }),
  ]}`;
}

/** The charts and tables that follow the conclusion. */
export function detailedFindings(
  result: Result,
  evidence: readonly Evidence[],
  options: FindingsOptions,
): Content {
  const policies = byPolicy(result);
  const { show, remark } = options;
  if (!('policies' in result) || policies.length === 1)
    return policyDetails(policies[0], 0, evidence[0], 3, options);
  const { dateUnit } = precisionOf(policies[0], result.unit);
  const overlay = policiesChart(policies, { ...evidence[0].scale, dateUnit });
  const sections = policies.map((statistics, index) => {
    const own = { ...options, remark: null, show: (chart: Chart): Content => show(chart, statistics.policy) };
    return markup`<section class="policy"><h3>Policy: ${statistics.policy}</h3>${policyDetails(statistics, index, evidence[index], 4, own)}</section>`;
  });
  return markup`${remark}
    <section class="comparison"><h3>${policies.length} policies on the same ${counted(result.runs, 'outcome')}</h3>
    ${overlay && show(overlay)}${comparisonTables(result)}</section>${sections}`;
}

function policyDetails(
  statistics: PolicyFigures,
  index: number,
  evidence: Evidence,
  level: number,
  { show, planned, replay, remark, ...added }: FindingsOptions,
): Content {
  const { makespan, slack, failures, risks } = statistics;
  const { lanes, milestones, use } = evidence;
  const scale = { ...evidence.scale, dateUnit: precisionOf(statistics, evidence.scale.unit).dateUnit };
  const titled = (chart?: Chart | false): Content => chart && part(chart.title, show(chart), level);
  const success = [
    isOpenEnded(statistics)
      ? markup`<p>${successWords(statistics).join(': ')}. There is no deadline, so this says nothing of when it finishes.</p>`
      : headline(isGoodNews(statistics), ...successWords(statistics)),
    successRemarks(statistics).map(note),
    remark,
    failures.length > 0 && failureTable(statistics, replay && ((run) => replay(run, index))),
  ];
  return [
    titled(makespan !== null && makespan.min < makespan.max && finishChart(statistics, scale, planned)),
    added.milestones?.(statistics, level),
    titled(tornadoChart(statistics)),
    added.risks?.(statistics, level),
    titled(ganttChart(statistics, milestones, lanes, scale)),
    titled(use && resourceChart(use, scale)),
    (!hasNothingToMiss(statistics) || statistics.unsafeRuns > 0) &&
      part('How often it succeeds', success, level),
    replay && failedRuns(evidence, show),
    risks.length > 0 && part('Durations that go with failure', durationTable(statistics, scale), level),
    // One bar would only repeat what the S-curve shows of the deadline.
    titled(slack.length > (statistics.deadline ? 1 : 0) && slackChart(slack, scale)),
  ];
}

/** An account and a picture of each example of a failure. Only the first is open. */
export function failedRuns({ examples, scale }: Evidence, show: (chart: Chart) => Content): Content {
  return examples.map(
    (example, at) => markup`<details${at === 0 && ' open'}>
      <summary>An example: run ${example.run}</summary>${failureAccount(example.failure)}${show(failedRunChart(example.run, example, scale))}
    </details>`,
  );
}

/** Why runs fail, in words that need no knowledge of the theory. */
const PLAIN_CAUSES = {
  ...CAUSES,
  nature: 'a duration fell outside its range',
  plan: 'the plan has too little room for some durations',
  activity: 'no attempt succeeded',
};

export function failureTable({ failures }: Statistics, replay?: (run: number) => Content): Content {
  const rows = failures
    .slice(0, MOST_FAILURES)
    .map(({ count, constraint, cause, exampleRun }) => [
      constraint === null ? '(the policy could not go on)' : strong(constraint),
      grouped(count),
      PLAIN_CAUSES[cause],
      ...(replay ? [replay(exampleRun)] : []),
    ]);
  const head = ['Broken', 'Runs', 'Cause', ...(replay ? ['Replay one'] : [])];
  return [dataTable(head, rows, 'lr', { stacks: true }), leftOut(failures.length, rows.length)];
}

function durationTable({ risks }: Statistics, scale: ChartScale): Content {
  const { unit, factor } = unitOfLengths(scale);
  const rows = risks.map(({ link, side, threshold, runs, failures }) => [
    strong(link),
    `${side === 'long' ? 'over' : 'under'} ${withUnit(roughly(threshold * factor), unit)}`,
    grouped(runs),
    percent(failures / runs, 0),
  ]);
  return dataTable(['When', 'Took', 'Runs', 'Failed'], rows, 'llrr');
}

const NONE = markup`<small>none</small>`;

function comparisonTables(result: CompareResult): Content {
  const { policies, runs, unit } = result;
  const rows = policies.map((statistics) => {
    const { policy, successes, interval, makespan, meanSlack, unsafeRuns } = statistics;
    return [
      strong(policy),
      rateWords(successes / runs, canFail(result)),
      percentSpan(interval!, canFail(result)),
      makespan ? precisionOf(statistics, unit).when(finishAt(statistics, 'p80')) : NONE,
      meanSlack === null ? NONE : withMinus(rounded(meanSlack)),
      grouped(unsafeRuns),
    ];
  });
  const change = (difference: Difference | null, say: (value: number) => string): Content => {
    if (!difference) return NONE;
    const { mean, interval } = difference;
    const withSign = (value: number): string => withMinus(signed(say)(value));
    return [withSign(mean), interval && markup` <small>(${span(interval, withSign)})</small>`];
  };
  const differences = policies.flatMap(({ policy, difference: by }) => {
    if (!by) return [];
    const changes = [change(by.success, percent), change(by.makespan, rounded), change(by.slack, rounded)];
    return [[strong(policy), ...changes]];
  });
  const stacks = { stacks: true };
  return markup`${dataTable(['Policy', 'Success', '95% interval', 'P80 finish', 'Slack', 'Unsafe runs'], rows, 'lrrrrr', stacks)}
    ${note(`P80 counts failed runs too, so a policy can finish early by breaking a requirement. Slack is the mean of each run's least time to spare before any requirement's max${unit ? `, in ${unit}` : ''}.`)}
    <h4>Against ${policies[0].policy}, run by run</h4>
    ${dataTable(['Policy', 'Success', 'Finish', 'Slack'], differences, 'lrrr', stacks)}
    ${note('Mean differences, with 95% intervals. The finish is compared over the runs in which both succeeded.')}`;
}
