// The block kernel: a longest-path pass over many runs at once. A forecast and the policy `earliest` both compile to it.
//
// A block holds up to 32 runs, each in a "lane". A "row" is one quantity in every lane, side by side in a flat array.
// Each operation is a short loop along rows, so deciding what to do next is paid once for the whole block. Times must be
// whole numbers, which lets a maximum be taken without a branch that the processor would often guess wrong.

const MOST_LANES = 32;
const MOST_CELLS = 2 ** 21;

/** The lanes of a block, for a plan with this many events. A very large plan has fewer, to save memory. */
export function lanesFor(eventCount: number): number {
  return Math.max(4, Math.min(MOST_LANES, Math.floor(MOST_CELLS / eventCount)));
}

/** A set of lanes, as one bit for each. This one has the first `count`. */
export const firstLanes = (count: number): number => (count > 0 ? -1 >>> (32 - count) : 0) | 0;

export const lowestLane = (lanes: number): number => 31 - Math.clz32(lanes & -lanes);

/** The larger of two whole numbers. */
export function larger(a: number, b: number): number {
  const gap = a - b;
  return b + (gap + Math.abs(gap)) * 0.5;
}

/** A time in every lane: `times[row + lane] + offset`. So adding a constant takes no operation. It is never below `least`. */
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

/** The same time in every lane. It counts from the first row, which is always 0. */
export const fixedTime = (time: number): BlockTime => ({ row: 0, offset: time, least: time });

/** An operation of the caller's own, on the first `count` lanes. */
export type RowOperation = (times: Float64Array, durations: Float64Array, count: number) => void;

const MAXIMUM = 0;
const SUM = 1;
const CAPPED_SUM = 2;
const CUSTOM = 3;
/** An operation is its kind, the row that it writes, and the two that it reads. */
const WIDTH = 4;

/** Collects operations, each of which may read the results of those before it, and then runs them on block after block. */
export class BlockPass {
  /** It is allocated by the first `run`, after which no operation may be added. */
  times = new Float64Array();
  private readonly pending: { code: number[]; constants: number[] } = { code: [], constants: [] };
  private code = new Int32Array();
  private constants = new Float64Array();
  private readonly custom: RowOperation[] = [];
  private rowCount = 1;

  constructor(readonly lanes: number) {}

  newRow(): number {
    return this.lanes * this.rowCount++;
  }

  /** The latest of some times. It takes no operation if one of them is always the latest. */
  latestOf(all: readonly BlockTime[]): BlockTime {
    if (all.length === 1) return all[0];
    const byRow = new Map<number, BlockTime>();
    let least = -Infinity;
    let leastThatVaries = -Infinity;
    for (const time of all) {
      if ((byRow.get(time.row)?.offset ?? -Infinity) < time.offset) byRow.set(time.row, time);
      least = Math.max(least, time.least);
      if (time.row !== 0) leastThatVaries = Math.max(leastThatVaries, time.least);
    }
    if ((byRow.get(0)?.offset ?? Infinity) <= leastThatVaries) byRow.delete(0);
    const [first, ...others] = byRow.values();
    const row = others.length > 0 ? this.newRow() : first.row;
    others.forEach((other, at) =>
      this.add(MAXIMUM, row, at === 0 ? first.row : row, other.row, other.offset - first.offset),
    );
    return { row, offset: first.offset, least };
  }

  /** A time plus a row of the durations, which are never negative. A duration counts only up to `cap`. */
  after(time: BlockTime, durationRow: number, cap = Infinity): BlockTime {
    const row = this.newRow();
    this.add(cap === Infinity ? SUM : CAPPED_SUM, row, time.row, durationRow, cap);
    return { row, offset: time.offset, least: time.least + Math.min(0, cap) };
  }

  addCustom(operation: RowOperation): void {
    this.add(CUSTOM, this.custom.push(operation) - 1, 0, 0, 0);
  }

