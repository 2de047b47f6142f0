import { positions, reversed } from '../base/adjacency.js';
import { EventHeap } from '../base/event-heap.js';
import { DEFAULT_SEED, lazyStream } from '../nature/random.js';
import { linksOf, NONE, type Stnu } from '../plan/network.js';
import { MAX_TOTAL_TICKS } from '../plan/time.js';
import { type Dispatchable, followersOf } from './compile/dispatchable.js';
import { RANDOM_TRIES } from './policies/strategy.js';

/**
 * Fills in `times` from `durations`, which is indexed by each link's end event. If it cannot take the run, it returns
 * false without drawing a random number.
 */
export type FusedPolicyLoop = (durations: Float64Array, random: () => number, times: Float64Array) => boolean;

/** Each decision scans the enabled events. With more than this many, the controller's heaps are quicker. */
const MOST_ENABLED = 32;

/** Stands for no deadline. It is later than any time, but finite, as `sooner` needs. */
const NEVER = 2 * MAX_TOTAL_TICKS;

// `Math.max` and `Math.min`, with no branch for the processor to guess. Both are exact for whole numbers from 0 to `NEVER`.
const larger = (a: number, b: number): number => b + (a - b + Math.abs(a - b)) * 0.5;
const sooner = (a: number, b: number): number => a + (b - a - Math.abs(b - a)) * 0.5;

/**
 * A fast path that plays a whole run of `latest`, `midpoint` or `random` in one loop. It gives the same times and
 * draws as stepping a controller, at under half the cost.
 *
 * It takes only runs in which every duration is above 0 and within the bounds of `network`. It is null for other
 * policies, and for plans that are wide, are in progress, or have gates or junctions.
 */
