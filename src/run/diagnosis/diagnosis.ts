import { counted, exact, measured, withUnit } from '../../base/words.js';
import { findCycle } from '../../check/decide.js';
import type { WindowViolation } from '../../dispatch/controller.js';
import type { Conflict } from '../../explain/conflict.js';
import { describeConflict } from '../../explain/describe-conflict.js';
import { ifDecidable, lower } from '../../lower/latency.js';
import type { Link } from '../../nature/links.js';
import { NONE, withOwnBounds } from '../../plan/network.js';
import { type Constraint, type Plan, withNetwork } from '../../plan/plan.js';
import { overbookings } from '../../plan/resources/overbooking.js';
import { toUnits } from '../../plan/time.js';
import { validatorFor } from '../../plan/validator.js';
import type { RunTimes } from '../virtual/batch-driver.js';
import { reportAllowance } from './bounds-watch.js';
import { breachKnownAt, causeOf, type JudgedPlan } from './cause.js';
import type { Breach, BrokenConstraint, Failure, UnsafeDecision } from './failure.js';

const MOST_LINKS_NAMED = 3;

/** Validates a run, and describes what went wrong in the plan's names and unit. Returns null for a success. */
export function diagnose(prepared: JudgedPlan, outcome: Float64Array, run: RunTimes): Failure | null {
  const { plan } = prepared;
  const validator = validatorFor(plan);
  if (validator.judge(run.times) && run.error === null) return null;

  const broken = Array.from(
    validator.broken.subarray(0, validator.brokenCount),
    (limit): BrokenConstraint => {
      const { constraint, bound } = validator.limits[limit];
      const { from, to } = plan.network;
      const miss = {
        constraint: plan.constraints[constraint].name,
        bound,
        limit: plan.constraints[constraint][bound],
        actual: toUnits(run.times[to[constraint]] - run.times[from[constraint]], plan.tick),
        by: toUnits(-validator.slack(limit, run.times), plan.tick),
      };
      return { ...miss, message: missMessage(plan.constraints[constraint], miss, plan.unit) };
    },
  );
  const cause = causeOf(prepared, outcome, run);
  const breaches = breachesIn(prepared, outcome, run.times);
  const [message, conflict] =
    cause === 'nature'
      ? [natureMessage(plan, breaches), conflictCreatedBy(prepared, outcome)]
      : cause === 'plan'
        ? [planMessage(prepared, outcome), prepared.conflict]
        : [policyMessage(plan, run), null];
  const constraints = [...new Set(broken.map(({ constraint }) => constraint))];
  const overbooked = plan.resources && !plan.ignoresResources ? overbookings(plan, run.times) : [];
  return {
    constraints,
    cause,
    message,
    broken,
    ...(overbooked.length > 0 && { overbooked }),
    breaches,
    conflict,
  };
}

export function describeViolation(plan: Plan, violation: WindowViolation): UnsafeDecision {
  const units = (ticks: number): number | null => (Number.isFinite(ticks) ? toUnits(ticks, plan.tick) : null);
  const { event, at, decidedAt, earliest, deadline, mostUrgent } = violation;
  const compared = [at, earliest, deadline].map((ticks) => toUnits(ticks, plan.tick));
  const format = (ticks: number): string => measured(toUnits(ticks, plan.tick), ...compared);
  const choice = event === NONE ? 'chose to wait' : `put "${plan.events[event]}" at ${format(at)}`;
  const due = (): string => `"${plan.events[mostUrgent]}" was due by ${format(deadline)}`;
  let problem: string;
  if (event !== NONE && Number.isNaN(earliest) && at <= deadline) {
    problem = 'something that it must follow had not yet happened';
  } else if (at < earliest) {
    problem = `its window was ${deadline === Infinity ? `from ${format(earliest)} on` : `${format(earliest)} to ${format(deadline)}`}`;
    if (earliest > deadline) problem = `it had to wait until ${format(earliest)}`;
  } else {
    problem = event === mostUrgent ? `its window was ${format(earliest)} to ${format(deadline)}` : due();
  }
  return {
    event: event === NONE ? null : plan.events[event],
    at: units(at),
    decidedAt: toUnits(decidedAt, plan.tick),
    earliest: units(earliest),
    deadline: units(deadline),
    message: `At ${format(decidedAt)} the policy ${choice}, but ${problem}.`,
  };
}

