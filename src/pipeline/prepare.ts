// The `pipeline` folder is the one place that composes the stages. Every command, the library and the page come here.
//
//   Plan --orderResources--> PartialOrderSchedule    orderings keep each resource within its capacity
//        --residualPlan----> Residual                progress is applied
//        --lower, check----> Elimination             the verdict, or a conflict
//        --assumeBounds----> Assumed                 which bounds to plan for, and which observations to await
//        --compileDispatcher--> Dispatcher
//
// `prepare` runs them all. `check` and `repair` stop after the verdict. `schedule` goes on, to rehearse its orderings.

import { bucketElimination } from '../check/bucket-elimination.js';
import { buildDistanceGraph } from '../check/distance-graph.js';
import type { Progress } from '../check/work.js';
import { type Assumed, compileDispatcher, type Dispatcher } from '../dispatch/dispatcher.js';
import type { Conflict } from '../explain/conflict.js';
import { describeConflict } from '../explain/describe-conflict.js';
import { hardBounds } from '../lower/hard-bounds.js';
import { lower } from '../lower/latency.js';
import { type Residual, residualPlan } from '../lower/residual.js';
import { describeLinks, type Link } from '../nature/links.js';
import type { Network } from '../plan/network.js';
import type { Constraint, Plan } from '../plan/plan.js';
import { canPassBounds } from '../plan/risks.js';
import { assumeBounds, widenBounds } from '../search/assumed-bounds/assume-bounds.js';
import { awaitableLinks, awaitWherePossible } from '../search/assumed-bounds/await-observations.js';
import { orderResources } from './order-resources.js';

/** A plan that has been checked and, unless it is rejected, compiled. */
export type Prepared = Rejected | Ready;

/** A plan that is not controllable, and was not forced. */
export interface Rejected {
  readonly plan: Residual;
  readonly links: readonly Link[];
  readonly conflict: Conflict;
  readonly assumed?: undefined;
}

export interface Ready extends Dispatcher {
  /** Null unless the plan was forced. */
  readonly conflict: Conflict | null;
}

export function isReady(prepared: Prepared): prepared is Ready {
  return prepared.assumed !== undefined;
}

export interface PrepareOptions {
  readonly force?: boolean;
  readonly onCheck?: Progress;
  readonly onTune?: Progress;
}

export function prepare(stated: Plan, options: PrepareOptions = {}): Prepared {
  const { plan, shortage } = orderResources(stated, { force: options.force, onProgress: options.onCheck });
  return prepareResidual(residualPlan(plan), options, shortage);
}

/** The stages after progress. `shortage` is the conflict, if resources were found to be what stands in the way. */
export function prepareResidual(
  plan: Residual,
  { force, onCheck, onTune }: PrepareOptions = {},
  shortage: Conflict | null = null,
): Prepared {
  const rejected = (conflict: Conflict): Rejected => ({ plan, links: describeLinks(plan), conflict });
  if (shortage && !force) return rejected(shortage);

  const elimination = bucketElimination(buildDistanceGraph(lower(plan.network).stnu), {
    onProgress: onCheck,
    anyOrder: true,
  });
  if (elimination.cycle) {
    const conflict = shortage ?? describeConflict(plan, elimination.cycle);
    return force ? readyFor({ plan, conflict, assumed: assumeBounds(plan, onTune) }) : rejected(conflict);
  }
  const network = awaitWherePossible(plan.network);
  if (force && plan.constraints.some(canPassBounds))
    return readyFor({ plan, conflict: null, assumed: widenBounds(plan, network, onTune) });
  const checked = network.delays || !elimination.isUsualOrder ? undefined : elimination;
  return {
    ...compileDispatcher(plan, { basis: 'stated', network }, { checked, onProgress: onCheck }),
    conflict: null,
  };
}

/** What the searches chose. It is plain data, and all that a worker needs in order to compile the same dispatcher. */
export type Choices = Pick<Ready, 'plan' | 'conflict' | 'assumed'>;

export function choicesOf({ plan, conflict, assumed }: Ready): Choices {
  return { plan, conflict, assumed };
}

export function readyFor({ plan, conflict, assumed }: Choices): Ready {
  return { ...compileDispatcher(plan, assumed), conflict };
}

/** A dispatcher that plans for `belief` and not for the plan's own network, or without one for the hard bounds alone. */
export function prepareBelieving(stated: Plan, conflict: Conflict | null, belief: Network | null): Ready {
  const plan = residualPlan(stated);
  const assumed: Assumed = belief
    ? { basis: 'stated', network: belief }
    : { basis: 'hopeless', network: awaitWherePossible(hardBounds(plan)) };
  return readyFor({ plan, conflict, assumed });
}

/** The uncertain durations that are reported late, and that the dispatcher may assume to have ended before they are. */
export function assumedEndsOf({ plan, assumed: { network } }: Ready): Constraint[] {
  const isAssumed = (link: number): boolean =>
    network.delays!.most[link] < Infinity && !network.delays!.awaited?.[link];
  return awaitableLinks(network)
    .filter(isAssumed)
    .map((link) => plan.constraints[link]);
}