  /** Works out every time in the first `count` lanes. */
  run(durations: Float64Array, count: number): void {
    if (this.times.length === 0) {
      this.times = new Float64Array(this.lanes * this.rowCount);
      this.code = Int32Array.from(this.pending.code.splice(0));
      this.constants = Float64Array.from(this.pending.constants.splice(0));
    }
    const { times, code, constants, custom } = this;
    for (let operation = 0; operation < constants.length; operation++) {
      const kind = code[WIDTH * operation];
      const target = code[WIDTH * operation + 1];
      const first = code[WIDTH * operation + 2];
      const second = code[WIDTH * operation + 3];
      const constant = constants[operation];
      const next = WIDTH * (operation + 1);
      // Most work starts at a maximum and ends a duration later. One loop for both is quicker than two.
      if (kind === MAXIMUM && next < code.length && code[next] === SUM && code[next + 2] === target) {
        writeWork(times, target, first, second, constant, code[next + 1], durations, code[next + 3], count);
        operation++;
      } else if (kind === MAXIMUM) writeMaximum(times, target, first, second, constant, count);
      else if (kind === SUM) writeSum(times, target, first, durations, second, count);
      else if (kind === CAPPED_SUM) writeCappedSum(times, target, first, durations, second, constant, count);
      else custom[target](times, durations, count);
    }
  }

  private add(kind: number, target: number, first: number, second: number, constant: number): void {
    this.pending.code.push(kind, target, first, second);
    this.pending.constants.push(constant);
  }
}

// In the loops below, `| 0` tells the compiler that an index cannot overflow, which saves a check for each cell.

function writeMaximum(
  times: Float64Array,
  target: number,
  first: number,
  second: number,
  lag: number,
  count: number,
): void {
  for (let lane = 0; lane < count; lane++)
    times[(target + lane) | 0] = larger(times[(second + lane) | 0] + lag, times[(first + lane) | 0]);
}

function writeSum(
  times: Float64Array,
  target: number,
  source: number,
  durations: Float64Array,
  row: number,
  count: number,
): void {
  for (let lane = 0; lane < count; lane++)
    times[(target + lane) | 0] = times[(source + lane) | 0] + durations[(row + lane) | 0];
}

function writeWork(
  times: Float64Array,
  start: number,
  first: number,
  second: number,
  lag: number,
  end: number,
  durations: Float64Array,
  row: number,
  count: number,
): void {
  for (let lane = 0; lane < count; lane++) {
    const time = larger(times[(second + lane) | 0] + lag, times[(first + lane) | 0]);
    times[(start + lane) | 0] = time;
    times[(end + lane) | 0] = time + durations[(row + lane) | 0];
  }
}

function writeCappedSum(
  times: Float64Array,
  target: number,
  source: number,
  durations: Float64Array,
  row: number,
  cap: number,
  count: number,
): void {
  for (let lane = 0; lane < count; lane++)
    times[(target + lane) | 0] = times[(source + lane) | 0] - larger(-durations[(row + lane) | 0], -cap);
}

/** Where the times of a plan's events lie in a block. */
export class BlockTimes {
  readonly rows: Int32Array;
  readonly offsets: Float64Array;

  constructor(
    readonly pass: BlockPass,
    events: readonly BlockTime[],
  ) {
    this.rows = Int32Array.from(events, ({ row }) => row);
    this.offsets = Float64Array.from(events, ({ offset }) => offset);
  }

  timeOf(event: number, lane: number): number {
    return this.pass.times[this.rows[event] + lane] + this.offsets[event];
  }

  /** Copies one event's time in the first lanes. */
  readEvent(event: number, ofEvent: Float64Array): void {
    const { times } = this.pass;
    const row = this.rows[event];
    const offset = this.offsets[event];
    for (let lane = 0; lane < ofEvent.length; lane++) ofEvent[lane] = times[row + lane] + offset;
  }
}

/** Builds a pass from steps of the form "this event is not before that time". */
export class BlockSchedule {
  readonly pass: BlockPass;
  /** Each event's time is the latest of its candidates. They are joined only when a step needs that time. */
  private readonly candidates: BlockTime[][];
  private readonly isFollowed: Uint8Array;

  /** No event is before its floor. */
  constructor(lanes: number, floors: Float64Array) {
    this.pass = new BlockPass(lanes);
    this.candidates = Array.from(floors, (floor) => [fixedTime(floor)]);
    this.isFollowed = new Uint8Array(floors.length);
  }

  /** An event's time, by the steps so far. */
  timeOf(event: number): BlockTime {
    return this.replace(event, this.pass.latestOf(this.candidates[event]));
  }

  replace(event: number, time: BlockTime): BlockTime {
    this.candidates[event] = [time];
    return time;
  }

  notBefore(event: number, time: BlockTime): void {
    this.candidates[event].push(time);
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
      this.pass,
      this.candidates.map((_, event) => this.timeOf(event)),
    );
  }
}
