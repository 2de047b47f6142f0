import { InputError } from '../base/input-error.js';
import { bucketElimination, type Elimination } from '../check/bucket-elimination.js';
import { type Algorithm, ALGORITHMS } from '../check/decide.js';
import { buildDistanceGraph } from '../check/distance-graph.js';
import { morris } from '../check/morris.js';
import { StepRecorder, type Steps } from '../check/steps.js';
import type { Progress } from '../check/work.js';
import { type Conflict, verdictOf } from '../explain/conflict.js';
import { describeConflict, independentConflicts } from '../explain/describe-conflict.js';
import { type Float, floatsOf } from '../explain/floats.js';
import { latencyMargin } from '../explain/latency-limits.js';
import { findMargins, type Margin } from '../explain/margins.js';
import { checkStrong, type StrongResult } from '../explain/strong/strong-check.js';
import { lower } from '../lower/latency.js';
import { type Residual, residualPlan } from '../lower/residual.js';
import type { Plan } from '../plan/plan.js';
import { alreadyBroken } from '../plan/progress.js';
import { demandsOf } from '../plan/resources/demands.js';
import type { Ordering } from '../search/schedule/add-orderings.js';
import type { PartialOrderSchedule } from '../search/schedule/search-orderings.js';

export { ALGORITHMS };

export interface CheckOptions {
  readonly algorithm?: Algorithm;
  /** Record each elimination. */
  readonly steps?: boolean;
  /** List conflicts that share no constraint. */
  readonly all?: boolean;
  /** Find how far each max can move, in a controllable plan. */
  readonly margins?: boolean;
  /** Also look for one timetable that suits every outcome. */
  readonly strong?: boolean;
  /** Give each activity's early and late times and its float. */
  readonly float?: boolean;
  /** Is told the progress of a long check, and then of the margins. */
  readonly onProgress?: Progress;
}

export interface CheckResult {
  readonly controllable: boolean;
  readonly algorithm: Algorithm;
  /** The events in the order they were eliminated, as far as the check got. Empty for `morris`. */
  readonly order: readonly string[];
  /** Null for `morris`. */
  readonly triangulations: number | null;
  readonly conflict: Conflict | null;
  readonly steps?: Steps;
  /** With `all`: `conflict`, then others, no two of which share a constraint. */
  readonly conflicts?: readonly Conflict[];
  /** With `all`: the plan is controllable without the constraints of `conflicts`. False at the limit on work. */
  readonly allListed?: boolean;
  /** With `margins`. Null for a plan that is not controllable. */
  readonly margins?: readonly Margin[] | null;
  /**
   * With `margins`: the largest plan-wide latency at which the plan is controllable, or null if any will do.
   * Undefined if none will.
   */
  readonly latencyMargin?: number | null;
  /** For a plan with `progress`: the requirements that are already broken. The verdict is on the remaining plan. */
  readonly broken?: readonly string[];
  readonly strong?: StrongResult;
  /** With `float`. Null where the orderings form a cycle. */
  readonly floats?: readonly Float[] | null;
}

export interface WithOrderings {
  /** Present where orderings were added for the plan's resources. The other fields hold with those orderings. */
  readonly orderings?: readonly Ordering[];
}

/**
 * A result, with the plan whose constraints it names.
 * @internal
 */
export interface Answer<Result> {
  readonly plan: Residual;
  readonly result: Result & WithOrderings;
}

/** @internal */
export function answerOf<Result>(
  plan: Residual,
  orderings: readonly Ordering[],
  result: Result,
): Answer<Result> {
  return { plan, result: { ...result, ...(orderings.length > 0 && { orderings }) } };
}

/**
 * The stages of `check` after resources are ordered. It does not import the scheduler, which takes longer to load than most
 * plans take to check.
 * @internal
 */
export function checkOrdered(
  { plan: ordered, orderings, shortage }: PartialOrderSchedule,
  options: CheckOptions,
): Answer<CheckResult> {
  const plan = residualPlan(ordered);
  if (!shortage) return answerOf(plan, orderings, verdictOn(plan, options));
  const { all, margins, strong, ...others } = options;
  const controllable = verdictOf(shortage);
  return answerOf(plan, orderings, {
    ...verdictOn(plan, others),
    controllable,
    conflict: shortage,
    ...(all && { conflicts: [shortage] }),
    ...(margins && { margins: null }),
    ...(strong && { strong: { controllable, timetable: null, conflict: shortage } }),
  });
}

function verdictOn(
  plan: Residual,
  { algorithm = 'bucket', steps, all, margins, strong, float, onProgress }: CheckOptions,
): CheckResult {
  if (!ALGORITHMS.includes(algorithm)) {
    throw new InputError(`unknown algorithm "${algorithm}"; use ${ALGORITHMS.join(' or ')}`);
  }
  if (steps && algorithm !== 'bucket') throw new InputError('only the bucket algorithm has steps to show');

  const graph = buildDistanceGraph(lower(plan.network).stnu);
  const observer = steps ? new StepRecorder(plan, graph) : undefined;
  const elimination =
    algorithm === 'bucket' ? bucketElimination(graph, { observer, onProgress, anyOrder: true }) : undefined;
  const cycle = elimination ? elimination.cycle : morris(graph, onProgress);
  const listing = all ? independentConflicts(plan, cycle) : undefined;
  return {
    controllable: cycle === null,
    algorithm,
    order: elimination ? eventOrder(plan, elimination) : [],
    triangulations: elimination?.triangulations ?? null,
    conflict: cycle && (listing?.conflicts[0] ?? describeConflict(plan, cycle)),
    ...listing,
    ...(margins && {
      margins: cycle ? null : findMargins(plan, onProgress),
      latencyMargin: latencyMargin(plan),
    }),
    ...(plan.progress && { broken: [...alreadyBroken(plan), ...alreadyOverbooked(plan.stated)] }),
    ...(strong && { strong: checkStrong(plan) }),
    ...(float && { floats: floatsOf(plan.stated) }),
    ...(observer && elimination && { steps: observer.result(elimination) }),
  };
}

/** A capacity that running work has already passed counts as a broken requirement, under the resource's name. */
function alreadyOverbooked(plan: Plan): string[] {
  return plan.ignoresResources ? [] : demandsOf(plan).runningOverloads.map(({ name }) => name);
}

/** Leaves helpers out. The end of a link with no uncertainty goes with its root, just before it. */
function eventOrder({ events }: Plan, { order, graph: { root, offset } }: Elimination): string[] {
  const namesakes = new Map<number, number[]>();
  root.forEach((node, event) => {
    if (node !== event) (namesakes.get(node) ?? namesakes.set(node, []).get(node)!).push(event);
  });
  const names: string[] = [];
  for (const node of order) {
    if (node >= events.length || root[node] !== node) continue;
    for (const event of namesakes.get(node)?.sort((a, b) => offset[b] - offset[a]) ?? [])
      names.push(events[event]);
    names.push(events[node]);
  }
  return names;
}
