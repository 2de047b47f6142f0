// How the sample holds its runs. It is by far the largest thing that a simulation keeps, and fresh memory is slow to get.
import type { BlockTimes } from '../../base/block/block-pass.js';

/** Some consecutive runs, kept whole. */
export interface Page {
  readonly firstRun: number;
  /** One for each run. */
  readonly makespans: readonly number[];
  /** Each event's time in the first run. */
  readonly times: Float64Array;
  /** How much later the first event came in each further run, then the same for the second event, and so on. */
  readonly differences: Int32Array;
}

const NO_DIFFERENCES = new Int32Array();

export function pageOfOne(run: number, makespan: number, times: Float64Array): Page {
  return { firstRun: run, makespans: [makespan], times, differences: NO_DIFFERENCES };
}

/**
 * Keeps the first runs of a block. They take one page, unless a difference does not fit in 32 bits. Then each run takes its
 * own. `added` can give each event a further row, which is added to its time.
 */
export function pagesOf(
  firstRun: number,
  makespans: readonly number[],
  { block: { cells }, rows, offsets }: BlockTimes,
  added: Int32Array = new Int32Array(rows.length),
): Page[] {
  const timesIn = (lane: number): Float64Array => {
    const times = new Float64Array(rows.length);
    for (let event = 0; event < rows.length; event++)
      times[event] = cells[rows[event] + lane] + offsets[event] + cells[added[event] + lane];
    return times;
  };
  const further = makespans.length - 1;
  const page = {
    firstRun,
    makespans,
    times: new Float64Array(rows.length),
    differences: new Int32Array(further * rows.length),
  };
  for (let event = 0; event < rows.length; event++) {
    if (!writeEvent(page, event, cells, rows[event], offsets[event], added[event]))
      return makespans.map((makespan, lane) => pageOfOne(firstRun + lane, makespan, timesIn(lane)));
  }
  return [page];
}

/** Returns whether the page gives the event's times back exactly. */
function writeEvent(
  { makespans, times, differences }: Page,
  event: number,
  cells: Float64Array,
  row: number,
  offset: number,
  added: number,
): boolean {
  const further = makespans.length - 1;
  const at = event * further;
  const first = (times[event] = cells[row] + offset + cells[added]);
  for (let run = 0; run < further; run++) {
    const time = cells[(row + run + 1) | 0] + offset + cells[(added + run + 1) | 0];
    const difference = (time - first) | 0;
    if (first + difference !== time) return false;
    differences[(at + run) | 0] = difference;
  }
  return true;
}

/** An event's time in one of a page's runs, which count from 0. */
export function timeOnPage({ makespans, times, differences }: Page, event: number, run: number): number {
  return run === 0 ? times[event] : times[event] + differences[event * (makespans.length - 1) + run - 1];
}
