import { defer, lastValueFrom, mergeMap, NEVER, type Observable } from 'rxjs';
import type { Conflict } from '../explain/conflict.js';
import type { Controller } from '../dispatch/controller.js';
import type { Plan } from '../plan/plan.js';
import { rejection } from './diagnosis/diagnosis.js';
import { eventLoop, type World } from './event-loop.js';
import { inVirtualTime, virtualWorld } from './virtual/virtual-world.js';
import { Narrator } from './narration/narrator.js';
import type { Durations } from '../nature/nature.js';
import { type RehearsalOptions, requireWhole } from './options.js';
import { outcomesOf } from '../nature/outcomes.js';
import { type Dispatched, isDispatched, prepare, type Prepared } from './prepare.js';
import { controllerFor, policyLabel } from './choose-policy.js';
import { DEFAULT_SEED, lazyStream } from '../nature/random.js';
import type { RunEvent, RunResult } from './run-events.js';
import { rejectedResult } from './run-result.js';
import { RunningLinks } from './virtual/running-links.js';

export interface RunOptions extends RehearsalOptions {
  /** Which run of `simulate` this is, from 0. */
  readonly run?: number;
  /** Pins links' durations, inside their bounds or not. */
  readonly durations?: Durations;
  /** List the enabled events and their windows in each `decided` event. */
  readonly windows?: boolean;
}

/** Plays the plan out once, in virtual time. */
export async function run(plan: Plan, options: RunOptions = {}): Promise<RunResult> {
  return resultOf(observeRun(plan, options));
}

/** One run as a stream of events. It plays, at once, on each subscription. */
export function observeRun(plan: Plan, options: RunOptions = {}): Observable<RunEvent> {
  return defer(() => rehearseOnce(prepare(plan, options), options));
}

/** @internal */
export async function resultOf(events: Observable<{ type: string }>): Promise<RunResult> {
  return ((await lastValueFrom(events)) as Extract<RunEvent, { type: 'finished' }>).result;
}

/** @internal */
export function rehearseOnce(prepared: Prepared, options: RunOptions): Observable<RunEvent> {
  const outcome = new Float64Array(prepared.plan.events.length);
  const { nature, durations, seed = DEFAULT_SEED, run: runNumber = 0 } = options;
  outcomesOf(prepared.plan, prepared.links, { nature, seed, durations })(
    requireWhole('run', runNumber, 0),
    outcome,
  );
  return inVirtualTime((scheduler) =>
    narratedRun(prepared, options, ({ dispatchable }) =>
      virtualWorld(scheduler, new RunningLinks(dispatchable, outcome)),
    ),
  );
}

/**
 * The event loop in any world, with its signals put into the plan's words.
 * @internal
 */
export function narratedRun(
  prepared: Prepared,
  { policy, seed = DEFAULT_SEED, run: runNumber = 0, windows }: RunOptions,
  makeWorld: (dispatched: Dispatched, controller: Controller, narrator: Narrator) => World,
): Observable<RunEvent> {
  return defer(() => {
    policyLabel(policy);
    if (!isDispatched(prepared)) return rejectedRun(prepared.conflict!);
    const controller = controllerFor(prepared, policy);
    controller.begin(lazyStream(seed, runNumber, 'policy'));
    const narrator = new Narrator(prepared, controller, windows);
    return eventLoop({ check: () => controller }, makeWorld(prepared, controller, narrator)).pipe(
      mergeMap((signal) => narrator.tell(signal)),
    );
  });
}

function rejectedRun(conflict: Conflict): Observable<RunEvent> {
  const result = rejectedResult(rejection(conflict));
  return eventLoop({ check: () => conflict }, { observations: () => NEVER, alarm: () => NEVER }).pipe(
    mergeMap((signal): RunEvent[] =>
      signal.type === 'rejected' ? [signal, { type: 'finished', state: 'rejected', result }] : [],
    ),
  );
}
