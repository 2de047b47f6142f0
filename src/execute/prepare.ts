import { bucketElimination } from '../check/bucket-elimination.js';
import { describeConflict } from '../explain/describe-conflict.js';
import type { Conflict } from '../explain/conflict.js';
import { buildDistanceGraph } from '../check/distance-graph.js';
import type { Progress } from '../check/work.js';
import { compile } from '../dispatch/compile/compile.js';
import type { Dispatchable } from '../dispatch/compile/dispatchable.js';
import { uncompiled } from '../dispatch/compile/uncompiled.js';
import { originOf } from '../plan/activities.js';
import type { Network } from '../plan/network.js';
import type { Plan } from '../plan/plan.js';
import { tuneGuards } from '../guards/tune-guards.js';
import { describeLinks, type Link } from '../nature/links.js';

/** A plan that has been checked and, unless it is rejected, compiled. */
export interface Prepared {
  readonly plan: Plan;
  readonly links: readonly Link[];
  readonly conflict: Conflict | null;
  /** The controllable network that was compiled: the plan's, or one with tuned links. Null if there is none. */
  readonly guards: Network | null;
  /** Null if the plan is rejected. */
  readonly dispatchable: Dispatchable | null;
}

export interface Dispatched extends Prepared {
  readonly dispatchable: Dispatchable;
}

export function isDispatched(prepared: Prepared): prepared is Dispatched {
  return prepared.dispatchable !== null;
}

export function prepare(
  plan: Plan,
  { force, onCheck }: { force?: boolean; onCheck?: Progress } = {},
): Prepared {
  const links = describeLinks(plan);
  const elimination = bucketElimination(buildDistanceGraph(plan.network), { onProgress: onCheck });
  const conflict = elimination.cycle && describeConflict(plan, elimination.cycle);
  const hasTails = links.some(({ constraint }) => constraint.distribution?.truncate === false);

  if (force && (conflict || hasTails))
    return withGuards(plan, conflict, tuneGuards(plan, links, originOf(plan), !conflict));
  if (conflict) return { plan, links, conflict, guards: null, dispatchable: null };
  const dispatchable = compile(elimination, originOf(plan), { onProgress: onCheck });
  return { plan, links, conflict, guards: plan.network, dispatchable };
}

/** Compiles guards that are already chosen. */
export function withGuards(plan: Plan, conflict: Conflict | null, guards: Network | null): Dispatched {
  const dispatchable = guards
    ? compile(bucketElimination(buildDistanceGraph(guards)), originOf(plan))
    : uncompiled(plan.network, originOf(plan));
  return { plan, links: describeLinks(plan), conflict, guards, dispatchable };
}
