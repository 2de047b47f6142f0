import { asyncScheduler, from, Observable, type ObservableInput, type SchedulerLike } from 'rxjs';
import { InputError } from '../../plan/input-error.js';
import type { Plan } from '../../plan/plan.js';
import type { DispatcherOptions } from '../options.js';
import { prepare, type Prepared } from '../prepare.js';
import { policyLabel } from '../choose-policy.js';
import { DEFAULT_SEED } from '../../nature/random.js';
import { narratedRun } from '../run.js';
import type { DispatchEvent, Observation } from './events.js';
import { LiveWorld } from './live-world.js';

/** @internal */
export const DEFAULT_TOLERANCE = 50;

export interface DispatchOptions extends DispatcherOptions {
  /** How many times faster than real time. Default 1. */
  readonly speed?: number;
  /** The timer jitter to forgive, in real milliseconds. Default 50. */
  readonly tolerance?: number;
  /** A scheduler that counts milliseconds. By default the real one; a virtual one suits tests. */
  readonly scheduler?: SchedulerLike;
}

/** RxJS's own follows the wall clock, which can be set back. */
const steadyScheduler: SchedulerLike = {
  now: () => performance.now(),
  schedule: asyncScheduler.schedule.bind(asyncScheduler),
};

/** Executes the plan against a real clock, which starts on subscription. */
export function dispatch(
  plan: Plan,
  observations: ObservableInput<Observation>,
  options: DispatchOptions = {},
): Observable<DispatchEvent> {
  return dispatchPrepared(prepare(plan, options), from(observations), options);
}

/** @internal */
export function dispatchPrepared(
  prepared: Prepared,
  reports: Observable<unknown>,
  options: DispatchOptions,
): Observable<DispatchEvent> {
  const { speed = 1, tolerance = DEFAULT_TOLERANCE, scheduler = steadyScheduler, force = false } = options;
  if (!(speed > 0 && speed < Infinity)) throw new InputError(`speed must be a number above 0, not ${speed}`);
  if (!(tolerance >= 0 && tolerance < Infinity)) {
    throw new InputError(`tolerance must be a number of milliseconds, 0 or more, not ${tolerance}`);
  }
  const [policy, seed] = [policyLabel(options.policy), String(options.seed ?? DEFAULT_SEED)];

  return new Observable((subscriber) => {
    const note = (event: DispatchEvent): void => subscriber.next(event);
    note({
      type: 'started',
      version: 1,
      unit: prepared.plan.unit ?? null,
      policy,
      seed,
      force,
      speed,
      tolerance,
    });
    return narratedRun(
      prepared,
      { policy: options.policy, seed },
      (_, { state }, narrator) =>
        new LiveWorld(prepared, state, narrator, { reports, scheduler, speed, tolerance, note }),
    ).subscribe(subscriber);
  });
}
