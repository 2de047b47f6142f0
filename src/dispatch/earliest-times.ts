import { NONE } from '../plan/network.js';
import type { Dispatchable } from './dispatchable.js';

/**
 * A whole run of the earliest policy in one pass, with no queue. `durations` is by each link's end event.
 * It equals the stepped run exactly: a duration affects only the events that come after its end.
 */
export function earliestTimes(
  { sequence, startOf, delays, waits }: Dispatchable,
  durations: Float64Array,
  times: Float64Array,
): void {
  const { start: firstDelay, target: delayTarget, weight: delayLag } = delays;
  const { start: firstWait, target: waitTarget, weight: waitLag } = waits;
  for (let index = 0; index < sequence.length; index++) {
    const event = sequence[index];
    if (startOf[event] !== NONE) {
      times[event] = times[startOf[event]] + durations[event];
      continue;
    }
    let time = 0;
    for (let edge = firstDelay[event], end = firstDelay[event + 1]; edge < end; edge++) {
      const release = times[delayTarget[edge]] + delayLag[edge];
      if (release > time) time = release;
    }
    for (let edge = firstWait[event], end = firstWait[event + 1]; edge < end; edge++) {
      const link = waitTarget[edge];
      const release =
        times[startOf[link]] + (durations[link] < waitLag[edge] ? durations[link] : waitLag[edge]);
      if (release > time) time = release;
    }
    times[event] = time;
  }
}
