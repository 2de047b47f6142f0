import type { Conflict } from '../explain/conflict.js';
import type { RiskLabel } from '../plan/risks.js';
import type { Cause } from '../run/diagnosis/failure.js';
import type { Interval } from './statistics/intervals.js';

/** A run's makespan is the time of its last event. These figures cover the runs that finished, successfully or not. */
export interface Makespan {
  readonly min: number;
  readonly mean: number;
  readonly p50: number;
  readonly p80: number;
  readonly p90: number;
  readonly p95: number;
  readonly p99: number;
  readonly max: number;
  /** Those asked for with `percentiles`. */
  readonly [percentile: `p${number}`]: number;
}

/**
 * The time by which that share of all runs had finished with every requirement kept but the deadline. Null if too few
 * runs kept them. The `percentiles` that were asked for are given too.
 */
export type AllowUntil<Time> = Readonly<Record<'p80' | 'p95' | `p${number}`, Time | null>>;

export interface Spread<Time> {
  readonly p10: Time;
  readonly p50: Time;
  readonly p90: Time;
}

/** An activity, or an uncertain duration that is written as a constraint. */
export interface ActivityStatistics {
  readonly name: string;
  /** The activity's ID in the file that it was imported from. */
  readonly id?: string;
  /** The share of runs in which it is on a chain of binding constraints that ends at the last event. */
  readonly criticality: number;
  /** The correlation of its duration with the makespan, or 0 if either never varies. */
  readonly sensitivity: number;
  readonly start: Spread<number>;
  readonly end: Spread<number>;
  /** The same as dates, if the plan has a `start`. */
  readonly startDate?: Spread<string>;
  readonly endDate?: Spread<string>;
}

/** The time by which the whole plan must be over, and how often it was. */
export interface DeadlineChance {
  readonly time: number;
  readonly date?: string;
  /** The runs that were over by then. Those beyond `successes` broke another requirement. */
  readonly met: number;
  readonly rate: number;
}

/** How many runs had finished by a time, and how many of those had succeeded. */
export interface CurvePoint {
  readonly time: number;
  readonly finished: number;
  readonly succeeded: number;
}

export interface Bin {
  readonly from: number;
  /** Exclusive. */
  readonly to: number;
  readonly count: number;
  /** The runs in this bin that failed. Absent from a merge of shards of version 1. */
  readonly failures?: number;
}

export interface Slack {
  readonly constraint: string;
  readonly bound: 'min' | 'max';
  readonly limit: number;
  /** How near any run came to the bound. Negative means broken by that much. */
  readonly least: number;
}

/** The runs that broke one requirement for one cause. A run that breaks several requirements counts once for each. */
export interface FailureGroup {
  /** A constraint's name, or `capacity of` and a resource's. Null where the policy could not go on. */
  readonly constraint: string | null;
  /**
   * It is `activity` where the work named by `constraint` used up its attempts. The type leaves that out, so that programs
   * written before `retry`, which never see it, still compile.
   */
  readonly cause: Cause;
  readonly count: number;
  readonly exampleRun: number;
}

/** How failure goes with an uncertain duration being longer or shorter than the dispatcher assumed. */
export interface LinkRisk {
  readonly link: string;
  readonly side: 'long' | 'short';
  /** The bound that the dispatcher assumed, or the median if the assumed bounds leave the median out. */
  readonly threshold: number;
  readonly runs: number;
  readonly failures: number;
  /** The failures beyond those that the rate in all other runs would give. */
  readonly excessFailures: number;
}

/** How often a risk occurred, optional work was needed or an attempt failed, and how that goes with failure. */
export interface RiskEventFigures extends RiskLabel {
  /** The share of all runs in which it occurred. */
  readonly occurred: number;
  /** The number of those runs, and how many of them failed. */
  readonly runs: number;
  readonly failures: number;
  /** The failures beyond those that the rate in all other runs would give. It is 0 if they could be chance. */
  readonly excessFailures: number;
}

/** The assumed bounds of one uncertain duration. The dispatcher is sure to succeed while all stay within theirs. */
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
  /** The assumed bounds. Null unless they were tuned, and empty if none were found that make the plan controllable. */
  readonly guards: readonly Guard[] | null;
  /** Present if the plan's distributions can pass their bounds. A run can then fail even if the plan is controllable. */
  readonly drawsOutsideBounds?: true;
  /** Each assumption or switch of method that bears on the figures, in words. Absent if there is none. */
  readonly notes?: readonly string[];
}

/** Times are in the plan's unit. With no runs, the rate, its interval and the makespan are null. */
export interface Statistics {
  readonly runs: number;
  readonly successes: number;
  readonly successRate: number | null;
  /** The success rate's 95% interval. */
  readonly interval: Interval | null;
  /** The share of runs that failed. Where failure is rare, it has more digits than 1 minus the success rate. */
  readonly failureRate: number | null;
  readonly failureInterval: Interval | null;
  /** Runs with an unsafe decision, whether or not they failed. */
  readonly unsafeRuns: number;
  readonly makespan: Makespan | null;
  /** The same as dates, if the plan has a `start`. */
  readonly makespanDates?: { readonly [Figure in keyof Makespan]: string };
  readonly deadline: DeadlineChance | null;
  /** Absent only from a merge of shards of version 1 or 2, which did not count it. */
  readonly allowUntil?: AllowUntil<number>;
  /** The same as dates, if the plan has a `start`. */
  readonly allowUntilDates?: AllowUntil<string>;
  readonly histogram: readonly Bin[];
  /** The S-curve, at each percentile of the makespan. */
  readonly curve: readonly CurvePoint[];
  readonly activities: readonly ActivityStatistics[];
  /** How many runs `activities` comes from: the first 10,000, or fewer for a large plan. */
  readonly activityRuns: number;
  /** The ten constraints with the least slack. */
  readonly slack: readonly Slack[];
  readonly failures: readonly FailureGroup[];
  /** The ten uncertain durations that go with the most failures. */
  readonly risks: readonly LinkRisk[];
  /** The plan's risks, and then its optional work and retries. Absent if it has none, or this nature does not draw them. */
  readonly riskEvents?: readonly RiskEventFigures[];
}

/** The figures that a simulation and a forecast both have. */
export type RunFigures = Pick<
  Statistics,
  | 'runs'
  | 'successes'
  | 'successRate'
  | 'makespan'
  | 'makespanDates'
  | 'deadline'
  | 'histogram'
  | 'curve'
  | 'activities'
  | 'activityRuns'
>;

export interface SimulateResult extends Rehearsed, Statistics {
  /** Present if it was stopped early; the figures cover the runs before that. */
  readonly interrupted?: true;
}
