// Risks, optional work and retries are one mechanism. Each is something that may or may not occur in a run, and each
// changes only how long some work takes:
//
//   duration = the sum of its attempts × the factors of its risks + their additions, or 0 if the work is not needed
//
// Such work is "exposed". It becomes one uncertain duration whose bounds cover every case, so the checker, the compiler
// and the drivers need not know of risks. `nature/risks/` draws them.

import { type Distribution, likelyDuration, rescaled } from './distribution.js';
import type { Impact, Risk } from './draft.js';
import type { Constraint, Exposure, Plan } from './plan.js';

/** What may occur in a run: one of the plan's `risks`, an activity with a `chance`, or a `retry` of an activity. */
export type RiskKind = 'risk' | 'optional work' | 'retry';

/** Identifies a risk event. Optional work and a retry have the name of their activity. */
export interface RiskLabel {
  readonly name: string;
  readonly kind: RiskKind;
}

/** @internal */
export interface RiskEvent extends RiskLabel {
  /** For a risk, its index in the plan's `risks`. Otherwise the index of the activity's constraint. */
  readonly index: number;
  /** For a retry, the chance that the first attempt fails. */
  readonly chance: number;
  /** The constraints whose durations it can still change. */
  readonly touches: readonly number[];
}

/**
 * Names a risk event in a sentence.
 * @internal
 */
export function riskWords({ name, kind }: RiskLabel): string {
  return kind === 'retry' ? `the retries of "${name}"` : `the ${kind} "${name}"`;
}

/** @internal */
export const MOST_RETRIES = 100;

/**
 * An impact's least, most likely and greatest values.
 * @internal
 */
export function pointsOf(impact: Impact): readonly [number, number, number] {
  return typeof impact === 'number' ? [impact, impact, impact] : impact;
}

/**
 * The risk events that can still change a duration: the plan's risks, and then its optional work and retries. In a
 * residual plan, finished work is no longer uncertain, so it has none.
 * @internal
 */
export function riskEventsOf({ constraints, risks = [] }: Plan): RiskEvent[] {
  const touched = risks.map((): number[] => []);
  const ofActivities: RiskEvent[] = [];
  constraints.forEach(({ name, exposure, contingent }, index) => {
    if (!exposure || !contingent) return;
    const { chance, retry } = exposure;
    for (const risk of exposure.risks) touched[risk].push(index);
    if (chance !== undefined)
      ofActivities.push({ name, kind: 'optional work', index, chance, touches: [index] });
    if (retry) ofActivities.push({ name, kind: 'retry', index, chance: retry.chance, touches: [index] });
  });
  const stated = risks.map(({ name, chance }, index): RiskEvent => ({
    name,
    kind: 'risk',
    index,
    chance,
    touches: touched[index],
  }));
  return [...stated, ...ofActivities];
}

/**
 * The same work, if this event is certain not to occur.
 * @internal
 */
export function withoutEvent(exposure: Exposure, { kind, index }: RiskEvent): Exposure {
  if (kind === 'retry') return { ...exposure, retry: undefined };
  if (kind === 'optional work') return { ...exposure, chance: 0 };
  return { ...exposure, risks: exposure.risks.filter((risk) => risk !== index) };
}

/**
 * The shortest and the longest that exposed work can take, in its own calendar.
 * @internal
 */
export function widestBounds(
  { own, chance = 1, retry, risks: touching, reportDelay }: Exposure,
  risks: readonly Risk[],
): { min: number; max: number } {
  if (chance === 0) return { min: 0, max: 0 };
  const retries = retry?.times ?? 0;
  const factor = { min: 1, max: 1 };
  const addition = { min: 0, max: 0 };
  for (const index of touching) {
    const { chance, multiplies = 1, adds = 0 } = risks[index];
    const [least, , most] = pointsOf(multiplies);
    // Unless a risk is certain, its not occurring is one of the cases.
    factor.min *= chance === 1 ? least : Math.min(1, least);
    factor.max *= chance === 1 ? most : Math.max(1, most);
    addition.min += chance === 1 ? pointsOf(adds)[0] : 0;
    addition.max += pointsOf(adds)[2];
  }
  return {
    min: chance < 1 ? 0 : own.min * factor.min + addition.min,
    max: (retries + 1) * own.max * factor.max + addition.max + retries * reportDelay,
  };
}

/**
 * The longest that this attempt and the later ones can take. A risk's addition is left out, since it counts once for all
 * the attempts and may have been spent.
 * @internal
 */
export function longestFrom(attempt: number, exposure: Exposure, risks: readonly Risk[]): number {
  const times = Math.max(0, (exposure.retry?.times ?? 0) + 1 - attempt);
  const factors = risks.map((risk) => ({ ...risk, adds: 0 }));
  return widestBounds({ ...exposure, retry: { chance: 1, times } }, factors).max;
}

/**
 * How long uncertain work is planned to take: its most likely duration, with no risk occurring. So optional work takes
 * no time, unless it has started.
 * @internal
 */
export function plannedLength(written: Constraint, hasStarted: boolean): number {
  const { exposure } = written;
  if (!exposure) return likelyDuration(written);
  return exposure.chance !== undefined && !hasStarted ? 0 : likelyDuration(exposure.own);
}

/**
 * Converts a duration in the work's own calendar to the plan's time, as `deriveNetwork` converted its bounds.
 * @internal
 */
export function inPlanTime({ written }: Constraint, units: number): number {
  return written ? written.derived.min + (units - written.min) * written.slope : units;
}

/**
 * One attempt at exposed work with no risk, as a constraint in the plan's time. It is the constraint that the plan
 * would have if it had no risks.
 * @internal
 */
export function ownConstraint(constraint: Constraint): Constraint {
  const stated = constraint.begun?.stated ?? constraint;
  const { own } = stated.exposure!;
  const bounds = { min: inPlanTime(stated, own.min), max: inPlanTime(stated, own.max) };
  const distribution =
    stated.written && own.distribution ? rescaled(own.distribution, own, bounds) : own.distribution;
  const plain = { ...stated, ...own, ...bounds, distribution, exposure: undefined };
  return constraint.begun ? { ...plain, begun: { ...constraint.begun, stated: plain } } : plain;
}

/**
 * The distribution that the author gave to an uncertain duration, whether or not it is exposed.
 * @internal
 */
export function givenDistribution({ distribution, exposure }: Constraint): Distribution | undefined {
  return exposure ? exposure.own.distribution : distribution;
}

/**
 * Whether a draw can fall outside this constraint's bounds.
 * @internal
 */
export function canPassBounds(constraint: Constraint): boolean {
  return constraint.contingent && givenDistribution(constraint)?.truncate === false;
}
