// Says in words what was simulated: how many runs, under which policy and nature, and from which seed.
import { counted, percent } from '../../base/words.js';
import type { BUILT_IN_POLICIES } from '../../dispatch/policies/policy.js';
import type { NATURE_NAMES } from '../../nature/nature.js';

/** What each built-in policy does. The terminal, the report and the playground all show these words. */
export const POLICY_WORDS: Record<(typeof BUILT_IN_POLICIES)[number], string> = {
  earliest: 'each step starts as early as is safe',
  latest: 'each step starts as late as is safe',
  midpoint: 'each step starts halfway through its safe window',
  random: 'each step starts at a random safe time',
  greedy: 'each step starts as soon as it can, safe or not',
  fixed: 'each step keeps to one fixed timetable',
  adaptive: 'the remaining plan is planned again after each observation',
  planner: 'each action starts when its planner said',
};

/** The default nature, which follows the plan's own distributions, needs no words. */
const NATURES: Record<(typeof NATURE_NAMES)[number], string> = {
  plan: '',
  uniform: 'durations are drawn evenly from their ranges',
  min: 'every uncertain duration takes its min',
  max: 'every uncertain duration takes its max',
  extremes: 'every uncertain duration takes its min or its max',
  typical: 'every uncertain duration takes its typical time',
};

export interface Method {
  readonly policy?: string;
  readonly nature?: string;
  readonly seed: string;
}

/** `10,000 simulated runs; each step starts as early as is safe (seed 1)`. `what` is the first part. */
export function methodWords(what: string, { policy, nature, seed }: Method): string {
  const parts = [what, policy && policyWords(policy), nature && natureWords(nature)];
  return `${parts.filter(Boolean).join('; ')} (seed ${seed})`;
}

export const simulatedRuns = (runs: number): string => counted(runs, 'simulated run');

function policyWords(policy: string): string {
  return (
    new Map(Object.entries(POLICY_WORDS)).get(policy) ?? `the policy ${policy} decides when each step starts`
  );
}

function natureWords(nature: string): string {
  const chance = Number(/^overrun:(.+)$/.exec(nature)?.[1]);
  if (chance >= 0) return `each uncertain duration has a ${percent(chance)} chance of passing its max`;
  return new Map(Object.entries(NATURES)).get(nature) ?? `durations come from ${nature}`;
}
