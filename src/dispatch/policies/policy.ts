import { InputError } from '../../base/input-error.js';
import type { Plan } from '../../plan/plan.js';

/** What a policy knows when it is asked. Times are in the plan's unit. */
export interface PolicyView {
  readonly now: number;
  /** The events whose predecessors have all happened, the soonest first. */
  readonly enabled: readonly { readonly event: string; readonly earliest: number; readonly latest: number }[];
  /** The least `latest`: act by then, unless an observation comes first. May be Infinity. */
  readonly deadline: number;
  /** The uncertain durations that started, at `since`, and whose ends have not been observed. */
  readonly running: readonly {
    readonly link: string;
    readonly since: number;
    readonly min: number;
    readonly max: number;
  }[];
  readonly plan: Plan;
  /**
   * The time of a past event. If latency leaves the time of an end uncertain, this is the latest that it can have
   * been.
   */
  readonly timeOf: (event: string) => number | undefined;
  /** A seeded random stream, independent of the one that draws the durations. */
  readonly random: () => number;
  /** Each link's duration in one possible future, drawn from the plan's distributions given only the past. */
  readonly imagine: () => Record<string, number>;
}

/** Says what to execute next and when, or null to wait for the next observation. */
export type Policy = (view: PolicyView) => { readonly event: string; readonly at: number } | null;

export interface PolicyRun {
  readonly plan: Plan;
  /** The run's number, from 0. */
  readonly run: number;
  /** The same stream as the views'. */
  readonly random: () => number;
}

/** A policy that keeps state. `begin` gives a fresh one for each run. */
export interface PolicyFactory {
  /** What results call it. */
  readonly name?: string;
  begin(run: PolicyRun): Policy;
}

export const POLICY_NAMES = [
  'earliest',
  'latest',
  'midpoint',
  'random',
  'greedy',
  'fixed',
  'adaptive',
] as const;
export type PolicyName = (typeof POLICY_NAMES)[number];

/**
 * `planner` keeps the start times of a PDDL plan. It suits no other plan, so menus of policies leave it out.
 * @internal
 */
export const BUILT_IN_POLICIES = [...POLICY_NAMES, 'planner'] as const;

/** Whatever the `policy` option takes. */
export type PolicyChoice = PolicyName | 'planner' | Policy | PolicyFactory;

/** What a comparison plays unless told otherwise. */
export const DEFAULT_POLICIES: readonly PolicyName[] = ['earliest', 'greedy', 'fixed'];
/** @internal */
export const DEFAULT_PDDL_POLICIES = ['earliest', 'planner'] as const;

/**
 * The external program that runs a policy has ended. This stops the whole job, whereas a `PolicyError` ends only one
 * run.
 * @internal
 */
export class PolicyLost extends InputError {}

/** @internal */
export function isFactory(policy: unknown): policy is PolicyFactory {
  return typeof (policy as Partial<PolicyFactory> | null | undefined)?.begin === 'function';
}
