import type { BlockTimes } from '../base/block/block-pass.js';
import { lowestLane } from '../base/block/lanes.js';
import { Program } from '../base/block/program.js';
import { type Bound, forEachLowerBound, type Network } from './network.js';
import type { Plan } from './plan.js';
import { type Demands, demandsOf } from './resources/demands.js';
import { LoadSweep } from './resources/overloads.js';

/** One finite bound of a requirement, as "`later` comes at most `allowed` after `earlier`". */
export interface RequirementBound {
  readonly constraint: number;
  readonly bound: Bound;
  readonly earlier: number;
  readonly later: number;
  /** The max, or minus the min. */
  readonly allowed: number;
}

export function limitsOf(network: Network): RequirementBound[] {
  const limits: RequirementBound[] = [];
  forEachLowerBound(network, (earlier, later, lag, constraint, bound) =>
    limits.push({ constraint, bound, earlier, later, allowed: 0 - lag }),
  );
  return limits;
}

export function validatorFor(plan: Plan): Validator {
  return new Validator(plan.network, plan.ignoresResources ? undefined : demandsOf(plan));
}

/**
 * Judges times by the plan's own requirements and capacities. It knows nothing of the checker, the scheduler, the
 * compiler or the dispatcher.
 */
export class Validator {
  readonly limits: readonly RequirementBound[];
  /**
   * The least slack of each limit over the runs judged since `forget`. A negative slack means that the limit was
   * broken.
   */
  readonly leastSlack: Float64Array;
  /** The first `brokenCount` are the limits that the last run broke. */
  readonly broken: Int32Array;
  brokenCount = 0;

  /** A constraint's limits are those from `firstLimit[constraint]` up to the next one's. */
  private readonly firstLimit: Int32Array;
  /**
   * While a constraint's gap lies between these, it breaks nothing and sets no new least slack. That usual case is
   * skipped quickly.
   */
  private readonly quietMin: Float64Array;
  private readonly quietMax: Float64Array;

  private readonly loads: LoadSweep | undefined;

  constructor(
    readonly network: Network,
    demands?: Demands,
  ) {
    this.loads = demands?.resources.length ? new LoadSweep(demands) : undefined;
    const count = network.from.length;
    this.limits = limitsOf(network);
    this.leastSlack = new Float64Array(this.limits.length);
    this.broken = new Int32Array(this.limits.length);
    this.firstLimit = new Int32Array(count + 1);
    for (const { constraint } of this.limits) this.firstLimit[constraint + 1]++;
    for (let constraint = 0; constraint < count; constraint++)
      this.firstLimit[constraint + 1] += this.firstLimit[constraint];
    this.quietMin = new Float64Array(count).fill(-Infinity);
    this.quietMax = new Float64Array(count).fill(Infinity);
    this.forget();
  }

  /** Do the times meet every requirement, within capacity? A limit on an event with no time is not met, nor listed as broken. */
  judge(times: Float64Array): boolean {
    const { quietMin, quietMax } = this;
    const { from, to } = this.network;
    let met = true;
    this.brokenCount = 0;
    for (let constraint = 0; constraint < from.length; constraint++) {
      const gap = times[to[constraint]] - times[from[constraint]];
      if (gap >= quietMin[constraint] && gap <= quietMax[constraint]) continue;
      if (!this.judgeClosely(constraint, gap)) met = false;
    }
    return met && !this.loads?.overloads(times).length;
  }

  /**
   * Makes a function that judges some `lanes` of a block by every requirement, but not by the capacities. It returns those
   * that meet them all. Only the given lanes count towards `leastSlack`.
   */
  blockJudge({ block, rows, offsets }: BlockTimes): (count: number, lanes: number) => number {
    const { quietMin, quietMax, firstLimit } = this;
    const { from, to } = this.network;
    const program = new Program(block);
    const judged = from.map((_, at) => at).filter((at) => firstLimit[at] < firstLimit[at + 1]);
    const shifts = new Float64Array(judged).map((at) => offsets[to[at]] - offsets[from[at]]);
    // Two events in one row are the same distance apart in every lane. The block's first row, of zeros, is their range.
    const ranges = judged.map((at) =>
      rows[to[at]] === rows[from[at]] ? 0 : program.addRange(rows[to[at]], rows[from[at]]),
    );
    program.close();
    return (count, lanes) => {
      program.run(count);
      const { cells } = block;
      let met = lanes;
      for (let at = 0; at < judged.length; at++) {
        const constraint = judged[at];
        const shift = shifts[at];
        const least = quietMin[constraint];
        const most = quietMax[constraint];
        if (cells[ranges[at]] + shift >= least && cells[ranges[at] + 1] + shift <= most) continue;
        for (let left = lanes; left !== 0; left &= left - 1) {
          const lane = lowestLane(left);
          const gap = cells[rows[to[constraint]] + lane] - cells[rows[from[constraint]] + lane] + shift;
          if (gap >= least && gap <= most) continue;
          this.brokenCount = 0;
          if (!this.judgeClosely(constraint, gap)) met &= ~(1 << lane);
        }
      }
      return met;
    };
  }

  slack(limit: number, times: Float64Array): number {
    const { earlier, later, allowed } = this.limits[limit];
    return allowed - (times[later] - times[earlier]);
  }

  forget(): void {
    this.leastSlack.fill(Infinity);
    for (const { constraint, bound } of this.limits) {
      if (bound === 'max') this.quietMax[constraint] = -Infinity;
      else this.quietMin[constraint] = Infinity;
    }
  }

  private judgeClosely(constraint: number, gap: number): boolean {
    let met = true;
    for (let limit = this.firstLimit[constraint]; limit < this.firstLimit[constraint + 1]; limit++) {
      const { bound, allowed } = this.limits[limit];
      const slack = bound === 'max' ? allowed - gap : allowed + gap;
      if (!(slack >= 0)) met = false;
      if (slack < 0) this.broken[this.brokenCount++] = limit;
      if (!(slack < this.leastSlack[limit])) continue;
      this.leastSlack[limit] = slack;
      if (bound === 'max') this.quietMax[constraint] = allowed - Math.max(0, slack);
      else this.quietMin[constraint] = Math.max(0, slack) - allowed;
    }
    return met;
  }
}
