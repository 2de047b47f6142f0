import type { SchedulerLike } from 'rxjs';
import { InputError } from '../base/input-error.js';
import { quote } from '../base/quote.js';
import { BUILT_IN_POLICIES } from '../dispatch/policies/policy.js';
import type { Overrides } from '../formats/overrides.js';
import { DEFAULT_SEED } from '../nature/random.js';
import { prepare } from '../pipeline/prepare.js';
import type { Plan } from '../plan/plan.js';
import { toUnits } from '../plan/time.js';
import { type DispatcherOptions, policyLabel } from '../run/options.js';
import type { DispatchEvent, Safeguards, Started } from './events.js';
import { headerOf } from './log/read-log.js';

export const DEFAULT_TOLERANCE = 50;

export interface DispatchOptions extends DispatcherOptions, Safeguards {
  /** Start or resume paused. No new work is commanded until a `continue` instruction. */
  readonly paused?: boolean;
  /** How many times faster than real time. Default 1. */
  readonly speed?: number;
  /** The timer jitter to forgive, in real milliseconds. Default 50. */
  readonly tolerance?: number;
  /** When time 0 is or was: a date, or milliseconds on the scheduler. By default, on subscription. */
  readonly startAt?: Date | number;
  /** The log of a run to continue, with that run's settings and clock. */
  readonly resume?: readonly DispatchEvent[];
  /** Stops the run, which still ends with `finished`. */
  readonly signal?: AbortSignal;
  /** A scheduler that counts milliseconds since 1970. By default the real one; a virtual one suits tests. */
  readonly scheduler?: SchedulerLike;
}

/** @internal */
export interface InternalOptions extends DispatchOptions {
  /** The name of the log in `resume`. */
  readonly file?: string;
  /** The overrides with which the plan was read. They apply to amendments too. */
  readonly reading?: Overrides;
  readonly prepare?: typeof prepare;
}

/**
 * The options of a run with their defaults filled in. A resumed run takes most of them from its log.
 * @internal
 */
export interface RunSettings extends InternalOptions {
  readonly seed: string;
  readonly force: boolean;
  readonly speed: number;
  readonly tolerance: number;
  /** The scheduler's time at the plan's time 0, if that is fixed. */
  readonly startAt?: number;
  readonly safeguards: Safeguards;
  /** Makes the first entry of the log, given the scheduler's time at the plan's time 0. */
  readonly header: (zero: number) => Started;
}

/** @internal */
export function runSettingsOf(plan: Plan, given: InternalOptions): RunSettings {
  // A log with no complete entry comes from a run that commanded nothing, so the run starts afresh.
  const log = given.resume?.some((entry) => entry?.type !== undefined) ? given.resume : undefined;
  const options = log ? optionsForResume(plan, log, given) : given;
  const { speed = 1, tolerance = DEFAULT_TOLERANCE, force = false, policy, startAt } = options;
  if (!(speed > 0 && speed < Infinity)) throw new InputError(`speed must be a number above 0, not ${speed}`);
  if (!(tolerance >= 0 && tolerance < Infinity))
    throw new InputError(`tolerance must be a number of milliseconds, 0 or more, not ${tolerance}`);
  const zero = startAt === undefined ? undefined : new Date(startAt).getTime();
  if (Number.isNaN(zero)) throw new InputError(`the time to start at must be a date, not ${quote(startAt)}`);

  const { ack, strict, paused } = options;
  if (ack !== undefined && !(Number.isFinite(ack) && ack > 0))
    throw new InputError(`ack must be a time above 0, in the plan's unit, not ${quote(ack)}`);
  const safeguards = { ...(ack !== undefined && { ack }), ...(strict && { strict }) };
  // A release that reads only version 1 would resume such a run without its safeguards, so it must refuse the log.
  const version = (ack !== undefined || strict || paused ? 2 : 1) as Started['version'];

  const seed = String(options.seed ?? DEFAULT_SEED);
  const { unit = null, progress } = plan;
  const label = policyLabel(policy);
  const fingerprint = fingerprintOf(plan);
  const header = (zero: number): Started => ({
    type: 'started',
    version,
    unit,
    policy: label,
    seed,
    force,
    speed,
    tolerance,
    startedAt: new Date(zero).toISOString(),
    fingerprint,
    ...safeguards,
    ...(progress && { progress: { now: progress.now, happened: progress.happened } }),
  });
  return { ...options, seed, force, speed, tolerance, startAt: zero, resume: log, safeguards, header };
}

/**
 * Merges the given options with the log's header. Throws if the log cannot be resumed with this plan and these
 * options.
 */
function optionsForResume(
  plan: Plan,
  log: readonly DispatchEvent[],
  given: InternalOptions,
): InternalOptions {
  const { file } = given;
  const header = headerOf(log, file);
  const refuse = (problem: string): never => {
    throw new InputError(problem, { file });
  };
  if (header.fingerprint !== undefined && header.fingerprint !== fingerprintOf(plan))
    refuse(
      'the log does not fit this plan: its run began with other events, bounds or latencies; resume with that plan, and any deadline, latency or spread that it was given, and then amend',
    );
  if (given.speed !== undefined && given.speed !== header.speed)
    refuse(`its run has a speed of ${quote(header.speed)}, which cannot change`);
  const policy =
    given.policy ??
    BUILT_IN_POLICIES.find((name) => name === header.policy) ??
    refuse(`its policy, ${quote(header.policy)}, is not built in; give it again to resume`);

  const last = log.findLast((entry) => entry?.type === 'resumed') ?? header;
  const { startedAt } = log.findLast((entry): entry is Started => 'startedAt' in Object(entry)) ?? header;
  if (startedAt === undefined && given.startAt === undefined)
    refuse('it does not say when its run started; give the time to start at');
  const startAt = given.startAt ?? new Date(startedAt!);
  const { seed, force, speed } = header;
  const { tolerance = header.tolerance, ack = last.ack, strict = last.strict } = given;
  return { ...given, policy, seed, force, speed, tolerance, startAt, ack, strict };
}

/** An FNV-1a hash that detects an edited plan. The names and the order of the constraints do not affect it. */
function fingerprintOf({ constraints, network: { delays }, tick }: Plan): string {
  let sum = 0;
  constraints.forEach(({ from, to, min, max, contingent }, index) => {
    const latency = [delays?.least[index], delays?.most[index]].map((lag = 0) => toUnits(lag, tick));
    const text = [from, to, min, max, contingent, latency].join();
    let hash = 0x811c9dc5;
    for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
    sum = (sum + hash) >>> 0;
  });
  return sum.toString(16).padStart(8, '0');
}
