// This folder turns results into words and pictures: `text/` for a terminal, `html/` for the report and the
// playground, and `charts/` for SVG. A user's text is always escaped, by `printable` or by `markup`. This file holds
// what the terminal and the page both say about a simulation, so that they cannot disagree.
import { counted, grouped, percent } from '../base/words.js';
import { NATURE_NAMES } from '../nature/nature.js';
import type { Plan } from '../plan/plan.js';
import { alreadyBroken } from '../plan/progress.js';
import { canPassBounds } from '../plan/risks.js';
import type { CompareResult } from '../simulate/compare/compare.js';
import type {
  ActivityStatistics,
  RunFigures,
  SimulateResult,
  Statistics,
} from '../simulate/simulate-result.js';
import { percentSpan, span } from './number-phrases.js';

const GOOD_CHANCE = 0.8;
const RARE = 0.001;
const NOTABLE = { sensitivity: 0.1, criticality: 0.05 };

export type Result = SimulateResult | CompareResult;

/** One policy's part of a result. */
export type PolicyFigures = Statistics & { readonly policy: string; readonly mayFail: boolean };

/** Whether these runs failed because work used up its attempts. */
export const isUsedUp = ({ cause }: { cause: string }): boolean => cause === 'activity';

/** Says how many of the runs that met the deadline failed all the same, if any did. */
export function onTimeFailures({ deadline, successes, failures }: Statistics): string {
  const count = (deadline?.met ?? 0) - successes;
  if (count <= 0) return '';
  const ways = [
    ...(!failures.some(isUsedUp) || !failures.every(isUsedUp) ? ['broke another requirement'] : []),
    ...(failures.some(isUsedUp) ? ['had work that used up its attempts'] : []),
  ];
  return `, but ${grouped(count)} of those ${ways.join(' or ')}`;
}

/** Is it known that some outcome can fail, even if none of these runs did? */
export function canFail(result: Result): boolean {
  const { controllable, drawsOutsideBounds, nature } = result;
  const { riskEvents = [] } = 'policies' in result ? (result.policies[0] ?? {}) : result;
  return (
    !controllable ||
    drawsOutsideBounds === true ||
    riskEvents.some(({ kind }) => kind === 'retry') ||
    !(NATURE_NAMES as readonly string[]).includes(nature)
  );
}

export function byPolicy(result: Result): PolicyFigures[] {
  const mayFail = canFail(result);
  return ('policies' in result ? result.policies : [result]).map((figures) => ({ ...figures, mayFail }));
}

/** The success rate as a headline, and the counts behind it. */
export function successWords({
  runs,
  successes,
  interval,
  mayFail,
}: PolicyFigures): [headline: string, counts: string] {
  return [
    `${mayFail && successes === runs ? 'All' : percent(successes / runs)} succeeded`,
    `${grouped(successes)} of ${counted(runs, 'run')} (95% interval ${percentSpan(interval!, mayFail)})`,
  ];
}

/** What the success rate alone would hide: a failure that is possible or very rare, and unsafe decisions. */
export function successRemarks({
  failureRate,
  failureInterval,
  unsafeRuns,
  mayFail,
}: PolicyFigures): string[] {
  const remarks: string[] = [];
  if (mayFail && failureRate === 0) remarks.push('A failure is possible, though none of these runs had one.');
  if (failureRate && failureRate < RARE) {
    const say = (rate: number): string => rate.toExponential(1);
    const oneIn = grouped(Number((1 / failureRate).toPrecision(2)));
    const interval = span(failureInterval!, say);
    remarks.push(`The failure rate is ${say(failureRate)}, about 1 in ${oneIn} (95% interval ${interval}).`);
  }
  if (unsafeRuns > 0) remarks.push(`The policy made an unsafe decision in ${counted(unsafeRuns, 'run')}.`);
  return remarks;
}

