import type { Bound, Network } from '../plan/network.js';

/** One finite bound of a requirement, as `time(late) - time(early) <= allowed`. */
export interface Limit {
  readonly constraint: number;
  readonly bound: Bound;
  readonly allowed: number;
}

/** Judges times by the plan's own requirements. It knows nothing of the checker, the compiler or the dispatcher. */
export class Validator {
  readonly limits: Limit[] = [];
  /** The least slack of each limit over the runs judged since `forget`. Negative means broken. */
  readonly leastSlack: Float64Array;
  /** The first `brokenCount` are the limits that the last run broke. */
  readonly broken: Int32Array;
  brokenCount = 0;

  private readonly early: Int32Array;
  private readonly late: Int32Array;
  private readonly allowed: Float64Array;
  /** A slack below this is a new least or a breach, so that the usual case takes one comparison. */
  private readonly notable: Float64Array;

  constructor({ from, to, min, max, contingent }: Network) {
    const { limits } = this;
    for (let constraint = 0; constraint < from.length; constraint++) {
      if (contingent[constraint]) continue;
      if (min[constraint] !== -Infinity)
        limits.push({ constraint, bound: 'min', allowed: 0 - min[constraint] });
      if (max[constraint] !== Infinity) limits.push({ constraint, bound: 'max', allowed: max[constraint] });
    }
    this.early = Int32Array.from(
      limits,
      ({ constraint, bound }) => (bound === 'max' ? from : to)[constraint],
    );
    this.late = Int32Array.from(limits, ({ constraint, bound }) => (bound === 'max' ? to : from)[constraint]);
    this.allowed = Float64Array.from(limits, ({ allowed }) => allowed);
    this.leastSlack = new Float64Array(limits.length).fill(Infinity);
    this.notable = this.leastSlack.slice();
    this.broken = new Int32Array(limits.length);
  }

  /** Do the times meet every requirement? A limit on an event with no time is not met, nor listed as broken. */
  judge(times: Float64Array): boolean {
    const { early, late, allowed, notable, leastSlack } = this;
    let complete = true;
    this.brokenCount = 0;
    for (let limit = 0; limit < allowed.length; limit++) {
      const slack = allowed[limit] - (times[late[limit]] - times[early[limit]]);
      if (slack >= notable[limit]) continue;
      if (Number.isNaN(slack)) complete = false;
      if (slack < 0) this.broken[this.brokenCount++] = limit;
      if (slack < leastSlack[limit]) {
        leastSlack[limit] = slack;
        notable[limit] = Math.max(0, slack);
      }
    }
    return complete && this.brokenCount === 0;
  }

  slack(limit: number, times: Float64Array): number {
    return this.allowed[limit] - (times[this.late[limit]] - times[this.early[limit]]);
  }

  forget(): void {
    this.leastSlack.fill(Infinity);
    this.notable.fill(Infinity);
  }
}
