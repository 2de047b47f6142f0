import type { Conflict } from '../explain/conflict.js';
import type { Overrides } from '../formats/overrides.js';
import type { PlanProgress } from '../plan/draft.js';
import type { RunEvent, TraceEntry } from '../run/run-events.js';

/** A report that a link has ended, that an activity has failed, or of when a commanded event really happened. */
export interface Observation {
  /** A link or its end event. With `time` or a failure, also an activity or an event that was commanded. */
  readonly event: string;
  /** When it happened, in the plan's unit since the start. By default, when the report arrives. */
  readonly time?: number;
  /** Default `done`. */
  readonly status?: 'done' | 'failed';
  /** The attempt that it is about, counting from 1. An observation of an earlier attempt is ignored. */
  readonly attempt?: number;
}

/** An instruction to go on under another plan, given as text, to try a failed activity again, to pause or to stop. */
export type Instruction =
  | { readonly type: 'amend'; readonly plan: string }
  /** `attempt` is the attempt that failed. With it, a retry that is delivered again later is ignored. */
  | { readonly type: 'retry'; readonly event: string; readonly attempt?: number }
  | { readonly type: 'pause' }
  | { readonly type: 'continue' }
  | { readonly type: 'abort' };

/** The settings that say how far the equipment is trusted. They are logged only if they are set. */
export interface Safeguards {
  /** Each activity's start must be confirmed within this time, in the plan's unit. Otherwise the activity has failed. */
  readonly ack?: number;
  /** Only an observation with `status: 'done'` is a completion. */
  readonly strict?: boolean;
}

/** The first entry of a log: all that a replay needs besides the plan. */
export interface Started extends Safeguards {
  readonly type: 'started';
  /**
   * It is 2 in a run that was started with `ack`, `strict` or `paused`. The type says 1 so that programs written before
   * those options, which never see a 2, still compile.
   */
  readonly version: 1;
  readonly unit: string | null;
  readonly policy: string;
  readonly seed: string;
  readonly force: boolean;
  readonly speed: number;
  /** In real milliseconds. */
  readonly tolerance: number;
  /** The wall-clock time of 0, in ISO 8601. The oldest logs have neither this nor `fingerprint`. */
  readonly startedAt?: string;
  /** A hash of the plan's events, bounds and latencies. */
  readonly fingerprint?: string;
  /** The plan's own progress, if it has any. */
  readonly progress?: PlanProgress;
}

type Traced<Type> = Extract<TraceEntry, { type: Type }>;
type Line<Type, Fields = unknown> = {
  readonly type: Type;
  readonly time: number;
  readonly reason: string;
} & Readonly<Fields>;

/** The command to do that event now. `due` is there if it left later than the tolerance allows. */
export type Executed = Traced<'executed'> & {
  /** Present if this starts an action of a PDDL plan: the action's name, and the objects that it is applied to. */
  readonly action?: string;
  readonly arguments?: readonly string[];
  readonly sentAt?: number;
  readonly due?: number;
  /** Present from the second attempt on. */
  readonly attempt?: number;
  /** Present if this starts another attempt at work with `retry`. The work still counts from its first start. */
  readonly restart?: true;
  /** When its window closed. Present only if it left after that. */
  readonly latest?: number;
  /** Under `ack`, the time by which this start must be confirmed. */
  readonly confirmBy?: number;
  /** Present if this ends a fail-safe activity although the plan would not have ended it now. */
  readonly failSafe?: true;
  /** Present if the fail-safe activity is ended because the run is being stopped. */
  readonly stoppedBy?: StoppedBy;
};

export type Observed = Traced<'observed'> & {
  /** Present if the end is only known to lie between this and `time`. */
  readonly soonest?: number;
  /** The reported time. Present if `time` was rounded, or moved within the tolerance. */
  readonly realTime?: number;
};

export type Overrun = Traced<'overrun'> & {
  readonly noticedAt?: number;
  /**
   * The latest end at which the remaining plan can be guaranteed. It is null in two opposite cases: the link may end
   * at any time, or no end time restores the guarantee. It is absent if there was no time to check.
   */
  readonly safeUntil?: number | null;
};

/** The true time of a commanded event. */
export type Confirmed = Line<'confirmed', { event: string; realTime?: number }>;
/** A link whose end is never reported has reached its max, and is assumed to have ended. */
export type AssumedEnd = Line<'assumed', { event: string; link: string; soonest: number }>;
/**
 * An activity failed, so `event` will not happen and the events in `held` must wait. The events in `undone` did
 * happen, but a retry forgets them.
 */
export type Failed = Line<
  'failed',
  {
    event: string;
    activity: string;
    undone: readonly string[];
    held: readonly string[];
    /** Present from the second attempt on. */
    attempt?: number;
    /** The time that the observation gave, if that differs from `time`. */
    realTime?: number;
    /** Present if its start was not confirmed in time. The activity may be running all the same. */
    unconfirmed?: true;
  }
>;
/** A failed activity is tried again under the same plan. `attempt` is the number of the new attempt. */
export type Retried = Line<
  'retried',
  {
    event: string;
    activity: string;
    attempt: number;
    /** Present if the activity's own `retry` allows for this. No `failed` entry then comes before it, and nothing is held. */
    automatic?: true;
    /** The time that the observation of the failure gave, if that differs from `time`. */
    realTime?: number;
  }
>;
/** A bound is broken. It is `restored` if a later observation or an amendment shows otherwise. */
export type Broken = Line<'broken', { constraint: string; bound: 'min' | 'max'; noticedAt: number }>;
export type Restored = Line<'restored', { constraint: string; bound: 'min' | 'max' }>;
/** The run continues under a new plan. `plan` is its text, and `reading` holds the overrides with which it was read. */
export type Amended = Line<'amended', { plan: string; reading?: Overrides; retried: readonly string[] }>;

export type StoppedBy = 'abort' | 'signal' | 'end of input' | 'error';
export type Finished = Extract<RunEvent, { type: 'finished' }> & {
  readonly time?: number;
  /** Present only if the run was cut short. */
  readonly stoppedBy?: StoppedBy;
  /** The work that was started and has not ended. Only the logs of earlier releases lack it. */
  readonly leftRunning?: readonly string[];
};

export type DispatchEvent =
  | Started
  | Line<'resumed', { startedAt: string; running: readonly string[] } & Safeguards>
  | Executed
  | Observed
  | Overrun
  | Confirmed
  | AssumedEnd
  | Line<'atRisk', { conflict: Conflict }>
  | Line<'recovered'>
  | Broken
  | Restored
  | Failed
  | Amended
  | Retried
  | Line<'paused'>
  /** `startedAt` is present if time 0 had been waiting for this. */
  | Line<'continued', { startedAt?: string }>
  | Line<'refused', { conflict?: Conflict }>
  /** A line that was repeated, unknown or impossible. The run goes on without it. */
  | Line<'ignored'>
  /** Advice to whoever runs the plan. The command prints it on standard error. */
  | Line<'notice'>
  | Finished
  | Extract<RunEvent, { type: 'missed' | 'decided' | 'rejected' }>;