/** Is the result shown as good news? It takes 80% success, and no failure that is the policy's fault. */
export function isGoodNews({ runs, successes, failures }: Statistics): boolean {
  return successes >= GOOD_CHANCE * runs && failures.every(({ cause }) => cause !== 'policy');
}

/** The activities that drive the finish, the strongest first. Where nothing varies, they are the critical ones. */
export function drivers({
  activities: all,
  activityRuns,
  riskEvents,
}: RunFigures & { readonly riskEvents?: unknown }): ActivityStatistics[] {
  // A risk that touches many activities makes them all go with the finish, even those that are hardly ever critical.
  const activities = riskEvents ? all.filter(({ criticality }) => criticality >= NOTABLE.criticality) : all;
  // Among thousands of activities, some go with the makespan by chance alone.
  const chance = Math.sqrt((2 * Math.log(20 * activities.length)) / activityRuns);
  const weight = ({ sensitivity, criticality }: ActivityStatistics): number =>
    Math.abs(sensitivity) > Math.max(chance, criticality < NOTABLE.criticality ? NOTABLE.sensitivity : 0)
      ? 1 + Math.abs(sensitivity)
      : criticality;
  // An activity that is never critical usually goes with the finish only through a correlation with one that is. So
  // it is listed only if its sensitivity beats that of every critical activity.
  const strongest = activities.reduce(
    (most, { criticality, sensitivity }) => (criticality > 0 ? Math.max(most, Math.abs(sensitivity)) : most),
    0,
  );
  return activities
    .filter(({ criticality, sensitivity }) => criticality > 0 || Math.abs(sensitivity) > strongest)
    .filter((activity) => weight(activity) >= NOTABLE.criticality)
    .sort((a, b) => weight(b) - weight(a) || b.sensitivity - a.sensitivity);
}

/** A correlation within this many standard errors of 0 may be chance. */
const NOISE = 3.5;

/** The drivers whose sensitivity is more than chance. A report names these in its conclusion, and charts the same ones. */
export function clearDrivers(figures: RunFigures): ActivityStatistics[] {
  const least = Math.min(0.3, NOISE / Math.sqrt(figures.activityRuns));
  return drivers(figures).filter(({ sensitivity }) => Math.abs(sensitivity) >= least);
}

/** What a reader must know about the plan before trusting any chance. */
export function caveatsOf(plan: Plan): string[] {
  const broken = alreadyBroken(plan);
  if (broken.length === 0) return nothingUncertain(plan);
  const others = broken.length > 1 ? ` and ${counted(broken.length - 1, 'other')} are` : ' is';
  return [`"${broken[0]}"${others} already broken, so these chances are only for the other requirements.`];
}

/** If nature decides nothing in the plan, says so, and says how to make it uncertain. */
export function nothingUncertain({ constraints }: Plan): string[] {
  const varies = constraints.some(
    (each) => each.contingent && (each.min < each.max || each.exposure || canPassBounds(each)),
  );
  if (varies) return [];
  if (constraints.some(({ begun }) => begun)) return ['Nothing is uncertain in the remaining plan.'];
  const activities = constraints.filter(({ kind }) => kind === 'activity');
  const ranged = activities.find(({ min, max }) => min < max && max < Infinity);
  const remedies = [
    (ranged || activities.length === 0) &&
      'set "contingent" to true (a key, or a column) on each range that is outside your control',
    activities.some(({ min, max }) => min === max && max > 0) &&
      'add --spread 0.8,1,1.5 to vary each exact duration',
    activities.length > 0 && 'give three estimates: optimistic, likely and pessimistic',
  ].filter((remedy) => remedy !== false);
  return [
    'Nothing is uncertain in this plan, so these figures say nothing about its schedule risk.',
    ...(ranged
      ? [
          `A range such as that of "${ranged.name}" is taken to be yours to choose from, so this may be the best case.`,
        ]
      : []),
    `To make it uncertain, ${remedies.join(', or ')}.`,
  ];
}
