// What the draws of `simulate` and of `forecast` have in common. Each gives every duration a share from 0 to 1 in its own
// way. This program turns the shares into ticks, and supplies the shares that correlations decide.
import { type Helper, inEachLane } from '../base/block/block.js';
import { lowestLane } from '../base/block/lanes.js';
import { HELPER, QUANTILE, UNIFORM } from '../base/block/operations.js';
import { Program } from '../base/block/program.js';
import { clustersOf } from '../plan/correlation-clusters.js';
import { pertPeak } from '../plan/distribution.js';
import { pertFrom, pertTable } from '../plan/distributions/pert.js';
import type { Plan } from '../plan/plan.js';
import { type Tick, toTicks } from '../plan/time.js';
import { correlatedShares, knownAtFirst } from './futures.js';
import type { Link } from './links.js';
import type { OutcomeBlock } from './outcome-block.js';
import type { Random } from './random.js';

export function isPlainUniform({ constraint: { distribution, begun } }: Link): boolean {
  return !begun && (!distribution || distribution.type === 'uniform');
}

/** Undefined unless the duration is a PERT estimate that has yet to begin. */
export function plainPertPeak({ constraint }: Link): number | undefined {
  return constraint.begun ? undefined : pertPeak(constraint);
}

/** How many numbers `estimates` has for each operation. */
const ESTIMATE = 4;

export class DrawProgram extends Program {
  /** A row for the shares of one independent duration at a time. */
  readonly shares: number;
  /** By end event, the row of shares of each duration that is correlated with others. */
  readonly correlated = new Map<number, number>();
  private readonly drawShares: (random: Random) => Float64Array | null;
  /** For each operation that uses a table: its row, the row of its shares, and its min and max in the plan's unit. */
  private readonly estimates: number[] = [];
  private readonly tailHelpers = new Map<Float32Array, Helper>();
  private readonly tick: Tick;

  constructor(
    plan: Plan,
    links: readonly Link[],
    override readonly block: OutcomeBlock,
  ) {
    super(block);
    this.tick = plan.tick;
    this.shares = block.newRow();
    const names = new Set(clustersOf(plan).flatMap(({ members }) => members.map(({ name }) => name)));
    for (const { constraint, end } of links)
      if (names.has(constraint.name)) this.correlated.set(end, block.newRow());
    this.drawShares = correlatedShares(plan)(knownAtFirst(plan));
  }

  /** Draws the shares of the correlated durations in one lane. It must be called before the program runs. */
  drawCorrelated(lane: number, random: Random): void {
    if (this.correlated.size === 0) return;
    const drawn = this.drawShares(random)!;
    const { cells } = this.block;
    for (const [end, row] of this.correlated) cells[row + lane] = drawn[end];
  }

  /**
   * Fills a duration's row from a row of shares. A uniform duration needs no call to its sampler, which is much quicker.
   * With `mayUseTable`, a PERT duration needs one only in its tails, where a straight line between quantiles would not do.
   */
  addQuantiles(link: Link, shares: number, mayUseTable: boolean): void {
    const target = this.block.rowOf[link.end];
    const a = link.min;
    const b = link.max - link.min;
    if (isPlainUniform(link)) return this.add(UNIFORM, { target, first: shares, a, b });
    const peak = mayUseTable ? plainPertPeak(link) : undefined;
    if (peak === undefined)
      return this.addEachLane(link, (lane, cells) => link.quantile(cells[shares + lane]));
    const table = pertTable(peak);
    while (this.estimates.length < ESTIMATE * this.length) this.estimates.push(0);
    this.estimates.push(target, shares, link.constraint.min, link.constraint.max);
    this.add(QUANTILE, {
      target,
      first: shares,
      table: this.block.store(table),
      a,
      b,
      helper: this.tailHelper(table, peak),
    });
  }

  /** Fills a duration's row by a call for each lane. */
  addEachLane({ end }: Link, ticksIn: (lane: number, cells: Float64Array) => number): void {
    const row = this.block.rowOf[end];
    this.add(HELPER, { helper: inEachLane((cells, lane) => (cells[row + lane] = ticksIn(lane, cells))) });
  }

  /**
   * Gives what the samplers of the estimates with this table would. A sampler is needed so seldom that it has left the
   * processor's cache each time, and fetching it would take longer than all the other draws.
   */
  private tailHelper(table: Float32Array, peak: number): Helper {
    const known = this.tailHelpers.get(table);
    if (known) return known;
    const { estimates, tick } = this;
    const placeOf = pertFrom(peak, 0);
    const helper: Helper = (cells, lanes, operation) => {
      const at = ESTIMATE * operation;
      const min = estimates[at + 2];
      const max = estimates[at + 3];
      for (; lanes !== 0; lanes &= lanes - 1) {
        const lane = lowestLane(lanes);
        const units = min + placeOf(cells[estimates[at + 1] + lane]) * (max - min);
        cells[estimates[at] + lane] = toTicks(Math.min(max, units), tick);
      }
    };
    this.tailHelpers.set(table, helper);
    return helper;
  }
}
