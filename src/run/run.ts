// The `run` folder plays a plan once in virtual time, and explains what happened.
//
// Input: a plan, a policy and a seed. Output: a stream of `RunEvent`s, the last of which holds the `RunResult`.
// `event-loop.ts` steps the controller, `narration/` gives the reason for each step, and `diagnosis/` explains a
// failure. `virtual/` has the drivers with which `simulate` plays many runs.
//
// Invariant: the same seed and run number give the same times under every driver. Success is decided by the plan's
// validator from the true times, and never by the dispatcher. The batch driver imports neither RxJS nor XState, which
// are slow to load.

import { defer, lastValueFrom, mergeMap, type Observable } from 'rxjs';
import { Statechart } from '../dispatch/dispatcher-machine.js';
import type { Conflict } from '../explain/conflict.js';
import type { Durations } from '../nature/nature.js';
import { outcomesOf } from '../nature/outcomes.js';
import { DEFAULT_SEED, lazyStream } from '../nature/random.js';
import { isReady, prepare, type Prepared } from '../pipeline/prepare.js';
import type { Plan } from '../plan/plan.js';
import { eventLoop } from './event-loop.js';
import { Narrator } from './narration/narrator.js';
import { controllerFor, policyLabel, type RehearsalOptions, requireWhole } from './options.js';
import type { RehearsalEvent, RunEvent, RunResult } from './run-events.js';
import { rejectedResult } from './run-result.js';
import { RehearsedNature } from './virtual/rehearsed-nature.js';

export interface RunOptions extends RehearsalOptions {
  /** Which run of `simulate` this is, from 0. */
  readonly run?: number;
  /** Fixes the durations of the named links. They may lie outside their bounds. */
  readonly durations?: Durations;
  /** List the enabled events and their windows in each `decided` event. */
  readonly windows?: boolean;
}

/** Plays the plan out once, in virtual time. */
export async function run(plan: Plan, options: RunOptions = {}): Promise<RunResult> {
  return resultOf(observeRun(plan, options));
}

/** One run as a stream of events. Each subscription plays the whole run synchronously. */
export function observeRun(plan: Plan, options: RunOptions = {}): Observable<RehearsalEvent> {
  return defer(() => rehearseOnce(prepare(plan, options), options)) as Observable<RehearsalEvent>;
}

/** @internal */
export async function resultOf(events: Observable<{ type: string }>): Promise<RunResult> {
  return ((await lastValueFrom(events)) as Extract<RunEvent, { type: 'finished' }>).result;
}

/** @internal */
export function rehearseOnce(prepared: Prepared, options: RunOptions): Observable<RunEvent> {
  const { policy, nature, durations, seed = DEFAULT_SEED, run: runNumber = 0, windows } = options;
  return defer(() => {
    const outcome = new Float64Array(prepared.plan.events.length);
    const draw = outcomesOf(prepared.plan, prepared.links, { nature, seed, durations });
    draw(requireWhole('run', runNumber, 0), outcome);
    policyLabel(policy);
    if (!isReady(prepared)) return rejectedRun(prepared.conflict);

    const random = lazyStream(seed, runNumber, 'policy');
    const rehearsed = new RehearsedNature(prepared);
    rehearsed.observations.begin(outcome, random);
    rehearsed.start();
    const controller = controllerFor(prepared, policy);
    controller.begin(random, rehearsed);
    const statechart = new Statechart();
    const narrator = new Narrator(
      prepared,
      controller,
      rehearsed.observations,
      statechart,
      windows,
      draw.risks,
    );
    return eventLoop(controller, rehearsed, statechart).pipe(mergeMap((signal) => narrator.narrate(signal)));
  });
}

/** @internal */
export function rejectedRun(conflict: Conflict): Extract<RunEvent, { type: 'rejected' | 'finished' }>[] {
  const state = new Statechart().end({ type: 'rejected' });
  return [
    { type: 'rejected', conflict },
    { type: 'finished', state, result: rejectedResult(conflict) },
  ];
}
