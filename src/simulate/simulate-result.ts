import type { Conflict } from '../explain/conflict.js';
import type { Cause } from '../execute/diagnosis/cause.js';
import type { Interval } from './statistics/intervals.js';

/** Over the runs that finished, successfully or not. A run's makespan is the time of its last event. */
export interface Makespan {
  readonly min: number;
  readonly mean: number;
  readonly p50: number;
  readonly p90: number;
  readonly p99: number;
  readonly max: number;
}

export interface Bin {
  readonly from: number;
  /** Exclusive. */
  readonly to: number;
  readonly count: number;
}

export interface Slack {
  readonly constraint: string;
  readonly bound: 'min' | 'max';
  readonly limit: number;
  /** How near any run came to the bound. Negative means broken by that much. */
  readonly least: number;
}

/** A run that breaks several constraints counts once for each. */
export interface FailureGroup {
  /** Null where the policy could not go on. */
  readonly constraint: string | null;
  readonly cause: Cause;
  readonly count: number;
  readonly exampleRun: number;
}

/** How failure goes with a link's running longer or shorter than the dispatcher allowed for. */
export interface LinkRisk {
  readonly link: string;
  readonly side: 'long' | 'short';
  /** Its bound or guard, or its median where the guard stops short of that. */
  readonly threshold: number;
  readonly runs: number;
  readonly failures: number;
  /** The failures beyond those that the rate in all other runs would give. */
  readonly excessFailures: number;
}

/** The range of a link's durations for which the dispatcher's success is assured. */
export interface Guard {
  readonly link: string;
  readonly min: number;
  readonly max: number;
}

/** What was rehearsed, and how. */
export interface Rehearsed {
  readonly version: 1;
  readonly controllable: boolean;
  readonly conflict: Conflict | null;
  readonly unit: string | null;
  readonly policy: string;
  readonly nature: string;
  readonly seed: string;
  readonly force: boolean;
  /** Null unless guards were tuned; empty if none work. */
  readonly guards: readonly Guard[] | null;
}

/** Times are in the plan's unit. With no runs, the rate, its interval and the makespan are null. */
export interface Statistics {
  readonly runs: number;
  readonly successes: number;
  readonly successRate: number | null;
  /** The success rate's 95% interval. */
  readonly interval: Interval | null;
  /** Runs with an unsafe decision, whether or not they failed. */
  readonly unsafeRuns: number;
  readonly makespan: Makespan | null;
  readonly histogram: readonly Bin[];
  /** The ten constraints with the least slack. */
  readonly slack: readonly Slack[];
  readonly failures: readonly FailureGroup[];
  /** The ten links that carry the most risk. */
  readonly risks: readonly LinkRisk[];
}

export interface SimulateResult extends Rehearsed, Statistics {
  /** Present if it was stopped early; the figures cover the runs before that. */
  readonly interrupted?: true;
}
