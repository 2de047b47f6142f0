import { NONE } from '../../plan/network.js';
import type { Plan } from '../../plan/plan.js';
import { quote } from '../../plan/quote.js';
import { suggestion } from '../../plan/suggest.js';
import { toTicks, toUnits } from '../../plan/time.js';
import { exact } from '../../plan/words.js';
import type { ExecutionState } from '../execution-state.js';
import type { Policy, PolicyView } from './policy.js';
import { type Decision, PolicyError, type Strategy } from './strategy.js';

/** The enabled events and their windows in the plan's own terms, the soonest first. */
export function windowsOf({ events, tick }: Plan, state: ExecutionState): PolicyView['enabled'] {
  return state.enabledInOrder().map((event) => ({
    event: events[event],
    earliest: toUnits(state.earliest(event), tick),
    latest: toUnits(state.latest(event), tick),
  }));
}

/** Shows a user's function the past and the windows, and trusts nothing that it returns. */
export function userStrategy(plan: Plan, policy: Policy): Strategy {
  const { tick } = plan;
  const indexOf = new Map(plan.events.map((event, index) => [event, index]));

  function viewOf(state: ExecutionState, random: () => number): PolicyView {
    return {
      now: toUnits(state.now, tick),
      enabled: windowsOf(plan, state),
      deadline: toUnits(state.deadline, tick),
      timeOf(name) {
        const event = indexOf.get(name);
        return event !== undefined && state.hasHappened(event)
          ? toUnits(state.times[event], tick)
          : undefined;
      },
      random,
    };
  }

  function accept(answer: unknown, state: ExecutionState, decision: Decision): void {
    if (answer instanceof Promise) {
      answer.catch(() => undefined);
      throw new PolicyError('returned a promise, but a policy must answer at once');
    }
    const { event: name, at } = (answer ?? {}) as { event?: unknown; at?: unknown };
    if (typeof name !== 'string' || typeof at !== 'number' || Number.isNaN(at)) {
      throw new PolicyError(`returned ${quote(answer)} instead of { event, at } or null`);
    }
    const event = indexOf.get(name);
    if (event === undefined) {
      throw new PolicyError(`chose "${name}", which is not an event${suggestion(name, plan.events)}`);
    }
    if (state.dispatchable.startOf[event] !== NONE)
      throw new PolicyError(`chose "${name}", which nature decides`);
    if (state.hasHappened(event)) throw new PolicyError(`chose "${name}", which has already happened`);
    if (at === Infinity) return;

    const ticks = toTicks(at, tick);
    if (ticks < state.now) throw new PolicyError(`chose "${name}" at ${exact(at)}, which is in the past`);
    if (ticks > Number.MAX_SAFE_INTEGER) {
      throw new PolicyError(`chose "${name}" at ${at}, which is too far off to count in ticks`);
    }
    decision.event = event;
    decision.at = ticks;
  }

  return {
    decide(state, decision, random) {
      try {
        const answer: unknown = policy(viewOf(state, random));
        if (answer !== null) accept(answer, state, decision);
      } catch (error) {
        throw error instanceof PolicyError ? error : new PolicyError(`threw ${quote(error)}`);
      }
    },
  };
}
