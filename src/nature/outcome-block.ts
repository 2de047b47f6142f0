import { Block } from '../base/block/block.js';
import { lanesFor } from '../base/block/lanes.js';
import type { Plan } from '../plan/plan.js';
import type { Link } from './links.js';

/** A block of runs that begins with their outcomes: a row for each uncertain duration, in ticks, in the order given. */
export class OutcomeBlock extends Block {
  /** By end event, where each duration's row begins. It is negative for any other event. */
  readonly rowOf: Int32Array;
  private readonly ends: Int32Array;

  constructor({ events }: Plan, links: readonly Link[]) {
    super(lanesFor(events.length));
    this.ends = new Int32Array(links.map(({ end }) => end));
    this.rowOf = new Int32Array(events.length).fill(-1);
    for (const end of this.ends) this.rowOf[end] = this.newRow();
  }

  /** Copies one lane to an outcome, which is by end event. */
  read(lane: number, outcome: Float64Array): void {
    const { cells, ends, rowOf } = this;
    for (let at = 0; at < ends.length; at++) outcome[ends[at]] = cells[rowOf[ends[at]] + lane];
  }

  write(lane: number, outcome: Float64Array): void {
    const { cells, ends, rowOf } = this;
    for (let at = 0; at < ends.length; at++) cells[rowOf[ends[at]] + lane] = outcome[ends[at]];
  }
}

/** Fills the first `count` lanes of a block with the runs from `from` on. Exposed work gets its first attempt. */
export type BlockDraws = (from: number, count: number) => void;