function missMessage(
  { from, to, kind }: Constraint,
  { bound, limit, actual, by }: Omit<BrokenConstraint, 'message'>,
  unit?: string,
): string {
  const span = withUnit(measured(Math.abs(actual), Math.abs(limit)), unit);
  const fact =
    kind === 'activity' && actual >= 0
      ? `took ${span}`
      : `${to} came ${span} ${actual < 0 ? 'before' : 'after'} ${from}`;
  if ((kind === 'after' || kind === 'origin') && limit === 0) return fact;
  return `${fact}: ${measured(by)} ${bound === 'max' ? 'over' : 'under'} its ${bound} of ${exact(limit)}`;
}

function policyMessage(plan: Plan, { error, firstViolation, times }: RunTimes): string {
  if (error === null)
    return firstViolation ? describeViolation(plan, firstViolation).message : 'The dispatcher acted late.';
  const now = times.reduce((last, time) => (time > last ? time : last), 0);
  return `At ${measured(toUnits(now, plan.tick))} the policy ${error.replace(/\.$/, '')}.`;
}

function breachesIn({ plan, links }: JudgedPlan, outcome: Float64Array, times: Float64Array): Breach[] {
  return links
    .map((link) => ({
      link,
      known:
        breachKnownAt(times[link.start], outcome[link.end], link.min, link.max) +
        reportAllowance(plan.network, link.index),
    }))
    .filter(({ known }) => known !== Infinity)
    .sort((a, b) => a.known - b.known)
    .map(({ link: { constraint, end }, known }) => ({
      link: constraint.name,
      duration: toUnits(outcome[end], plan.tick),
      min: (constraint.begun?.stated ?? constraint).min,
      max: constraint.max,
      knownAt: toUnits(known, plan.tick),
    }));
}

function joinFirstFew(sentences: readonly string[]): string {
  const more = sentences.length - MOST_LINKS_NAMED;
  const remainder = more > 0 ? [`So did ${counted(more, 'more uncertain duration')}.`] : [];
  return [...sentences.slice(0, MOST_LINKS_NAMED), ...remainder].join(' ');
}

function natureMessage({ unit }: Plan, breaches: readonly Breach[]): string {
  return joinFirstFew(
    breaches.map(({ link, duration, min, max, knownAt }) => {
      const bound = duration > max ? `past its max of ${exact(max)}` : `short of its min of ${exact(min)}`;
      return `"${link}" took ${withUnit(measured(duration, min, max), unit)}, ${bound}; that became known at ${measured(knownAt)}.`;
    }),
  );
}

function planMessage({ plan, links, assumed }: JudgedPlan, outcome: Float64Array): string {
  if (assumed.basis === 'hopeless')
    return 'No durations were found that would make the plan work, so the dispatcher planned only for dependencies, durations, minimum waits and capacities.';
  if (assumed.basis === 'hard')
    return 'The plan is not controllable, and these durations made it miss a requirement.';
  const ranges = assumed.network;
  const excess = ({ index, end }: Link): number =>
    Math.max(ranges.min[index] - outcome[end], outcome[end] - ranges.max[index]);
  const outside = links
    .filter((link) => excess(link) > 0)
    .sort((a, b) => excess(b) - excess(a))
    .map(({ constraint, index, end }) => {
      const numbers = [outcome[end], ranges.min[index], ranges.max[index]].map((ticks) =>
        toUnits(ticks, plan.tick),
      );
      const [took, min, max] = numbers.map((number) => measured(number, ...numbers));
      return `"${constraint.name}" took ${withUnit(took, plan.unit)}, outside the ${min} to ${max} that the dispatcher assumed.`;
    });
  return `The plan is not controllable. ${joinFirstFew(outside)}`;
}

/**
 * The conflict that a run's durations create, if any. It first fixes each link at its actual duration, to see whether
 * the plan fails even with hindsight. It then widens each link's bounds to include that duration.
 */
function conflictCreatedBy({ plan, links }: JudgedPlan, outcome: Float64Array): Conflict | null {
  const known = withOwnBounds(plan.network);
  const widened = withOwnBounds(plan.network);
  for (const { index, end, min, max } of links) {
    known.min[index] = known.max[index] = outcome[end];
    widened.min[index] = Math.min(min, outcome[end]);
    widened.max[index] = Math.max(max, outcome[end]);
  }
  for (const network of [known, widened]) {
    // Other bounds can make the latencies of a chain of links undecidable.
    const conflict = ifDecidable(() => {
      const cycle = findCycle(lower(network).stnu);
      return cycle && describeConflict(withNetwork(plan, network), cycle);
    });
    if (conflict) return conflict;
  }
  return null;
}
