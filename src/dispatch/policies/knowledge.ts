import { type Future, futuresOf, knownAtFirst } from '../../nature/futures.js';
import type { Link } from '../../nature/links.js';
import type { Hearing } from '../../plan/latency/hearing.js';
import type { Plan } from '../../plan/plan.js';
import type { ExecutionState } from '../execution-state.js';

/** A plan as it is being dispatched. */
export interface Setting {
  readonly plan: Plan;
  readonly links: readonly Link[];
  readonly hearing?: Hearing;
}

/** What follows about true times and durations from what the dispatcher has heard, and from nothing else. */
export class Knowledge {
  private futuresGiven?: ReturnType<typeof futuresOf>;

  constructor(private readonly setting: Setting) {}

  /** When a past event happened, or the latest that it can have been. */
  timeOf(state: ExecutionState, event: number): number {
    return state.times[event] - (this.setting.hearing?.sinceLeast[event] ?? 0);
  }

  /** Draws the outcomes that agree with the past. */
  futures(state: ExecutionState): Future {
    const { plan, links } = this.setting;
    const known = knownAtFirst(plan);
    for (const link of links) {
      if (!state.hasHappened(link.start)) continue;
      const [least, most] = this.rangeOf(state, link);
      known.least[link.end] = Math.max(known.least[link.end], least);
      known.most[link.end] = most;
    }
    return (this.futuresGiven ??= futuresOf(plan, links))(known);
  }

  /** The durations that a link which has started can have. */
  private rangeOf(state: ExecutionState, { index, start, end }: Link): [least: number, most: number] {
    const { hearing } = this.setting;
    const ended = state.hasHappened(end);
    const heardLength = (ended ? state.times[end] : state.now) - state.times[start];
    if (!hearing) return [heardLength, ended ? heardLength : Infinity];
    if (hearing.unheard[index]) return [0, Infinity];

    const { network, lags, sinceMost } = hearing;
    const sinceStart = heardLength + sinceMost[start];
    // A report that was held may have come sooner, and one that was taken for granted may not have come yet.
    const varies = lags.least[index] < lags.most[index];
    const held = varies && heardLength <= network.min[index];
    const granted = varies && !lags.awaited && heardLength >= network.max[index];
    return [
      held ? 0 : sinceStart - lags.most[index],
      ended && !granted ? Math.max(0, sinceStart - lags.least[index]) : Infinity,
    ];
  }
}
