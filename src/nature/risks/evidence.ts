// How long exposed work has run is evidence about its risks. Work of exactly 10 days that has run for 12 has certainly
// met one, and so has all the other work that the same risk touches.
//
// The method is importance resampling. Many cases of the risks are tried once, and each is weighted by how likely it
// makes the evidence. A run then takes one case, and draws the work's attempts from those that agree with it.

import type { Quantile } from '../../plan/distributions/normal.js';
import type { Risk } from '../../plan/draft.js';
import { hashedStreams } from '../hashed.js';
import type { Link } from '../links.js';
import type { Random } from '../random.js';
import type { ExposedWork, Impacts } from './exposed-work.js';

/** A piece of work whose duration is known to lie between two numbers of ticks. */
export interface Observed {
  readonly work: ExposedWork;
  readonly least: number;
  readonly most: number;
}

/** Sets the risks of a group, and the attempts of its work, to a case that agrees with the evidence. */
export type Conditioned = (random: Random) => void;

/** Splits the evidence into groups that share no risk, since those can be drawn apart. */
export function independentGroups(evidence: readonly Observed[]): Observed[][] {
  const groupOfRisk = new Map<number, Observed[]>();
  const groups = new Set<Observed[]>();
  for (const observed of evidence) {
    const joined = new Set(observed.work.exposure.risks.flatMap((risk) => [groupOfRisk.get(risk) ?? []]));
    const [group = [], ...others] = [...joined].sort((a, b) => b.length - a.length);
    groups.add(group);
    for (const member of [...others.flat(), observed]) {
      group.push(member);
      for (const risk of member.work.exposure.risks) groupOfRisk.set(risk, group);
    }
    for (const other of others) groups.delete(other);
  }
  return [...groups];
}

export function conditionOn(
  group: readonly Observed[],
  risks: readonly Risk[],
  impacts: Impacts,
  wantedCases: number,
): Conditioned {
  const members = [...new Set(group.flatMap(({ work }) => work.exposure.risks))];
  const cases = members.length > 0 ? wantedCases : 1;
  const streamOf = hashedStreams('', 'evidence');
  // Each risk's cases are evenly spread, in an order of their own. A rare risk is tried more often than it occurs.
  const places = members.map((_, at) => shuffledShares(cases, streamOf(at)));
  const tried = members.map((risk) => Math.max(risks[risk].chance, Math.min(0.5, 2 / members.length)));
  const setCase = (index: number): number => {
    let weight = 1;
    members.forEach((risk, at) => {
      const { chance } = risks[risk];
      // The case after the last is the worst of all. It serves where none of the others agrees with the evidence.
      const place = index < cases ? places[at][index] : 0;
      const occurs = place < tried[at];
      impacts.set(risk, occurs, 1 - place / tried[at]);
      weight *= occurs ? chance / tried[at] : (1 - chance) / (1 - tried[at]);
    });
    return weight;
  };

  const attempts = group.map((observed) => new Attempts(observed, impacts));
  let total = 0;
  const weightsUpTo = Float64Array.from({ length: cases }, (_, index) => {
    const weight = setCase(index);
    return (total += attempts.reduce((product, each) => product && product * each.likelihood(), weight));
  });
  return (random) => {
    const target = random() * total;
    setCase(total > 0 ? countWhile(cases - 1, (index) => weightsUpTo[index] <= target) : cases);
    for (const each of attempts) each.draw(random);
  };
}

function shuffledShares(count: number, random: Random): Float64Array {
  const shares = new Float64Array(count);
  for (let at = 0; at < count; at++) {
    const other = Math.floor(random() * (at + 1));
    shares[at] = shares[other];
    shares[other] = (at + 0.5) / count;
  }
  return shares;
}

