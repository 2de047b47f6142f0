import type { Correlation } from './draft.js';
import { InputError } from '../base/input-error.js';
import type { Plan } from './plan.js';

/** Links that correlations join, directly or through others. Each has a standard normal score. */
export interface Cluster {
  readonly file?: string;
  /** Correlated members are listed close together, which keeps the rows of the Cholesky factor short. */
  readonly members: readonly Member[];
  /** Converts a rank correlation to the correlation of the normal scores. */
  readonly ofScores: (coefficient: number) => number;
}

export interface Member {
  readonly name: string;
  readonly correlations: readonly Correlation[];
  /** Members of one kind take part in the same correlations, so they are interchangeable. */
  readonly kind: string;
}

/** One row of the Cholesky factor of the covariance of some blocks' mean scores. */
export interface CholeskyRow {
  /** The correlation of two scores within the block. */
  readonly within: number;
  /** The weights of the rows up to this one, without the leading zeros. */
  readonly weights: Float64Array;
}

const ROUNDING = 1e-9;

const ofNormalScores = (ranks: number): number =>
  Math.abs(ranks) === 1 ? ranks : 2 * Math.sin((Math.PI * ranks) / 6);

/** Groups the correlated links into clusters. Refuses coefficients that cannot all hold together. */
export function clustersOf({ file, correlations = [] }: Pick<Plan, 'file' | 'correlations'>): Cluster[] {
  const placesOf = new Map<string, number[]>();
  correlations.forEach(({ among }, place) => {
    for (const name of among) placesOf.set(name, [...(placesOf.get(name) ?? []), place]);
  });
  const reached = new Set<number>();
  return correlations.flatMap((_, first) => {
    if (reached.has(first)) return [];
    const places = new Set([first]);
    const members = new Map<string, Member>();
    for (const place of places) {
      reached.add(place);
      for (const name of correlations[place].among) {
        if (members.has(name)) continue;
        const own = placesOf.get(name)!;
        members.set(name, { name, correlations: own.map((at) => correlations[at]), kind: own.join() });
        for (const at of own) places.add(at);
      }
    }
    return [possibleCluster(file, [...members.values()])];
  });
}

function possibleCluster(file: string | undefined, members: Member[]): Cluster {
  const blocks = blocksOf(members);
  // Some extreme rank correlations have no exact counterpart in normal scores. The coefficients are then used as they
  // are, which makes the rank correlations at most 0.02 weaker.
  const conversions = [ofNormalScores, (ranks: number) => ranks];
  let possible = 0;
  for (const ofScores of conversions) {
    possible = factor({ file, members, ofScores }, blocks).length;
    if (possible === blocks.length) return { file, members, ofScores };
  }
  const [{ name, correlations }] = blocks[possible];
  const tooOpposed = correlations.find(({ among, coefficient }) => coefficient * (among.length - 1) < -1);
  const { among, coefficient, line } = tooOpposed ?? correlations.at(-1)!;
  const reason = tooOpposed
    ? `${among.length} uncertain durations cannot each have a correlation of ${coefficient} with all the others; the least is -1/${among.length - 1}`
    : `the correlations of "${name}" and of the durations that are correlated with it cannot all hold; weaken them, or give ` +
      'a coefficient to the pairs that have none, since those count as 0';
  throw new InputError(reason, { file, line });
}

/** Groups members by kind. The factor needs only each group's mean, so a group of any size costs one row. */
export function blocksOf<M extends Member>(members: readonly M[]): M[][] {
  const blocks = new Map<string, M[]>();
  for (const member of members) {
    if (!blocks.get(member.kind)?.push(member)) blocks.set(member.kind, [member]);
  }
  return [...blocks.values()];
}

/** The Cholesky factor, with a row for each block. It stops early at a block whose coefficients are impossible. */
export function factor(cluster: Cluster, blocks: readonly (readonly Member[])[]): CholeskyRow[] {
  const rows: CholeskyRow[] = [];
  const blocksIn = new Map<Correlation, number[]>();
  for (const [at, block] of blocks.entries()) {
    const stated = new Map<number, number>();
    for (const correlation of block[0].correlations) {
      if (!blocksIn.get(correlation)?.push(at)) blocksIn.set(correlation, [at]);
      for (const other of blocksIn.get(correlation)!) {
        const partner = other === at ? block[1] : blocks[other][0];
        const { coefficient, line } = correlation;
        if (partner && (stated.get(other) ?? coefficient) !== coefficient) {
          const reason = `"${block[0].name}" and "${partner.name}" have two correlations, ${stated.get(other)} and ${coefficient}; give each pair one`;
          throw new InputError(reason, { file: cluster.file, line });
        }
        stated.set(other, coefficient);
      }
    }

    const within = cluster.ofScores(stated.get(at)!);
    const first = [...stated.keys()].reduce((a, b) => Math.min(a, b));
    const weights = new Float64Array(at + 1 - first);
    let variance = within + (1 - within) / block.length;
    for (let other = first; other < at; other++) {
      const theirs = rows[other].weights;
      const shift = other + 1 - theirs.length;
      let remainder = cluster.ofScores(stated.get(other) ?? 0);
      for (let row = Math.max(first, shift); row < other; row++)
        remainder -= weights[row - first] * theirs[row - shift];
      const pivot = theirs[other - shift];
      if (pivot === 0 && Math.abs(remainder) > Math.sqrt(ROUNDING)) return rows;
      weights[other - first] = pivot === 0 ? 0 : remainder / pivot;
      variance -= weights[other - first] ** 2;
    }
    if (variance < -ROUNDING) return rows;
    weights[at - first] = variance < ROUNDING ? 0 : Math.sqrt(variance);
    rows.push({ within, weights });
  }
  return rows;
}
