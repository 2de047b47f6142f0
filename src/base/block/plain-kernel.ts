// The block kernel in JavaScript. It runs short jobs, and all jobs where WebAssembly cannot be had.
import { scramble, shareOf } from '../scramble.js';
import { nextAlea } from './alea.js';
import { firstLanes, lowestLane } from './lanes.js';
import {
  ALEA,
  HASH,
  HEIGHT_COLUMNS,
  type Help,
  HELPER,
  type Kernel,
  MAXIMUM,
  OPENING,
  OPERATION_CELLS,
  QUANTILE,
  QUANTILE_STEPS,
  RANGE,
  REACHING,
  REJECTION,
  SUM,
  TICKS,
  UNIFORM,
} from './operations.js';

export function plainKernel(buffer: ArrayBuffer, help: Help): Kernel {
  const cells = new Float64Array(buffer);
  const words = new Int32Array(buffer);
  const tables = new Float32Array(buffer);

  function runOne(operation: number, at: number, count: number): void {
    const target = words[2 * at + 1];
    const first = words[2 * at + 2];
    const second = words[2 * at + 3];
    const table = words[2 * at + 4];
    const a = cells[at + 3];
    const b = cells[at + 4];
    switch (words[2 * at]) {
      case MAXIMUM:
        for (let lane = 0; lane < count; lane++)
          cells[target + lane] = Math.max(cells[first + lane], cells[second + lane] + a);
        return;
      case SUM:
        for (let lane = 0; lane < count; lane++)
          cells[target + lane] = cells[first + lane] + Math.min(cells[second + lane], a);
        return;
      case RANGE:
        return writeRange(target, first, second, count);
      case HASH:
        for (let lane = 0; lane < count; lane++)
          cells[target + lane] = shareOf(scramble(words[2 * first + lane] ^ second));
        return;
      case ALEA:
        for (let lane = 0; lane < count; lane++) cells[target + lane] = nextAlea(cells, first + lane);
        return;
      case UNIFORM:
        for (let lane = 0; lane < count; lane++)
          cells[target + lane] = a + Math.floor(cells[first + lane] * (b + 1));
        return;
      case QUANTILE:
        return helpWith(operation, writeQuantiles(target, first, table, a, b, count));
      case REJECTION:
        for (let lanes = firstLanes(count); lanes !== 0;)
          lanes = tryOnce(operation, target, first, table, lanes);
        return;
      case TICKS:
        for (let lane = 0; lane < count; lane++) {
          const ticks = Math.floor(((a + cells[first + lane] * b) * cells[table]) / cells[table + 1] + 0.5);
          cells[target + lane] = Math.min(ticks, cells[table + 2]);
        }
        return;
      case OPENING:
        return helpWith(operation, writeOpenings(target, first, second, table, a, b, count));
      case REACHING:
        return helpWith(operation, writeReached(target, first, second, table, a, b, count));
      case HELPER:
        help(operation, firstLanes(count));
    }
  }

  function helpWith(operation: number, lanes: number): void {
    if (lanes !== 0) help(operation, lanes);
  }

  function writeRange(target: number, first: number, second: number, count: number): void {
    let least = Infinity;
    let most = -Infinity;
    for (let lane = 0; lane < count; lane++) {
      const gap = cells[first + lane] - cells[second + lane];
      if (gap < least) least = gap;
      if (gap > most) most = gap;
    }
    cells[target] = least;
    cells[target + 1] = most;
  }

  /** Returns the lanes that fell in the first or the last step. */
  function writeQuantiles(
    target: number,
    shares: number,
    table: number,
    least: number,
    span: number,
    count: number,
  ): number {
    let tails = 0;
    for (let lane = 0; lane < count; lane++) {
      const place = cells[shares + lane] * QUANTILE_STEPS;
      const step = place | 0;
      const low = tables[2 * table + step];
      const high = tables[2 * table + step + 1];
      cells[target + lane] = least + Math.floor((low + (place - step) * (high - low)) * span + 0.5);
      if (step === 0 || step >= QUANTILE_STEPS - 1) tails |= 1 << lane;
    }
    return tails;
  }

  /** Makes one try in each of the lanes, and returns those that were rejected. */
  function tryOnce(operation: number, target: number, streams: number, table: number, lanes: number): number {
    let rejected = 0;
    let undecided = 0;
    for (; lanes !== 0; lanes &= lanes - 1) {
      const lane = lowestLane(lanes);
      const share = (cells[target + lane] = nextAlea(cells, streams + lane));
      const height = nextAlea(cells, streams + lane);
      const column = 2 * (table + ((share * HEIGHT_COLUMNS) | 0));
      const isAbove = +(height > tables[column + 1]);
      rejected |= isAbove << lane;
      undecided |= (+(height >= tables[column]) - isAbove) << lane;
    }
    return undecided === 0 ? rejected : rejected | help(operation, undecided);
  }

  /** Returns the lanes that the calendar's table does not cover. */
  function writeOpenings(
    target: number,
    source: number,
    worked: number,
    table: number,
    offset: number,
    early: number,
    count: number,
  ): number {
    const [perSlot, lastClose, , opens, closes, before, byMoment] = cells.subarray(table);
    let uncovered = 0;
    for (let lane = 0; lane < count; lane++) {
      const moment = cells[source + lane] + offset;
      if (moment >= early && moment < lastClose) {
        let period = words[2 * byMoment + ((moment * perSlot) | 0)];
        while (cells[closes + period] <= moment - early) period++;
        const open = cells[opens + period];
        cells[target + lane] = Math.max(moment, open);
        cells[worked + lane] = cells[before + period] - open + Math.max(moment, open);
      } else {
        cells[worked + lane] = Infinity;
        uncovered |= 1 << lane;
      }
    }
    return uncovered;
  }

  /** Returns the lanes that are left to the helper. */
  function writeReached(
    target: number,
    source: number,
    gaps: number,
    table: number,
    sign: number,
    early: number,
    count: number,
  ): number {
    const [perSlot, , totalWork, opens, , before, , byWork] = cells.subarray(table);
    let left = 0;
    for (let lane = 0; lane < count; lane++) {
      const worked = cells[source + lane] + sign * cells[gaps + lane];
      if (cells[gaps + lane] > 0 && worked > 0 && worked < totalWork) {
        let period = words[2 * byWork + ((worked * perSlot) | 0)];
        while (cells[before + period + 1] <= worked - early) period++;
        cells[target + lane] = cells[opens + period] - cells[before + period] + worked;
      } else left |= 1 << lane;
    }
    return left;
  }

  return (code, length, count) => {
    for (let operation = 0; operation < length; operation++)
      runOne(operation, code + OPERATION_CELLS * operation, count);
  };
}