/** How many of the indices from 0 up to `length` pass a test that holds for the first ones only. */
function countWhile(length: number, holds: (index: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >> 1;
    if (holds(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A number of attempts, with its chance and the ways that it can go, in order of their total length. */
interface Branch {
  readonly count: number;
  readonly chance: number;
  readonly ways: readonly Pick<ExposedWork, 'firstLength' | 'totalLength' | 'delay'>[];
}

/** The ways that are listed for one attempt, and for each larger number of them. */
const WAYS = { single: 4096, several: 1024 };

const branchesByLink = new WeakMap<Link, Branch[]>();

/** The attempts of one piece of work that agree with the evidence, under the impacts as they stand. */
class Attempts {
  private readonly branches: readonly Branch[];
  /** For each branch, the first way that agrees, and the one after the last. */
  private readonly firsts: Int32Array;
  private readonly ends: Int32Array;
  /** The chance of agreeing with the evidence by not being needed. */
  private readonly unneeded: number;

  constructor(
    private readonly observed: Observed,
    private readonly impacts: Impacts,
  ) {
    const { work, least } = observed;
    if (!branchesByLink.has(work.link)) branchesByLink.set(work.link, branchesOf(work));
    this.branches = branchesByLink.get(work.link)!;
    this.firsts = new Int32Array(this.branches.length);
    this.ends = new Int32Array(this.branches.length);
    this.unneeded = least <= work.zero ? 1 - (work.exposure.chance ?? 1) : 0;
  }

  /** The chance of the evidence. */
  likelihood(): number {
    const { observed, impacts, firsts, ends } = this;
    const { work, least, most } = observed;
    const factor = work.factorOf(impacts);
    const rest = work.zero + work.additionOf(impacts);
    return this.branches.reduce((sum, { chance, ways }, at) => {
      const durationOf = (way: number): number => ways[way].totalLength * factor + rest + ways[way].delay;
      firsts[at] = countWhile(ways.length, (way) => durationOf(way) < least - 0.5);
      ends[at] =
        most === Infinity ? ways.length : countWhile(ways.length, (way) => durationOf(way) <= most + 0.5);
      return sum + (chance * (ends[at] - firsts[at])) / ways.length;
    }, this.unneeded);
  }

  draw(random: Random): void {
    const { branches, firsts, ends } = this;
    const { work } = this.observed;
    let left = random() * this.likelihood() - this.unneeded;
    work.isNeeded = left >= 0;
    const agreeing = branches.findIndex(
      ({ chance, ways }, at) => (left -= (chance * (ends[at] - firsts[at])) / ways.length) < 0,
    );
    // If nothing agrees, the work has outlasted every way that is listed, and takes the longest.
    const { count, ways } = branches.at(agreeing)!;
    const way =
      agreeing < 0
        ? ways.length - 1
        : firsts[agreeing] + Math.floor(random() * (ends[agreeing] - firsts[agreeing]));
    Object.assign(work, ways[Math.min(way, ways.length - 1)]);
    const { retry } = work.exposure;
    work.attempts = work.isNeeded ? count : 1;
    work.isUsedUp = work.isNeeded && retry !== undefined && count > retry.times && random() < retry.chance;
  }
}

function branchesOf(work: ExposedWork): Branch[] {
  const { chance: needed = 1, retry = { chance: 0, times: 0 } } = work.exposure;
  const quantile: Quantile = work.attempt.quantile;
  const random = hashedStreams('', 'attempts')(0);
  // Every run uses these same ways, so their sampling error would never average out. Each later draw is therefore evenly
  // spread over the ways, as in a Latin hypercube.
  const sharesByDraw: Float64Array[] = [];
  const counts = Array.from(
    { length: retry.chance > 0 ? retry.times + 1 : 1 },
    (_, failures) => failures + 1,
  );
  return counts.map((count) => {
    const size = count === 1 ? WAYS.single : WAYS.several;
    const ways = Array.from({ length: size }, (_, way) => {
      work.begin(quantile((way + 0.5) / size));
      let draw = 0;
      const nextShare = (): number => (sharesByDraw[draw++] ??= shuffledShares(size, random))[way];
      while (work.attempts < count) work.tryAgain(nextShare);
      return { firstLength: work.firstLength, totalLength: work.totalLength, delay: work.delay };
    });
    return {
      count,
      chance: needed * retry.chance ** (count - 1) * (count > retry.times ? 1 : 1 - retry.chance),
      ways: ways.sort((a, b) => a.totalLength + a.delay - b.totalLength - b.delay),
    };
  });
}