export function fusedPolicyLoop(
  dispatchable: Dispatchable,
  network: Stnu,
  policy: unknown,
): FusedPolicyLoop | null {
  const { eventCount, origin, startOf, waits, past } = dispatchable;
  const [isLatest, isMidpoint, isRandom] = ['latest', 'midpoint', 'random'].map((name) => name === policy);
  if (!(isLatest || isMidpoint || isRandom) || past) return null;
  const { start: firstDeadline, target: dueEvent, weight: dueLag } = dispatchable.deadlines();
  const { start: firstFollower, target: follower, weight: followerLag } = followersOf(dispatchable);
  if (firstDeadline.length + firstFollower.length > 2 * (eventCount + 1)) return null;
  const { start: firstStarted, target: startedEnd } = dispatchable.started;
  const { start: firstWait, target: awaited, weight: waitLag } = waits;
  const waiters = reversed(waits);

  const links = Int32Array.from(linksOf(network));
  const rank = positions(dispatchable.sequence);
  const enabled = new EventHeap(rank);
  const running = new EventHeap(rank);
  const { events } = enabled;
  const dueBy = new Float64Array(eventCount);
  const delayedUntil = new Float64Array(eventCount);
  const blockersAtStart = new Int32Array(eventCount);
  const blockers = new Int32Array(eventCount);
  for (const event of follower) blockersAtStart[event]++;
  const enabledAtStart = [...startOf.keys()].filter(
    (event) => startOf[event] === NONE && !blockersAtStart[event],
  );
  /** The present, and the time of the policy's decision. As variables, V8 would box each new value. */
  const clock = { now: 0, at: 0 };

  function isWithinBounds(durations: Float64Array): boolean {
    const { to, min, max } = network;
    for (let index = 0; index < links.length; index++) {
      const link = links[index];
      const duration = durations[to[link]];
      if (!(duration > 0 && duration >= min[link] && duration <= max[link])) return false;
    }
    return true;
  }

  // The three strategies. Each returns one of the enabled events, of which there must be some, and sets `clock.at`.

  function chooseLatest(): number {
    let urgent = events[0];
    let deadline = dueBy[urgent];
    for (let index = 1, size = enabled.size; index < size; index++) {
      const other = events[index];
      const due = dueBy[other];
      if (due > deadline || (due === deadline && rank[other] > rank[urgent])) continue;
      urgent = other;
      deadline = due;
    }
    clock.at = enabled.firstTime > clock.now ? enabled.firstTime : clock.now;
    if (clock.at >= deadline || deadline === NEVER) return enabled.first;
    clock.at = deadline;
    return enabled.timeOf(urgent) <= deadline ? urgent : enabled.first;
  }

  function chooseMidpoint(): number {
    const deadline = nextDeadline();
    clock.at = larger(clock.now, enabled.firstTime);
    if (clock.at < deadline && deadline < NEVER) clock.at += Math.floor((deadline - clock.at) / 2);
    return enabled.first;
  }

  function chooseRandom(random: () => number): number {
    const deadline = nextDeadline();
    let event = enabled.first;
    clock.at = larger(clock.now, enabled.firstTime);
    if (clock.at >= deadline || deadline === NEVER) return event;
    for (let tries = 0; tries < RANDOM_TRIES; tries++) {
      const tried = events[(random() * enabled.size) | 0];
      if (enabled.timeOf(tried) > deadline) continue;
      event = tried;
      break;
    }
    const earliest = larger(clock.now, enabled.timeOf(event));
    clock.at = earliest + Math.floor(random() * (deadline - earliest + 1));
    return event;
  }

  function nextDeadline(): number {
    let deadline = dueBy[events[0]];
    for (let index = 1, size = enabled.size; index < size; index++)
      deadline = sooner(deadline, dueBy[events[index]]);
    return deadline;
  }

  function releaseAfterWaits(event: number, times: Float64Array): void {
    let release = delayedUntil[event];
    for (let edge = firstWait[event]; edge < firstWait[event + 1]; edge++) {
      const end = awaited[edge];
      if (Number.isNaN(times[end])) release = Math.max(release, times[startOf[end]] + waitLag[edge]);
    }
    enabled.set(event, release);
  }

  function liftWaits(end: number, times: Float64Array): void {
    for (let edge = waiters.start[end]; edge < waiters.start[end + 1]; edge++) {
      if (enabled.has(waiters.target[edge])) releaseAfterWaits(waiters.target[edge], times);
    }
  }

  function propagate(event: number, times: Float64Array): void {
    const { now } = clock;
    for (let edge = firstDeadline[event], end = firstDeadline[event + 1]; edge < end; edge++) {
      const next = dueEvent[edge];
      dueBy[next] = sooner(dueBy[next], now + dueLag[edge]);
    }
    for (let edge = firstFollower[event], end = firstFollower[event + 1]; edge < end; edge++) {
      const next = follower[edge];
      delayedUntil[next] = larger(delayedUntil[next], now + followerLag[edge]);
      if (--blockers[next] > 0) continue;
      if (firstWait[next] < firstWait[next + 1]) releaseAfterWaits(next, times);
      else enabled.set(next, delayedUntil[next]);
    }
  }

  /** Plays one run. Returns false as soon as more than `mostEnabled` events are enabled. */
  function play(
    durations: Float64Array,
    random: () => number,
    times: Float64Array,
    mostEnabled: number,
  ): boolean {
    times.fill(NaN);
    dueBy.fill(NEVER);
    delayedUntil.fill(0);
    blockers.set(blockersAtStart);
    for (const event of enabledAtStart) enabled.set(event, 0);
    clock.now = 0;

    for (let step = 0; step < eventCount; step++) {
      if (enabled.size > mostEnabled) return false;
      let event = NONE;
      if (enabled.size === 0) clock.at = Infinity;
      else event = isLatest ? chooseLatest() : isRandom ? chooseRandom(random) : chooseMidpoint();
      // No deadline runs yet, so the strategy has chosen time 0 and drawn nothing.
      if (step === 0 && origin !== NONE) event = origin;

      if (running.firstTime <= clock.at) {
        event = running.first;
        times[event] = clock.now = running.firstTime;
        running.delete(event);
        liftWaits(event, times);
      } else {
        times[event] = clock.now = clock.at;
        enabled.delete(event);
      }
      for (let edge = firstStarted[event], end = firstStarted[event + 1]; edge < end; edge++) {
        running.set(startedEnd[edge], clock.now + durations[startedEnd[edge]]);
      }
      propagate(event, times);
    }
    return true;
  }

  const longest = new Float64Array(eventCount);
  for (const link of links) longest[network.to[link]] = network.max[link];
  // The trial draws from the same kind of stream as a run. After a second kind, V8 would no longer inline the draws.
  if (!play(longest, lazyStream(DEFAULT_SEED, 0, 'policy'), longest.slice(), MOST_ENABLED)) return null;
  return (durations, random, times) =>
    isWithinBounds(durations) && play(durations, random, times, eventCount);
}
