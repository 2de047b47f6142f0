// The `lower` folder rewrites a plan into plainer ones, until the checker can take it:
//
//   Plan --residualPlan--> Residual    what has happened is pinned to its time
//        --hardBounds----> Network     only for dispatch: the bounds that are never gambled
//        --lower---------> Lowered     latency is folded into the bounds, which gives an `Stnu`
//
// Events and constraints keep their indices through every stage. The way back from a `Lowered` is
// `DelayedObservations` for the times of a run, and `refutationOf` for a conflict.

import { InputError } from '../base/input-error.js';
import { NONE } from '../base/none.js';
import { unlessThrown } from '../base/unless-thrown.js';
import { LinkForest } from '../plan/link-forest.js';
import {
  executedByDispatcher,
  linkIntoEachEvent,
  linksOf,
  type Network,
  type ObservationDelays,
  type Stnu,
  withOwnBounds,
} from '../plan/network.js';

/** A network, and the same network as its dispatcher observes it. */
export interface Lowered {
  readonly stated: Network;
  /** Here the end of each contingent link stands for the time at which it counts as observed. */
  readonly stnu: Stnu;
  /** Absent where every end is observed at once. */
  readonly latency?: DelayReduction;
}

/** How observed times relate to true ones (Bhargava, Muise, Vaquero and Williams, 2018). All are in ticks. */
export interface DelayReduction {
  readonly delays: ObservationDelays;
  readonly forest: LinkForest;
  /** Each link comes after any link that it starts from. */
  readonly links: readonly number[];
  /** By event: the true time is between `sinceLeast` and `sinceMost` before the observed time. */
  readonly sinceLeast: Float64Array;
  readonly sinceMost: Float64Array;
  /** By link: its observation would tell nothing in the worst case, so it counts as ending at its max. */
  readonly unobserved: Uint8Array;
  /** By link: the observed duration at which it is assumed to have ended, reported or not. Infinity is never. */
  readonly assumedEndedAt: Float64Array;
}

/** Thrown for a link whose observation would also tell of the link before it. We know of no exact method for that. */
export class UndecidableLatency extends InputError {
  constructor(
    readonly link: number,
    readonly earlier: number,
  ) {
    super(
      'an uncertain duration starts at the end of another, and the plan cannot be checked exactly with their latencies',
    );
  }
}

/** The result of `job`, or undefined if it met latencies that cannot be decided. Changing a link's bounds can cause that. */
export function ifDecidable<Result>(job: () => Result): Result | undefined {
  return unlessThrown(UndecidableLatency, job);
}

export function withoutLatency(network: Network): Stnu {
  return { ...network, delays: undefined };
}

/**
 * Folds latency into the bounds. The resulting STNU is controllable exactly when `stated` is with its latency.
 *
 * If the links of `stated` have assumed bounds, `actual` gives their true ones. An end that is not observed is then
 * still assumed only at its true max.
 */
export function lower(stated: Network, actual = stated): Lowered {
  const { from, to, contingent, delays } = stated;
  if (!delays) return { stated, stnu: stated as Stnu };
  const stnu = withoutLatency(withOwnBounds(stated));
  const latency = lowerLinks(stated, actual, stnu);
  const { forest, sinceLeast, sinceMost } = latency;
  const { min, max } = stnu;
  const isExecuted = executedByDispatcher(stated, forest.linkInto);
  const waitsFor = (event: number, end: number): boolean =>
    delays.awaited?.[forest.linkInto[end]] === 1 && isExecuted(event);

  for (let index = 0; index < from.length; index++) {
    if (contingent[index]) continue;
    const first = from[index];
    const second = to[index];
    // What is unknown about a link above both events moves them together.
    const shared = forest.commonAncestor(first, second);
    const cancelled = shared === NONE ? 0 : sinceMost[shared] - sinceLeast[shared];
    min[index] += sinceMost[second] - sinceLeast[first] - cancelled;
    max[index] += sinceLeast[second] - sinceMost[first] + cancelled;
    if (stated.min[index] >= 0 && waitsFor(second, first)) min[index] = Math.max(0, min[index]);
    if (stated.max[index] <= 0 && waitsFor(first, second)) max[index] = Math.min(0, max[index]);
  }
  return { stated, stnu, latency };
}

/** Writes each link's observed bounds into `stnu`. An early observation is held until the link's min there. */
function lowerLinks(stated: Network, actual: Network, stnu: Stnu): DelayReduction {
  const { eventCount, from, to, min, max } = stated;
  const delays = stated.delays!;
  const forest = new LinkForest(stated);
  const links = linksOf(stated).sort((a, b) => forest.depth[to[a]] - forest.depth[to[b]]);
  const sinceLeast = new Float64Array(eventCount);
  const sinceMost = new Float64Array(eventCount);
  const unobserved = new Uint8Array(from.length);
  const assumedEndedAt = new Float64Array(from.length).fill(Infinity);

  for (const link of links) {
    const start = from[link];
    const end = to[link];
    const least = delays.least[link];
    const most = delays.most[link];
    const inherited = sinceMost[start];
    if (most !== Infinity && (sinceLeast[start] < inherited || min[link] + most < inherited)) {
      throw new UndecidableLatency(link, forest.linkInto[start]);
    }
    const longest = Math.max(max[link], actual.max[link]);
    const width = longest - Math.min(min[link], actual.min[link]);
    const mayBeAssumed = least < most && !delays.awaited?.[link];
    if (most === Infinity || (mayBeAssumed && most - least >= width)) {
      unobserved[link] = 1;
      stnu.min[link] = stnu.max[link] = assumedEndedAt[link] = longest;
      sinceLeast[end] = sinceLeast[start] + longest - max[link];
      sinceMost[end] = inherited + longest - min[link];
      continue;
    }
    const isExact = min[link] === max[link];
    stnu.min[link] = min[link] + most - inherited;
    if (mayBeAssumed) assumedEndedAt[link] = Math.max(stnu.min[link], longest + least - inherited);
    stnu.max[link] = Math.min(max[link] + most - inherited, assumedEndedAt[link]);
    sinceLeast[end] = isExact ? most : least;
    sinceMost[end] = most;
  }
  return { delays, forest, links, sinceLeast, sinceMost, unobserved, assumedEndedAt };
}

/** The observed duration of a link whose end is reported `delay` after a true duration of `duration`. */
export function observedDuration(
  { stnu, latency }: Lowered,
  link: number,
  duration: number,
  delay: number,
): number {
  if (!latency) return duration;
  const { delays, unobserved, sinceMost, assumedEndedAt } = latency;
  if (unobserved[link]) return assumedEndedAt[link];
  const soonest = delays.least[link] < delays.most[link] ? stnu.min[link] : 0;
  return Math.min(assumedEndedAt[link], Math.max(soonest, duration + delay - sinceMost[stnu.from[link]]));
}

/** The given constraints, and under latency also every link that leads to their events, since they depend on those. */
export function withLinksAbove(network: Network, constraints: readonly number[]): number[] {
  if (!network.delays) return [...constraints];
  const linkInto = linkIntoEachEvent(network);
  const all = new Set(constraints);
  for (const constraint of all) {
    for (const event of [network.from[constraint], network.to[constraint]]) {
      if (linkInto[event] !== NONE) all.add(linkInto[event]);
    }
  }
  return [...all].sort((a, b) => a - b);
}
