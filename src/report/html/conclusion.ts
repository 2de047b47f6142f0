import { counted, exact, listed, percent } from '../../base/words.js';
import type { RunFigures, Statistics } from '../../simulate/simulate-result.js';
import {
  byPolicy,
  clearDrivers,
  isGoodNews,
  isUsedUp,
  onTimeFailures,
  type PolicyFigures,
  type Result,
} from '../answer-phrases.js';
import { type Content, markup, strong } from '../charts/markup.js';
import { allowances, finishAt, type PlanTime, precisionOf, type Unit } from '../moments.js';
import { rateWords } from '../number-phrases.js';
import { inQuotes } from './client-words.js';

const MOST_NAMED = 3;
const NO_DEADLINE = 'The plan has no deadline.';

export function sentences(...three: [Content, Content, Content]): Content {
  return markup`<p class="conclusion">${three[0]} ${three[1]} ${three[2]}</p>`;
}

/** The policy that succeeds most often. Among equals, the first. */
export function bestOf(policies: readonly PolicyFigures[]): PolicyFigures {
  return policies.reduce((best, policy) => (policy.successes > best.successes ? policy : best));
}

/** With no deadline, a plan whose every run succeeded has nothing to celebrate: it may finish at any time. */
export const isOpenEnded = ({ deadline, successes, runs }: Statistics): boolean =>
  !deadline && successes === runs;

/** Has the plan neither a deadline nor any other requirement that a run could miss? */
export const hasNothingToMiss = (figures: PolicyFigures): boolean =>
  isOpenEnded(figures) && figures.slack.length === 0 && !figures.mayFail;

/** When the plan finishes, how likely it is to succeed, and what that depends on. */
export function conclusion(result: Result, caveat?: string, planned?: PlanTime): Content {
  const policies = byPolicy(result);
  const best = bestOf(policies);
  const asPlanned =
    planned && markup`The planned finish is ${strong(precisionOf(best, result.unit).when(planned))}. `;
  if (policies.length > 1)
    return sentences(
      [asPlanned, finish(best, result.unit, `With the policy ${best.policy}, the`)],
      policies.every(hasNothingToMiss) ? NO_DEADLINE : ranking(policies, best),
      caveat ?? causes(best),
    );
  const when = [asPlanned, finish(best, result.unit, 'The')];
  const how = chances(best, result.unit);
  return caveat === undefined ? sentences(when, how, causes(best)) : sentences(strong(caveat), when, how);
}

function finish(statistics: Statistics, unit: Unit, opening: string): Content {
  const { makespan } = statistics;
  if (!makespan) return 'No run reached the end.';
  const { when } = precisionOf(statistics, unit);
  const at = (moment: PlanTime): Content => strong(when(moment));
  const median = at(finishAt(statistics, 'p50'));
  if (makespan.min === makespan.max)
    return markup`${opening} finish is ${median} in every run that got there.`;
  const advice = allowances(statistics).map((moment, place) =>
    place === 0
      ? markup`; allow until ${at(moment)} for a chance of ${moment.chance}`
      : markup`, or ${at(moment)} for ${moment.chance}`,
  );
  return markup`${opening} median finish is ${median}${advice}.`;
}

function chances(statistics: PolicyFigures, unit: Unit): Content {
  const { deadline, runs, successRate, mayFail } = statistics;
  const rate = rateWords(deadline?.rate ?? successRate!, mayFail, 1);
  const share = [strong(rate), `${rate === 'all' ? '' : ' of'} ${counted(runs, 'run')}`];
  if (hasNothingToMiss(statistics)) return NO_DEADLINE;
  if (!deadline) return markup`The plan has no deadline. Its other requirements are met in ${share}.`;
  return markup`The deadline, ${precisionOf(statistics, unit).when(deadline, exact)}, is met in ${share}${onTimeFailures(statistics)}.`;
}

/** `The finish depends most on “a” and “b”`, with no full stop. Undefined if no duration stands out. */
export function driverWords(figures: RunFigures): string | undefined {
  const names = clearDrivers(figures)
    .slice(0, MOST_NAMED)
    .map(({ name }) => inQuotes(name));
  return names.length > 0 ? `The finish depends most on ${listed(names)}` : undefined;
}

function causes(statistics: Statistics): string {
  const [failure] = statistics.failures;
  const drive = driverWords(statistics) ?? 'No one duration drives the finish';
  if (!failure || statistics.successes === statistics.deadline?.met) return `${drive}.`;
  const usual =
    failure.constraint === null
      ? 'that the policy could not go on'
      : isUsedUp(failure)
        ? `that ${inQuotes(failure.constraint)} uses up its attempts`
        : `to break ${inQuotes(failure.constraint)}`;
  return `${drive}, and the commonest failure is ${usual}.`;
}

function ranking(policies: readonly PolicyFigures[], best: PolicyFigures): Content {
  const tied = policies.filter(({ successes }) => successes === best.successes).map(({ policy }) => policy);
  const others = policies
    .filter(({ successes }) => successes < best.successes)
    .map(({ policy, successRate }) => `${percent(successRate!, 1)} for ${policy}`);
  const subject =
    tied.length > 1 ? `The policies ${listed(tied)} succeed` : `The policy ${best.policy} succeeds`;
  return markup`${subject} in ${strong(rateWords(best.successRate!, best.mayFail, 1))} of ${counted(best.runs, 'run')}${others.length > 0 && `, against ${listed(others)}`}.`;
}

export const tile = (label: string, figure: string, detail?: Content, kind = ''): Content =>
  markup`<div class="${kind}"><dt>${label}</dt><dd><strong>${figure}</strong>${detail && markup`<small>${detail}</small>`}</dd></div>`;

/** Tiles with the planned finish and the given percentiles, each with its distance from the planned finish. */
export function finishTiles(
  figures: RunFigures,
  unit: Unit,
  names: readonly string[],
  planned?: PlanTime,
): Content {
  const { when, gap, shown } = precisionOf(figures, unit);
  return [
    planned && tile('Planned finish', when(planned), 'at likely durations'),
    names.map((name) => {
      const finish = finishAt(figures, name.toLowerCase() as `p${number}`);
      return tile(
        `${name.toUpperCase()} finish`,
        when(finish),
        planned && (gap(shown(planned), shown(finish)) ?? 'as planned'),
      );
    }),
  ];
}

/** Tiles with the percentiles of the finish, and the success rate if there is something to succeed at. */
export function keyFigures(statistics: PolicyFigures, unit: Unit, planned?: PlanTime): Content {
  const { makespan, allowUntil = {}, successRate, mayFail } = statistics;
  if (!makespan || makespan.min === makespan.max) return null;
  const names = Object.keys(makespan).filter((name) => name === 'p50' || name in allowUntil);
  const success =
    !isOpenEnded(statistics) &&
    tile(
      'Runs that succeed',
      rateWords(successRate!, mayFail, 1),
      null,
      isGoodNews(statistics) ? 'good' : 'bad',
    );
  return markup`<dl class="tiles">${finishTiles(statistics, unit, names, planned)}${success}</dl>`;
}

/** Goes under the tiles of a report. */
export const PERCENTILES_EXPLAINED = 'Half of the simulated runs finish by P50, 80% by P80 and 95% by P95.';
