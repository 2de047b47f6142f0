// This folder turns a `PlanDraft` into a `Plan`, or throws an `InputError` that names the place and the cause.
//
// `expand` spells out activities, dependencies, the origin and the deadline as events and named constraints. Their
// bounds are then validated and rounded to whole ticks, so that all later arithmetic is exact. `deriveNetwork` restates
// those of other calendars in the plan's own time. `toDraft` is the way back.

import { atPlace, InputError } from '../../base/input-error.js';
import { LIMITS } from '../../base/limits.js';
import { centralRange, type Distribution, distributionProblem, refitted } from '../distribution.js';
import type { PlanDraft } from '../draft.js';
import { nodeOnCycle } from '../link-forest.js';
import { emptyNetwork, linksOf, type Network, NONE } from '../network.js';
import type { Constraint, Exposure, Plan } from '../plan.js';
import { alreadyBrokenWarning } from '../progress.js';
import { widestBounds } from '../risks.js';
import {
  chooseTick,
  fitsTick,
  MAX_TOTAL_TICKS,
  type Tick,
  tickOfResolution,
  toTicks,
  toUnits,
} from '../time.js';
import { checkCalendars, checkCorrelations, checkResources } from './check-references.js';
import { deriveNetwork, withDispatchWarnings } from './derive-network.js';
import { expand } from './expand.js';
import { checkLatency, observationDelaysOf } from './latencies.js';
import type { Expanded } from './network-builder.js';

/** Validates a draft and puts its numbers on whole ticks. Every plan is made here. */
export function constructPlan(draft: PlanDraft): Plan {
  const written = planAsWritten(draft);
  let plan = deriveNetwork(written);
  // A wait for another calendar becomes part of a bound, and can be far longer than any number in the draft.
  if (plan.network !== written.network && totalTicks(plan.network) > MAX_TOTAL_TICKS) {
    const growth = toUnits(totalTicks(plan.network) - totalTicks(written.network), plan.tick);
    plan = deriveNetwork(planAsWritten(draft, growth));
  }
  return withDispatchWarnings(plan, alreadyBrokenWarning(plan));
}

/** The sum of the sizes of the finite bounds. */
function totalTicks({ min, max }: Network): number {
  const add = (total: number, bound: number): number =>
    total + (Number.isFinite(bound) ? Math.abs(bound) : 0);
  return min.reduce(add, max.reduce(add, 0));
}

/**
 * A plan whose bounds are each still in their own calendar. Only the critical path can use it. Its tick leaves room for the
 * sum of its bounds to grow by `growth`, in the plan's unit.
 */
export function planAsWritten(draft: PlanDraft, growth = 0): Plan {
  const { file, name, unit, start, calendar, resolution, latency, progress, correlations, risks } = draft;
  checkLatency(latency, 'the', { file });
  const {
    origin,
    events,
    constraints: expanded,
    warnings: expansionWarnings,
    dispatchWarnings,
  } = expand(draft);
  const bounds = expanded.map((constraint) => settleBounds(constraint, file));
  const tick = tickFor(draft, expanded, bounds, growth);
  const network = emptyNetwork(events.length, expanded.length);
  const constraints = expanded.map((constraint, index): Constraint => {
    network.from[index] = constraint.from;
    network.to[index] = constraint.to;
    const own = onTicks(bounds[index], tick);
    const exposure = constraint.exposure && exposureOf(constraint.exposure, own);
    const { min, max, distribution } = exposure ? onTicks(widestBounds(exposure, risks ?? []), tick) : own;
    network.min[index] = toTicks(min, tick);
    network.max[index] = toTicks(max, tick);
    network.contingent[index] = constraint.contingent ? 1 : 0;
    return {
      name: constraint.name,
      from: events[constraint.from],
      to: events[constraint.to],
      min,
      max,
      contingent: constraint.contingent ?? false,
      distribution,
      exposure,
      cost: constraint.cost ?? 1,
      fixed: constraint.fixed ?? false,
      kind: constraint.kind,
      lane: constraint.lane,
      failSafe: constraint.failSafe,
      line: constraint.line,
      latency: constraint.latency,
      id: constraint.id,
      action: constraint.action,
      fact: constraint.fact,
      uses: constraint.uses,
      role: constraint.role,
      dependency: constraint.dependency,
      spelling: constraint.spelling,
      side: constraint.side,
      calendar: constraint.calendar,
      usesFloat: constraint.usesFloat,
    };
  });

  const warnings = [
    ...(draft.warnings ?? []),
    ...expansionWarnings,
    ...roundingWarning(draft, expanded, bounds, tick),
  ];
  const finish = expanded.find(({ role }) => role === 'deadline')?.to;
  const delays = observationDelaysOf({ latency, constraints, tick });
  const plan = {
    file,
    name,
    unit,
    start,
    calendar,
    calendars: draft.calendars,
    dates: draft.dates,
    origin,
    resolution,
    latency,
    progress,
    correlations,
    risks,
    resources: draft.resources,
    ignoresResources: draft.ignoresResources,
    events,
    constraints,
    warnings,
    dispatchWarnings,
    notes: draft.notes,
    reader: draft.reader,
    tick,
    network: { ...network, ...(delays && { delays }), ...(finish !== undefined && { finish }) },
  };
  checkLinks(plan);
  checkResources(plan);
  checkCorrelations(plan);
  checkCalendars(plan);
  return plan;
}

