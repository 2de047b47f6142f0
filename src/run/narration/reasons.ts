import { type Adjacency, buildAdjacency, reversed } from '../../base/adjacency.js';
import { exact, measured } from '../../base/words.js';
import { ownLowerBounds } from '../../dispatch/compile/dispatchable.js';
import type { ExecutionState } from '../../dispatch/execution-state.js';
import type { Ready } from '../../pipeline/prepare.js';
import { linkIntoEachEvent, NONE } from '../../plan/network.js';
import { resourceHandedOn } from '../../plan/resources/handovers.js';
import { toUnits } from '../../plan/time.js';

/** Quotes a name of several words, so that it stands out in a sentence. */
function inSentence(name: string): string {
  return /\s/.test(name) ? `"${name}"` : name;
}

/**
 * Makes a function that explains why an event was executed at its time. It prefers a constraint that the author wrote
 * to a derived rule.
 */
export function reasonsFor(
  { plan, lowered: { stnu, latency } }: Ready,
  state: ExecutionState,
): (event: number, time: number) => string {
  const { dispatchable, times } = state;
  const { delays, waits, gateOf, startOf, origin, eventCount } = dispatchable;
  const { to, min, max } = stnu;
  // The author's lower bounds. Each edge's weight is the index of its constraint.
  const own = buildAdjacency(eventCount, (add) =>
    ownLowerBounds(stnu, (later, earlier, _lag, constraint) => add(later, earlier, constraint)),
  );
  const deadlinesOn = reversed(dispatchable.deadlines());
  const linkInto = linkIntoEachEvent(plan.network);
  const handedOn = resourceHandedOn(plan);
  const written = new Set([...plan.network.min, ...plan.network.max].map(Math.abs));

  function name(event: number): string {
    const link = linkInto[event];
    const plain = inSentence(plan.events[event]);
    if (!latency?.delays.most[link]) return plain;
    return `the ${latency.unobserved[link] ? 'latest time' : 'observation'} of ${plain}`;
  }
  const after = (lag: number, event: number): string =>
    `${(written.has(lag) ? exact : measured)(toUnits(lag, plan.tick))} after ${name(event)}`;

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

  return (event, time) => {
    if (event === origin) return 'the origin';
    const delayed = (other: number, lag: number): string | false => {
      if (times[other] + lag !== time || (other === origin && lag === 0)) return false;
      return lag > 0
        ? after(lag, other)
        : `${startOf[other] === NONE ? 'right after' : 'waited for'} ${name(other)}`;
    };
    const ordered = (other: number, index: number): string | false => {
      const resource = handedOn(other, event);
      const text = delayed(other, to[index] === event ? min[index] : 0 - max[index]);
      const { role, fact } = plan.constraints[index];
      if (text && role === 'not yet') return 'as soon as the plan goes on';
      if (text && fact !== undefined) return `${text}, for ${fact}`;
      return text && resource ? `waited for the ${inSentence(resource)}, until ${name(other)}` : text;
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

    const derived = (row: number): string | undefined =>
      firstReason(waits, row, waited) ?? firstReason(delays, row, delayed);
    const chosen = state.latest(event) === time ? 'as late as it can be' : "the policy's choice";

    return (
      firstReason(own, event, ordered) ??
      derived(event) ??
      (gateOf[event] === NONE ? undefined : derived(gateOf[event])) ??
      (time === 0 ? 'nothing to wait for' : (firstReason(deadlinesOn, event, due) ?? chosen))
    );
  };
}
