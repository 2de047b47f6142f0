import { verdictOf } from '../../explain/conflict.js';
import type { Link } from '../../nature/links.js';
import { natureLabel } from '../../nature/outcomes.js';
import { DEFAULT_SEED } from '../../nature/random.js';
import type { Prepared } from '../../pipeline/prepare.js';
import type { TimeScale } from '../../plan/dates/dates.js';
import { type Bound, NONE } from '../../plan/network.js';
import type { Plan } from '../../plan/plan.js';
import { demandsOf } from '../../plan/resources/demands.js';
import type { RiskLabel } from '../../plan/risks.js';
import { type Tick, toUnits } from '../../plan/time.js';
import { isGoal } from '../../plan/traits.js';
import { limitsOf } from '../../plan/validator.js';
import { policyLabel, type RehearsalOptions } from '../../run/options.js';
import type { Guard, Rehearsed } from '../simulate-result.js';
import { type Work, worksOf } from './activity-sample.js';
import { finalDeadline } from './deadline.js';
import { riskLabelsOf } from './risk-events.js';

/** What a tally's indices stand for. It is plain JSON data, so that shards merge without their plan. */
export interface TallyLabels {
  readonly tick: Tick;
  readonly constraints: readonly string[];
  /** `structural` marks the bounds of constraints that are not goals. */
  readonly limits: readonly (readonly [
    constraint: number,
    bound: Bound,
    allowed: number,
    structural: 0 | 1,
  ])[];
  /** For each uncertain duration, its ordinary range. The tally counts the draws outside that range. */
  readonly ordinary: readonly Guard[];
  // Shards of version 1 have none of the fields below.
  readonly works?: readonly Work[];
  readonly scale?: TimeScale;
  /** In ticks. */
  readonly deadline?: number;
  /** Since version 3. In a tally's failures, the capacities are numbered after the constraints. */
  readonly capacities?: readonly string[];
  readonly riskEvents?: readonly RiskLabel[];
}

export function tallyLabelsOf(prepared: Prepared): TallyLabels {
  const { plan } = prepared;
  const { tick, constraints, network, unit, start, calendar } = plan;
  const deadline = finalDeadline(plan);
  return {
    tick,
    constraints: constraints.map(({ name }) => name),
    limits: limitsOf(network).map(({ constraint, bound, allowed }) => {
      return [constraint, bound, allowed, isGoal(constraints[constraint]) ? 0 : 1];
    }),
    ordinary: inUnits(prepared, ordinaryRanges(prepared)),
    works: worksOf(plan),
    scale: { unit, start, calendar },
    deadline: deadline === NONE ? undefined : network.max[deadline],
    capacities: capacityNames(plan),
    ...riskLabelsOf(plan),
  };
}

const capacityNames = (plan: Plan): string[] =>
  demandsOf(plan).resources.map(({ name }) => `capacity of ${name}`);

export function describeRehearsal(prepared: Prepared, options: RehearsalOptions): Rehearsed {
  const { plan, conflict, assumed } = prepared;
  return {
    version: 1,
    controllable: verdictOf(conflict),
    conflict,
    unit: plan.unit ?? null,
    policy: policyLabel(options.policy),
    nature: natureLabel(options.nature),
    seed: String(options.seed ?? DEFAULT_SEED),
    force: options.force ?? false,
    guards:
      assumed?.basis === 'tuned' || assumed?.basis === 'hopeless'
        ? inUnits(prepared, assumedRanges(prepared))
        : null,
  };
}

type LinkRange = Pick<Link, 'constraint' | 'end' | 'typical' | 'min' | 'max'>;

/** The range of each uncertain duration that the dispatcher plans for. There are none if no durations would do. */
function assumedRanges({ links, assumed }: Prepared): LinkRange[] {
  if (!assumed || assumed.basis === 'hopeless') return [];
  return links.map((link) => ({
    ...link,
    min: assumed.network.min[link.index],
    max: assumed.network.max[link.index],
  }));
}

/**
 * The durations that count as ordinary when failures are traced to durations. They are the assumed range, widened to the
 * median, since a range that every run leaves would tell nothing. Where the plan was forced without narrowing, they end at the median.
 */
export function ordinaryRanges(prepared: Prepared): LinkRange[] {
  const isUntuned = prepared.assumed?.basis === 'hard';
  return assumedRanges(prepared).map((range) => ({
    ...range,
    min: Math.min(range.min, range.typical),
    max: isUntuned ? range.typical : Math.max(range.max, range.typical),
  }));
}

function inUnits({ plan: { tick } }: Prepared, ranges: readonly LinkRange[]): Guard[] {
  return ranges.map(({ constraint, min, max }) => ({
    link: constraint.name,
    min: toUnits(min, tick),
    max: toUnits(max, tick),
  }));
}
