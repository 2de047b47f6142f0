import { InputError } from '../base/input-error.js';
import { suggestion } from '../base/suggest.js';
import { Controller } from '../dispatch/controller.js';
import { adaptive } from '../dispatch/policies/adaptive/adaptive.js';
import { fixed, greedy, planner } from '../dispatch/policies/baselines.js';
import {
  BUILT_IN_POLICIES,
  isFactory,
  POLICY_NAMES,
  type PolicyChoice,
} from '../dispatch/policies/policy.js';
import { SAFE_STRATEGIES, type Strategy } from '../dispatch/policies/strategy.js';
import { userStrategy } from '../dispatch/policies/user-policy.js';
import type { Nature } from '../nature/nature.js';
import type { Seed } from '../nature/random.js';
import type { Ready } from '../pipeline/prepare.js';

export interface DispatcherOptions {
  /** Default `earliest`. */
  readonly policy?: PolicyChoice;
  /** Any text; default `1`. */
  readonly seed?: Seed;
  /**
   * Dispatch a plan even if it is not controllable, or its distributions exceed their bounds. The dispatcher then
   * assumes the ranges of durations with which it succeeds most often.
   */
  readonly force?: boolean;
}

export interface RehearsalOptions extends DispatcherOptions {
  /** Default `plan`. */
  readonly nature?: Nature;
}

/** @internal */
export function requireWhole(name: string, value: number, least: number): number {
  if (Number.isSafeInteger(value) && value >= least) return value;
  throw new InputError(`${name} must be a whole number, ${least} or more, not ${String(value)}`);
}

/**
 * The name of a policy in results. Throws if the option is not a policy.
 * @internal
 */
export function policyLabel(policy: PolicyChoice = 'earliest'): string {
  if (typeof policy === 'function') return policy.name || 'function';
  if (isFactory(policy)) return policy.name || 'object';
  if (typeof policy === 'object') {
    throw new InputError('a policy must be a name, a function, or an object with a begin function');
  }
  if (BUILT_IN_POLICIES.includes(policy)) return policy;
  const name = String(policy);
  const choices = `; use ${POLICY_NAMES.join(', ')} or one of your own`;
  throw new InputError(`unknown policy "${name}"${suggestion(name, BUILT_IN_POLICIES) || choices}`);
}

/** @internal */
export function controllerFor(prepared: Ready, policy: PolicyChoice = 'earliest'): Controller {
  return new Controller(prepared, strategyFor(prepared, policy));
}

function strategyFor(prepared: Ready, policy: PolicyChoice): Strategy {
  if (typeof policy !== 'string') return userStrategy(prepared, policy);
  if (policy === 'greedy') return greedy(prepared);
  if (policy === 'fixed') return fixed(prepared);
  if (policy === 'planner') return planner(prepared);
  if (policy !== 'adaptive') return SAFE_STRATEGIES[policy];
  // `adaptive` gives up the guarantee, so a controllable plan does not use it. In a hopeless plan it could gain
  // nothing.
  return prepared.conflict && prepared.assumed.basis !== 'hopeless'
    ? adaptive(prepared)
    : SAFE_STRATEGIES.earliest;
}
