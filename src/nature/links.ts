import { InputError } from '../base/input-error.js';
import { quote } from '../base/quote.js';
import { suggestion } from '../base/suggest.js';
import { linksOf } from '../plan/network.js';
import type { Constraint, Plan } from '../plan/plan.js';
import { ownConstraint } from '../plan/risks.js';
import { MAX_TOTAL_TICKS, toTicks, toUnits } from '../plan/time.js';
import { type Sampler, samplerFor } from './samplers.js';

/**
 * An uncertain duration (a contingent link), in ticks. An outcome holds its length at the index of its `end` event.
 */
export interface Link extends Sampler {
  readonly constraint: Constraint;
  readonly index: number;
  readonly start: number;
  readonly end: number;
  readonly min: number;
  readonly max: number;
  /** For exposed work, its first attempt with no risk. `draw` and `quantile` are those of that attempt. */
  readonly own?: Link;
}

/**
 * The range that each uncertain duration is known to lie in, in ticks, at the index of its end event. Before it
 * starts, that is 0 to Infinity. While it runs, it is the time so far to Infinity. Once it has ended, it is one
 * value or a short range.
 */
export interface Known {
  readonly least: Float64Array;
  readonly most: Float64Array;
}

export function describeLinks(plan: Plan): Link[] {
  const { constraints, network, tick } = plan;
  const linkOf = (constraint: Constraint, index: number, min: number, max: number): Link => {
    const elapsed = toTicks(constraint.begun?.elapsed ?? 0, tick);
    const { draw, quantile, typical } = samplerFor(constraint, tick, elapsed);
    return {
      constraint,
      index,
      start: network.from[index],
      end: network.to[index],
      min,
      max,
      draw,
      quantile,
      typical,
      own: undefined,
    };
  };
  return linksOf(network).map((index) => {
    const constraint = constraints[index];
    const min = network.min[index];
    const max = network.max[index];
    if (!constraint.exposure) return linkOf(constraint, index, min, max);
    const first = ownConstraint(constraint);
    const own = linkOf(first, index, toTicks(first.min, tick), toTicks(first.max, tick));
    const typical = (constraint.exposure.chance ?? 1) < 0.5 ? min : Math.min(max, Math.max(min, own.typical));
    return { ...own, constraint, min, max, typical, own };
  });
}

/** The durations that the plan would draw if it had no risks. */
export function ownLinks(links: readonly Link[]): Link[] {
  return links.map((link) => link.own ?? link).filter(({ constraint }) => constraint.contingent);
}

/** Indexes uncertain durations by their own names, and by the names of their end events. */
export function linksByName(links: readonly Link[]): Map<string, Link> {
  return new Map([
    ...links.map((link) => [link.constraint.to, link] as const),
    ...links.map((link) => [link.constraint.name, link] as const),
  ]);
}

export function unknownLink(name: string, links: readonly Link[]): string {
  const names = links.map(({ constraint }) => constraint.name);
  return `"${name}" is not an uncertain duration of this plan${suggestion(name, names)}`;
}

/** Converts a duration that a user gave to ticks. It may lie outside the bounds. */
export function givenDuration(plan: Plan, link: Link, duration: unknown): number {
  const ticks = typeof duration === 'number' ? toTicks(duration, plan.tick) : NaN;
  if (ticks >= 0 && ticks <= MAX_TOTAL_TICKS) return ticks;
  const range = ticks > 0 ? `at most ${toUnits(MAX_TOTAL_TICKS, plan.tick)}` : 'a number, 0 or more';
  throw new InputError(`the duration of "${link.constraint.name}" must be ${range}, not ${quote(duration)}`);
}

export function typicalOutcome(plan: Plan, links: readonly Link[]): Float64Array {
  const outcome = new Float64Array(plan.events.length);
  for (const { end, typical } of links) outcome[end] = typical;
  return outcome;
}

/** An outcome in the plan's unit, by the name of each uncertain duration. */
export function namedDurations(
  plan: Plan,
  links: readonly Link[],
  outcome: Float64Array,
): Record<string, number> {
  return Object.fromEntries(
    links.map(({ constraint, end }) => [constraint.name, toUnits(outcome[end], plan.tick)]),
  );
}
