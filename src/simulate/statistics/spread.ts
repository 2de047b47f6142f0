import type { Spread } from '../simulate-result.js';

export function mapSpread<Value>(
  { p10, p50, p90 }: Spread<number>,
  change: (time: number) => Value,
): Spread<Value> {
  return { p10: change(p10), p50: change(p50), p90: change(p90) };
}

const MOST_BINS = 256;
const VALUES_A_BIN = 4;
/** The bins span the first values, up to this many. A later value beyond them counts in the nearest bin. */
const SPANNED = 48;
const counts = new Int32Array(MOST_BINS);
let binOf = new Uint8Array();

/**
 * The 10th, 50th and 90th percentiles, by nearest rank. It may overwrite `values`. A large plan needs this for millions of
 * values, so it counts them into bins, and looks closely only at the three bins that hold those ranks.
 */
export function spreadOf(values: Float64Array): Spread<number> {
  const { length } = values;
  if (binOf.length < length) binOf = new Uint8Array(length);
  const binCount = Math.min(MOST_BINS, Math.ceil(length / VALUES_A_BIN));
  countIntoBins(values, binOf, binCount);
  const ranks = [rankOf(1, length), rankOf(5, length), rankOf(9, length)];
  // Each rank becomes a rank among the values of the wanted bins. A count is then replaced by 1 if its bin is wanted.
  for (let bin = 0, next = 0, below = 0, passed = 0; bin < binCount; bin++) {
    const count = counts[bin];
    const first = next;
    for (below += count; next < ranks.length && ranks[next] < below; next++) ranks[next] -= passed;
    counts[bin] = +(next > first);
    if (next === first) passed += count;
  }
  const kept = keepWanted(values, binOf);
  const p50 = select(values, 0, kept - 1, ranks[1]);
  return {
    p10: select(values, 0, ranks[1], ranks[0]),
    p50,
    p90: select(values, ranks[1], kept - 1, ranks[2]),
  };
}

const rankOf = (tenths: number, length: number): number => (Math.ceil((tenths * length) / 10) - 1) | 0;

function countIntoBins(values: Float64Array, bins: Uint8Array, binCount: number): void {
  let least = values[0];
  let most = least;
  for (let at = Math.min(SPANNED, values.length) - 1; at > 0; at--) {
    if (values[at] < least) least = values[at];
    if (values[at] > most) most = values[at];
  }
  // They take the middle three quarters of the bins.
  const scale = most > least ? (0.75 * binCount) / (most - least) : 1;
  const margin = binCount / 8;
  counts.fill(0);
  for (let at = 0; at < values.length; at++) {
    const place = (values[at] - least) * scale + margin;
    const bin = place < binCount ? (place > 0 ? place | 0 : 0) : binCount - 1;
    bins[at] = bin;
    counts[bin] = (counts[bin] + 1) | 0;
  }
}

/** Moves the values of the wanted bins to the front, and returns their number. */
function keepWanted(values: Float64Array, bins: Uint8Array): number {
  let kept = 0;
  for (let at = 0; at < values.length; at++) if (counts[bins[at]] !== 0) values[kept++] = values[at];
  return kept;
}

/** Hoare's selection. It reorders the values from `low` to `high` until that at `rank` is where sorting would put it. */
function select(values: Float64Array, low: number, high: number, rank: number): number {
  while (low < high) {
    const pivot = values[rank];
    let up = low;
    let down = high;
    while (up <= down) {
      while (values[up] < pivot) up++;
      while (values[down] > pivot) down--;
      if (up > down) break;
      const value = values[up];
      values[up++] = values[down];
      values[down--] = value;
    }
    if (down < rank) low = up;
    if (rank < up) high = down;
  }
  return values[rank];
}
