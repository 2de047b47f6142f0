import { InputError } from '../base/input-error.js';
import { grouped } from '../base/words.js';
import type { Progress } from '../check/work.js';
import { ifDecidable } from '../lower/latency.js';
import { type Bound, withOwnBounds } from '../plan/network.js';
import type { Plan } from '../plan/plan.js';
import { toUnits } from '../plan/time.js';
import { isWork } from '../plan/traits.js';
import { beyondAllBounds } from './latency-limits.js';
import { leastLoosening, looser } from './loosen.js';
import { quickChecker, withinLimit, workOf } from './metered-checker.js';

/**
 * How far one max can move before the plan stops being controllable, if nothing else moves. A link's max moves up, and
 * a requirement's down.
 */
export interface Margin {
  readonly constraint: string;
  readonly contingent: boolean;
  readonly max: number;
  /** The last value at which the plan is controllable. Null where no value is too far. */
  readonly limit: number | null;
  /** The distance from `max` to `limit`. */
  readonly margin: number | null;
}

/** Past this, the margins would take many minutes. */
const MOST_WORK = 4e9;

/** The margin of every finite max in a controllable plan, in the plan's order. */
export function findMargins(plan: Plan, onProgress?: Progress): Margin[] {
  const network = withOwnBounds(plan.network);
  const { min, max, contingent } = network;
  const checker = quickChecker('dynamic');
  const beyondAll = beyondAllBounds(network);

  const bounded = [...max.keys()].filter(
    (index) => max[index] !== Infinity && plan.constraints[index].role !== 'fact',
  );
  checker.refute(network);
  if (checker.spent * bounded.length > MOST_WORK) {
    const need = `each of its ${grouped(bounded.length)} upper bounds needs several checks of the whole plan`;
    throw new InputError(`the plan is controllable, but too large for margins: ${need}`, { file: plan.file });
  }
  return bounded.flatMap((index, done) => {
    onProgress?.(done, bounded.length);
    const direction = looser(network, index, 'max');
    const hasFloor = !contingent[index] && min[index] !== -Infinity;
    const reach = hasFloor ? max[index] - min[index] : beyondAll;
    max[index] -= direction * reach;
    const back = ifDecidable(() =>
      leastLoosening(network, index, 'max', { atMost: reach, suffices: true }, checker),
    );
    max[index] = plan.network.max[index];
    // A link of one duration, once widened, can make the latencies of a chain undecidable.
    if (back === undefined) return [];
    const ticks = reach - back!;

    const unlimited = ticks === beyondAll;
    const constraint = plan.constraints[index];
    return {
      constraint: constraint.name,
      contingent: constraint.contingent,
      max: constraint.max,
      limit: unlimited ? null : toUnits(max[index] - direction * ticks, plan.tick),
      margin: unlimited ? null : toUnits(ticks, plan.tick),
    };
  });
}

export type Range = readonly [from: number, to: number];

/** One bound, with the values that the author could give it. */
export interface MovableBound {
  readonly constraint: string;
  readonly bound: Bound;
  readonly contingent: boolean;
  readonly value: number;
  /** The values that make sense beside the constraint's other bound. */
  readonly allowed: Range;
  /** The values at which the plan is controllable, if nothing else moves. Undefined if none was found. */
  readonly safe: Range | undefined;
}

const WORK_PER_BOUND = 5e6;

/**
 * Finds the values of one bound at which the plan is controllable. The plan need not be controllable as it stands.
 * @internal
 */
export function describeBound(plan: Plan, index: number, bound: Bound): MovableBound {
  const { name, contingent, [bound]: value } = plan.constraints[index];
  const network = withOwnBounds(plan.network);
  const min = network.min[index];
  const max = network.max[index];
  const floor = isWork(plan.constraints[index]) ? 0 : -Infinity;
  const [low, high] = bound === 'min' ? [floor, Math.max(min, max)] : [Math.min(min, max), Infinity];
  const units = (ticks: number): number => toUnits(ticks, plan.tick);
  const allowed: Range = [units(low), units(high)];
  const described = { constraint: name, bound, contingent, value, allowed };

  const reach = beyondAllBounds(network);
  const ends = [Math.max(low, network[bound][index] - reach), Math.min(high, network[bound][index] + reach)];
  const direction = looser(network, index, bound);
  const tightest = (network[bound][index] = ends[direction > 0 ? 0 : 1]);
  const checker = quickChecker('dynamic', WORK_PER_BOUND + 20 * workOf(network));
  const ticks = withinLimit(() =>
    ifDecidable(() => leastLoosening(network, index, bound, { atMost: ends[1] - ends[0] }, checker)),
  );
  if (typeof ticks !== 'number') return { ...described, safe: undefined };
  if (ticks === 0) return { ...described, safe: [-Infinity, Infinity] };
  const limit = units(tightest + direction * ticks);
  return { ...described, safe: direction > 0 ? [limit, Infinity] : [-Infinity, limit] };
}
