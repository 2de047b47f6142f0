import { type Adjacency, buildAdjacency, reversed } from '../../dispatch/compile/adjacency.js';
import { ownLowerBounds } from '../../dispatch/compile/dispatchable.js';
import type { ExecutionState } from '../../dispatch/execution-state.js';
import { NONE } from '../../plan/network.js';
import type { Plan } from '../../plan/plan.js';
import { toUnits } from '../../plan/time.js';
import { measured } from '../../plan/words.js';

/** Makes a function that says why an event was executed when it was, preferring what the author wrote to what we derived. */
export function reasonsFor(plan: Plan, { dispatchable, times }: ExecutionState): (event: number) => string {
  const { delays, waits, startOf, origin, eventCount } = dispatchable;
  const own = buildAdjacency(eventCount, (add) => ownLowerBounds(plan.network, add));
  const deadlinesOn = reversed(dispatchable.deadlines());
  const name = (event: number): string => plan.events[event];
  const after = (lag: number, event: number): string =>
    `${measured(toUnits(lag, plan.tick))} after ${name(event)}`;

  /** Describes the first of the event's edges that `reason` has something to say about. */
  function firstReason(
    { start, target, weight }: Adjacency,
    event: number,
    reason: (other: number, lag: number) => string | false,
  ): string | undefined {
    for (let edge = start[event]; edge < start[event + 1]; edge++) {
      const text = reason(target[edge], weight[edge]);
      if (text) return text;
    }
    return undefined;
  }

  return (event) => {
    if (event === origin) return 'the origin';
    const time = times[event];
    const delayed = (other: number, lag: number): string | false => {
      if (times[other] + lag !== time || (other === origin && lag === 0)) return false;
      return lag > 0
        ? after(lag, other)
        : `${startOf[other] === NONE ? 'right after' : 'waited for'} ${name(other)}`;
    };
    const waited = (end: number, lag: number): string | false => {
      const runsOut = times[startOf[end]] + lag;
      if (times[end] === time && time <= runsOut) return `waited for ${name(end)}`;
      const stillRunning = Number.isNaN(times[end]);
      return (
        stillRunning && runsOut === time && `${after(lag, startOf[end])}, giving up waiting for ${name(end)}`
      );
    };
    const due = (other: number, lag: number): string | false =>
      times[other] + lag === time &&
      `as late as it can be, ${lag > 0 ? after(lag, other) : `with ${name(other)}`}`;

    return (
      firstReason(own, event, delayed) ??
      firstReason(waits, event, waited) ??
      firstReason(delays, event, delayed) ??
      (time === 0 ? 'nothing to wait for' : (firstReason(deadlinesOn, event, due) ?? "the policy's choice"))
    );
  };
}
