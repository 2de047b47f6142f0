// A longest-path pass, compiled for the block kernel. Times must be whole numbers.
import type { Block } from './block.js';
import { MAXIMUM, SUM } from './operations.js';
import { Program } from './program.js';

/** A time in every lane: `cells[row + lane] + offset`. So adding a constant takes no operation. It is never below `least`. */
export interface BlockTime {
  readonly row: number;
  readonly offset: number;
  readonly least: number;
}

export const laterBy = ({ row, offset, least }: BlockTime, lag: number): BlockTime => ({
  row,
  offset: offset + lag,
  least: least + lag,
});

/** The same time in every lane. It counts from the first row, which holds only zeros. */
export const fixedTime = (time: number): BlockTime => ({ row: 0, offset: time, least: time });

/** A program that works out times. */
export class BlockPass extends Program {
  /** The latest of some times. It takes no operation if one of them is always the latest. */
  latestOf(all: readonly BlockTime[]): BlockTime {
    if (all.length === 1) return all[0];
    let least = -Infinity;
    let leastThatVaries = -Infinity;
    let fixed: BlockTime | undefined;
    for (const time of all) {
      least = Math.max(least, time.least);
      if (time.row !== 0) leastThatVaries = Math.max(leastThatVaries, time.least);
      else if (!fixed || time.offset > fixed.offset) fixed = time;
    }
    const rivals = latestInEachRow(all.filter(({ row }) => row !== 0));
    if (fixed && fixed.offset > leastThatVaries) rivals.push(fixed);
    const [{ row: firstRow, offset }] = rivals;
    const row = rivals.length > 1 ? this.block.newRow() : firstRow;
    for (let at = 1; at < rivals.length; at++)
      this.add(MAXIMUM, {
        target: row,
        first: at === 1 ? firstRow : row,
        second: rivals[at].row,
        a: rivals[at].offset - offset,
      });
    return { row, offset, least };
  }

  /** A time plus a row of durations, which are never negative. A duration counts only up to `cap`. */
  after(time: BlockTime, durationRow: number, cap = Infinity): BlockTime {
    const row = this.block.newRow();
    this.add(SUM, { target: row, first: time.row, second: durationRow, a: cap });
    return { row, offset: time.offset, least: time.least + Math.min(0, cap) };
  }
}

function latestInEachRow(times: BlockTime[]): BlockTime[] {
  if (times.length < 2 || (times.length === 2 && times[0].row !== times[1].row)) return times;
  const byRow = new Map<number, BlockTime>();
  for (const time of times)
    if ((byRow.get(time.row)?.offset ?? -Infinity) < time.offset) byRow.set(time.row, time);
  return [...byRow.values()];
}

/** Where the times of a plan's events lie in a block. */
export class BlockTimes {
  readonly rows: Int32Array;
  readonly offsets: Float64Array;

  constructor(
    readonly block: Block,
    events: readonly Pick<BlockTime, 'row' | 'offset'>[],
  ) {
    this.rows = new Int32Array(events.map(({ row }) => row));
    this.offsets = new Float64Array(events.map(({ offset }) => offset));
  }

  timeOf(event: number, lane: number): number {
    return this.block.cells[this.rows[event] + lane] + this.offsets[event];
  }

  /** Copies every event's time in one lane. */
  readLane(lane: number, times: Float64Array): void {
    const { rows, offsets } = this;
    const { cells } = this.block;
    for (let event = 0; event < rows.length; event++)
      times[event] = cells[rows[event] + lane] + offsets[event];
  }
}

/** Builds a pass from steps of the form "this event is not before that time". */
export class BlockSchedule {
  readonly pass: BlockPass;
  /** Each event's time is the latest of its candidates. They are joined only when a step needs that time. */
  private readonly candidates: BlockTime[][] = [];
  private readonly isFollowed: Uint8Array;

  /** No event is before its floor. */
  constructor(block: Block, floors: Float64Array) {
    this.pass = new BlockPass(block);
    floors.forEach((floor) => this.candidates.push([fixedTime(floor)]));
    this.isFollowed = new Uint8Array(floors.length);
  }

  /** An event's time, by the steps so far. */
  timeOf(event: number): BlockTime {
    const all = this.candidates[event];
    return all.length === 1 ? all[0] : this.replace(event, this.pass.latestOf(all));
  }

  replace(event: number, time: BlockTime): BlockTime {
    this.candidates[event] = [time];
    return time;
  }

  notBefore(event: number, time: BlockTime): void {
    const all = this.candidates[event];
    // Most events have no need of their floor.
    if (all.length === 1 && all[0].row === 0 && all[0].offset <= time.least) all[0] = time;
    else all.push(time);
  }

  /** Notes that another event is never before this one. */
  noteFollowed(event: number): void {
    this.isFollowed[event] = 1;
  }

  /** The events that are not known to be followed. In each run, one of them is the last. */
  lastEvents(): number[] {
    return [...this.isFollowed.keys()].filter((event) => !this.isFollowed[event]);
  }

  lastTime(): BlockTime {
    return this.pass.latestOf([fixedTime(0), ...this.lastEvents().map((event) => this.timeOf(event))]);
  }

  close(): BlockTimes {
    return new BlockTimes(
      this.pass.block,
      this.candidates.map((_, event) => this.timeOf(event)),
    );
  }
}