/** Rounds bounds to whole ticks, and keeps the distribution within them. */
function onTicks(bounds: Omit<Bounds, 'stated'>, tick: Tick): Omit<Bounds, 'stated'> {
  const min = toUnits(toTicks(bounds.min, tick), tick);
  const max = toUnits(toTicks(bounds.max, tick), tick);
  return {
    min,
    max,
    distribution: bounds.distribution && refitted(bounds.distribution, bounds, { min, max }),
  };
}

function exposureOf(
  { isExact, ...exposure }: NonNullable<Expanded['exposure']>,
  { min, max, distribution }: Omit<Bounds, 'stated'>,
): Exposure {
  return { ...exposure, own: { min, max, contingent: !isExact, distribution } };
}

function tickFor(
  draft: PlanDraft,
  constraints: readonly Expanded[],
  bounds: readonly Bounds[],
  growth: number,
): Tick {
  const { file, resolution, progress } = draft;
  const stated: number[] = [];
  let total = growth;
  for (const bound of bounds) {
    for (const value of [bound.min, bound.max]) {
      if (!Number.isFinite(value)) continue;
      total += Math.abs(value);
      if (bound.stated) stated.push(value);
    }
  }
  constraints.forEach(({ exposure, name, line }, index) => {
    if (!exposure) return;
    const { max } = widestBounds(exposureOf(exposure, bounds[index]), draft.risks ?? []);
    if (!(max <= LIMITS.number))
      throw new InputError(`with its risks, "${name}" can take too long to hold`, { file, line });
    total += max;
  });
  // Later stages may add a latency or the present time to any bound, so the total must leave room for that.
  const latencies = [draft, ...constraints].flatMap(({ latency }) => latency ?? []);
  const shifts = [
    ...latencies,
    ...(progress ? [progress.now, ...Object.values(progress.happened).flat()] : []),
  ];
  let largest = 0;
  for (const shift of shifts.filter(Number.isFinite)) {
    stated.push(shift);
    largest = Math.max(largest, shift);
  }
  total += 2 * largest * bounds.length;
  if (resolution === undefined) return chooseTick(stated, total);

  const tick = tickOfResolution(resolution);
  if (!tick) {
    throw new InputError(`resolution ${resolution} must be positive, with at most nine decimals`, { file });
  }
  if (toTicks(total, tick) > MAX_TOTAL_TICKS) {
    const reason = `resolution ${resolution} is too fine: the bounds add up to ${total}, more than 2^52 ticks`;
    throw new InputError(reason, { file });
  }
  return tick;
}

function roundingWarning(
  { file, resolution }: PlanDraft,
  constraints: readonly Expanded[],
  bounds: readonly Bounds[],
  tick: Tick,
): string[] {
  const misfits = ({ min, max, stated }: Bounds): number[] =>
    stated ? [min, max].filter((value) => !fitsTick(value, tick)) : [];
  const first = bounds.findIndex((bound) => misfits(bound).length > 0);
  if (first < 0) return [];
  const [value] = misfits(bounds[first]);
  const others = bounds.reduce((count, bound) => count + misfits(bound).length, -1);
  const text =
    `${value} is rounded to ${toUnits(toTicks(value, tick), tick)}, the nearest tick of ${toUnits(1, tick)}` +
    (others > 0 ? `; ${others} more ${others === 1 ? 'number is' : 'numbers are'} rounded too` : '') +
    (resolution === undefined && toUnits(1, tick) >= 1
      ? '; ticks are this coarse to hold the largest bound: leave it out if it means no limit'
      : '');
  return [atPlace({ file, line: constraints[first].line }, text)];
}

