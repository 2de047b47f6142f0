import { lanesFor, lowestLane } from '../base/block-pass.js';
import { clustersOf } from '../plan/correlation-clusters.js';
import { pertPeak } from '../plan/distribution.js';
import { KNOTS, pertTable } from '../plan/distributions/pert.js';
import type { Plan } from '../plan/plan.js';
import { correlatedShares, knownAtFirst } from './futures.js';
import type { Link } from './links.js';
import type { Random } from './random.js';

/** The outcomes of a block of runs, as base/block-pass.ts lays them out: a row for each uncertain duration, in ticks. */
export class OutcomeBlock {
  readonly lanes: number;
  readonly durations: Float64Array;
  /** By end event, where each duration's row begins. */
  readonly rowOf: Int32Array;
  private readonly ends: Int32Array;

  constructor({ events }: Plan, links: readonly Link[]) {
    this.lanes = lanesFor(events.length);
    this.durations = new Float64Array(this.lanes * links.length);
    this.ends = Int32Array.from(links, ({ end }) => end);
    this.rowOf = new Int32Array(events.length).fill(-1);
    this.ends.forEach((end, at) => (this.rowOf[end] = this.lanes * at));
  }

  /** Copies one lane to an outcome, which is by end event. */
  read(lane: number, outcome: Float64Array): void {
    const { durations, ends, lanes } = this;
    for (let at = 0; at < ends.length; at++) outcome[ends[at]] = durations[lanes * at + lane];
  }

  write(lane: number, outcome: Float64Array): void {
    const { durations, ends, lanes } = this;
    for (let at = 0; at < ends.length; at++) durations[lanes * at + lane] = outcome[ends[at]];
  }
}

/** Fills the first `count` lanes of a block with the runs from `from` on. Exposed work gets its first attempt. */
export type BlockDraws = (from: number, count: number) => void;

export const UNIFORM = 0;
export const PERT = 1;
export const OTHER = 2;

/** Turns ranks, from 0 to 1, into durations. Uniform and PERT durations need no call to their samplers, which is much quicker. */
export class RowQuantiles {
  /** These are all by a duration's place in `links`. */
  readonly shapes: Uint8Array;
  readonly peaks: Float64Array;
  readonly rows: Int32Array;
  readonly least: Float64Array;
  readonly most: Float64Array;
  private readonly knots: (Float32Array | undefined)[];

  constructor(
    readonly links: readonly Link[],
    private readonly block: OutcomeBlock,
  ) {
    this.peaks = Float64Array.from(links, ({ constraint }) => pertPeak(constraint) ?? NaN);
    this.shapes = Uint8Array.from(links, ({ constraint: { distribution, begun } }, at) => {
      if (begun) return OTHER;
      if (!distribution || distribution.type === 'uniform') return UNIFORM;
      return Number.isNaN(this.peaks[at]) ? OTHER : PERT;
    });
    this.rows = Int32Array.from(links, ({ end }) => block.rowOf[end]);
    this.least = Float64Array.from(links, ({ min }) => min);
    this.most = Float64Array.from(links, ({ max }) => max);
    this.knots = links.map(() => undefined);
  }

  /** Fills one row from the ranks in `shares`. With `isExact`, a PERT duration too is left to its sampler. */
  fill(at: number, shares: Float64Array, count: number, isExact = false): void {
    const { durations } = this.block;
    const row = this.rows[at];
    const least = this.least[at];
    const span = this.most[at] - least;
    if (this.shapes[at] === UNIFORM) {
      for (let lane = 0; lane < count; lane++)
        durations[(row + lane) | 0] = least + Math.floor(shares[lane] * (span + 1));
    } else if (this.shapes[at] === PERT && !isExact) {
      const knots = (this.knots[at] ??= pertTable(this.peaks[at]).knots);
      let tails = 0;
      for (let lane = 0; lane < count; lane++) {
        const place = shares[lane] * KNOTS;
        const knot = place | 0;
        const low = knots[knot];
        durations[(row + lane) | 0] =
          least + Math.floor((low + (place - knot) * (knots[knot + 1] - low)) * span + 0.5);
        if (knot === 0 || knot >= KNOTS - 1) tails |= 1 << lane;
      }
      // The first and the last step hold the tails, where a straight line would not do.
      for (; tails !== 0; tails &= tails - 1)
        durations[row + lowestLane(tails)] = this.links[at].quantile(shares[lowestLane(tails)]);
    } else {
      const { quantile } = this.links[at];
      for (let lane = 0; lane < count; lane++) durations[row + lane] = quantile(shares[lane]);
    }
  }
}

/** The ranks that correlations give to some of the durations, in each lane of a block. */
export class CorrelatedRows {
  /** By a duration's place in `links`. It is undefined for one that is independent. */
  readonly shares: readonly (Float64Array | undefined)[];
  private readonly members: readonly { end: number; shares: Float64Array }[];
  private readonly drawShares: (random: Random) => Float64Array | null;

  constructor(plan: Plan, links: readonly Link[], lanes: number) {
    const names = new Set(clustersOf(plan).flatMap(({ members }) => members.map(({ name }) => name)));
    this.shares = links.map(({ constraint }) =>
      names.has(constraint.name) ? new Float64Array(lanes) : undefined,
    );
    this.members = links.flatMap(({ end }, at) =>
      this.shares[at] ? [{ end, shares: this.shares[at] }] : [],
    );
    this.drawShares = correlatedShares(plan)(knownAtFirst(plan));
  }

  draw(lane: number, random: Random): void {
    const drawn = this.drawShares(random);
    for (const { end, shares } of this.members) shares[lane] = drawn![end];
  }
}
