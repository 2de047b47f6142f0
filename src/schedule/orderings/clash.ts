import { NONE } from '../../plan/network.js';
import type { Resource } from '../../plan/resources/demands.js';
import type { Precedence } from './precedence.js';

/** Jobs that together need more of a resource than there is. Some two of them must be put in order. */
export interface Clash {
  readonly resource: number;
  readonly jobs: readonly number[];
}

/** A clash of which no two jobs are in order yet. Null means that no run can overbook anything. */
export function openClash(resources: readonly Resource[], precedence: Precedence): Clash | null {
  for (let resource = 0; resource < resources.length; resource++) {
    const jobs = unorderedUsers(resources[resource], precedence);
    if (jobs) return { resource, jobs };
  }
  return null;
}

/** The first of `jobs` that pass the capacity, less any that they would pass it without. */
export function fewestThatClash({ amounts, capacity }: Resource, jobs: readonly number[]): number[] {
  let load = 0;
  const taken = jobs.filter((job) => load <= capacity && (load += amounts[job]));
  return taken.reverse().filter((job) => load - amounts[job] <= capacity || !(load -= amounts[job]));
}

/** Some units that one job hands on to a later one. */
interface Handover {
  readonly giver: number;
  readonly taker: number;
  amount: number;
}

/**
 * A maximum flow, in which each job takes what it can from those before it, and the rest from the store. If the
 * store runs out, the jobs cut off from any more are unordered and too many (Dilworth's theorem, weighted).
 */
function unorderedUsers(
  { users, amounts, capacity }: Resource,
  { earlier, words }: Precedence,
): number[] | null {
  const spare = amounts.slice();
  const given: Handover[][] = [];
  const [hasSpare, untried] = [new Int32Array(words), new Int32Array(words)];
  for (const job of users) {
    given[job] = [];
    untried[job >> 5] = hasSpare[job >> 5] |= 1 << job;
  }
  const cutOff = new Set<number>();
  const firstIn = (taker: number, set: Int32Array): number => {
    for (let word = words - 1; word >= 0; word--) {
      const bits = earlier[taker * words + word] & set[word];
      if (bits !== 0) return 32 * word + 31 - Math.clz32(bits);
    }
    return NONE;
  };
  const hand = (giver: number, taker: number, amount: number): void => {
    const known = given[giver].find((handover) => handover.taker === taker);
    if (known) known.amount += amount;
    else given[giver].push({ giver, taker, amount });
  };

  /** Finds up to `most` for a job, if need be by having others take theirs elsewhere. Returns how much. */
  function augment(job: number, most: number): number {
    const givers = untried.slice();
    /** For each taker reached, what it would give up, and to whom. */
    const yields = new Map<number, { handover: Handover; to: number } | null>().set(job, null);
    for (const taker of yields.keys()) {
      const source = firstIn(taker, hasSpare);
      if (source !== NONE) {
        let amount = Math.min(most, spare[source]);
        for (let step = yields.get(taker); step; step = yields.get(step.to))
          amount = Math.min(amount, step.handover.amount);
        for (let step = yields.get(taker); step; step = yields.get(step.to)) {
          step.handover.amount -= amount;
          hand(step.handover.giver, step.to, amount);
        }
        hand(source, taker, amount);
        if ((spare[source] -= amount) === 0) hasSpare[source >> 5] &= ~(1 << source);
        return amount;
      }
      for (let giver = firstIn(taker, givers); giver !== NONE; giver = firstIn(taker, givers)) {
        givers[giver >> 5] &= ~(1 << giver);
        for (const handover of given[giver]) {
          if (handover.amount > 0 && !yields.has(handover.taker))
            yields.set(handover.taker, { handover, to: taker });
        }
      }
    }
    // What has failed once will always fail.
    untried.set(givers);
    for (const taker of yields.keys()) cutOff.add(taker);
    return 0;
  }

  let store = capacity;
  for (const job of users) {
    let need = amounts[job];
    for (let found = need; need > 0 && found > 0; need -= found) found = augment(job, need);
    if ((store -= need) < 0) return [...cutOff].filter((taker) => untried[taker >> 5] & (1 << taker));
  }
  return null;
}