/** Refuses two links that end at the same event, and links that form a cycle. */
function checkLinks({ file, constraints, network }: Plan): void {
  const linkInto = new Int32Array(network.eventCount).fill(NONE);
  const links = linksOf(network);
  for (const link of links) {
    const other = linkInto[network.to[link]];
    const { name, to, line } = constraints[link];
    if (other !== NONE) {
      const reason = `the uncertain durations "${constraints[other].name}" and "${name}" both end at "${to}", and only one can decide its time`;
      throw new InputError(reason, { file, line });
    }
    linkInto[network.to[link]] = link;
  }

  const link = nodeOnCycle(
    network.from.map((start, index) => (network.contingent[index] ? linkInto[start] : NONE)),
  );
  if (link === NONE) return;
  const { name, line } = constraints[link];
  throw new InputError(`"${name}" is part of a cycle of uncertain durations, so it can never start`, {
    file,
    line,
  });
}

interface Bounds {
  readonly min: number;
  readonly max: number;
  readonly distribution?: Distribution;
  /** False if the bounds were derived from the distribution. Rounding those needs no warning. */
  readonly stated: boolean;
}

/** Fills in a constraint's absent bounds, and refuses those that make no sense. */
function settleBounds(constraint: Expanded, file: string | undefined): Bounds {
  const { name, kind, contingent, distribution, cost = 1, line } = constraint;
  const refuse = (problem: string): never => {
    throw new InputError(`${contingent ? 'uncertain duration' : kind} "${name}": ${problem}`, { file, line });
  };

  const unbounded = (constraint.min ?? -Infinity) === -Infinity && (constraint.max ?? Infinity) === Infinity;
  const central = contingent && unbounded && distribution ? centralRange(distribution) : undefined;
  const min = central?.min ?? constraint.min ?? (kind === 'activity' ? 0 : -Infinity);
  const max = central?.max ?? constraint.max ?? Infinity;

  if (min !== -Infinity && !(Math.abs(min) <= LIMITS.number)) refuse(tooLarge('min', min));
  if (max !== Infinity && !(Math.abs(max) <= LIMITS.number)) refuse(tooLarge('max', max));
  if (!(cost >= 0 && cost < Infinity)) refuse(`its cost is ${cost}; give 0 or more, or "fixed: true"`);
  checkLatency(constraint.latency, `uncertain duration "${name}": its`, { file, line });
  if (!contingent) {
    if (constraint.latency !== undefined)
      refuse('it has a latency but is not an uncertain duration; add "contingent: true"');
  }
  if (distribution && (!contingent || constraint.exposure?.isExact))
    refuse('it has a distribution but is not an uncertain duration; add "contingent: true"');
  if (!contingent) return { min, max, stated: true };

  if (constraint.failSafe)
    refuse(
      'its end is outside your control, so it cannot be "failSafe"; that is for an activity that the dispatcher ends',
    );
  if (min === -Infinity) refuse('it needs a min, which is the shortest that it can take');
  if (max === Infinity) refuse('it needs a finite max, which is the longest that it can take');
  if (min < 0) refuse(`its min, ${min}, is negative, and a duration cannot be`);
  for (const [parameter, value] of Object.entries(distribution ?? {})) {
    if (typeof value === 'number' && !(Math.abs(value) <= LIMITS.number)) refuse(tooLarge(parameter, value));
  }
  const problem = distribution && distributionProblem(distribution, min, max);
  if (min > max && !central) refuse(`its min, ${min}, is above its max, ${max}`);
  if (problem) refuse(problem);
  return central && distribution
    ? { min, max, distribution: { ...distribution, truncate: false }, stated: false }
    : { min, max, distribution, stated: true };
}

function tooLarge(bound: string, value: number): string {
  if (Math.abs(value) === Infinity)
    return `its ${bound} is ${value > 0 ? '' : '-'}inf, which no time can meet`;
  return `its ${bound} is ${value}, and a number must lie within ±${LIMITS.number.toExponential()}`;
}
