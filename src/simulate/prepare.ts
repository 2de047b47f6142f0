import { bucketElimination } from '../check/bucket-elimination.js';
import { type Conflict, describeConflict } from '../check/conflict.js';
import { buildDistanceGraph } from '../check/distance-graph.js';
import type { Progress } from '../check/work.js';
import { fixed, greedy } from '../dispatch/baselines.js';
import { compile } from '../dispatch/compile.js';
import { Controller } from '../dispatch/controller.js';
import type { Dispatchable } from '../dispatch/dispatchable.js';
import { type Policy, POLICY_NAMES, type PolicyName } from '../dispatch/policy.js';
import { SAFE_STRATEGIES, type Strategy } from '../dispatch/strategy.js';
import { uncompiled } from '../dispatch/uncompiled.js';
import { userStrategy } from '../dispatch/user-policy.js';
import { InputError } from '../plan/input-error.js';
import { type Network, NONE } from '../plan/network.js';
import type { Plan } from '../plan/plan.js';
import { suggestion } from '../plan/suggest.js';
import { tuneGuards } from './guards.js';
import { describeLinks, type Link, typicalOutcome } from './links.js';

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

export function originOf(plan: Plan): number {
  return plan.origin === undefined ? NONE : plan.events.indexOf(plan.origin);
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

export function policyLabel(policy: PolicyName | Policy = 'earliest'): string {
  if (typeof policy === 'function') return policy.name || 'function';
  if (POLICY_NAMES.includes(policy)) return policy;
  const name = String(policy);
  const choices = `; use ${POLICY_NAMES.join(', ')} or one of your own`;
  throw new InputError(`unknown policy "${name}"${suggestion(name, POLICY_NAMES) || choices}`);
}

export function controllerFor(prepared: Dispatched, policy: PolicyName | Policy = 'earliest'): Controller {
  return new Controller(prepared.dispatchable, strategyFor(prepared, policy));
}

function strategyFor({ plan, links, dispatchable }: Dispatched, policy: PolicyName | Policy): Strategy {
  if (typeof policy === 'function') return userStrategy(plan, policy);
  if (policy === 'greedy') return greedy(plan.network, dispatchable.origin);
  if (policy === 'fixed') return fixed(plan.network, dispatchable, typicalOutcome(plan, links));
  return SAFE_STRATEGIES[policy];
}
