import { HEIGHT_COLUMNS, QUANTILE_STEPS } from '../../base/block/operations.js';
import type { Quantile } from './normal.js';

// Here a PERT distribution runs from 0 to 1, and `peak` is its mode.

const density = (x: number, peak: number): number => x ** (4 * peak) * (1 - x) ** (4 - 4 * peak);

/** Peaks within one column share a grid of heights. */
const GRIDS = HEIGHT_COLUMNS;
const grids: Float32Array[] = [];

/** Cuts the range into columns of equal width. Gives the least and the most density in each, as a share of that at the peak. */
export function pertHeights(peak: number): Float32Array {
  const grid = (peak * GRIDS) | 0;
  return (grids[grid] ??= measureHeights(grid / GRIDS, Math.min(1, (grid + 1) / GRIDS)));
}

/** Draws by rejection sampling under the peak of the beta density, which accepts at least one try in five. */
export function pertDraw(peak: number, random: () => number): number {
  const heights = pertHeights(peak);
  for (;;) {
    const x = random();
    const height = random();
    const column = 2 * ((x * HEIGHT_COLUMNS) | 0);
    // The grid settles nearly every try, at a small part of the density's cost.
    if (height > heights[column + 1]) continue;
    if (height < heights[column] || isUnder(height, x, peak)) return x;
  }
}

export function isUnder(height: number, x: number, peak: number): boolean {
  const logOfDensity = 4 * (peak * Math.log(x / peak) + (1 - peak) * Math.log((1 - x) / (1 - peak)));
  const room = logOfDensity - Math.log(height);
  // Logarithms are quicker than powers. A close case is still decided by the powers, or a seed's draws would change.
  return Math.abs(room) > 1e-9 ? room > 0 : height * density(peak, peak) <= density(x, peak);
}

/** The relative density falls away from where x is the peak, so its extremes are at a column's corners or on that line. */
function measureHeights(...peaks: [number, number]): Float32Array {
  const margin = 1e-6;
  const heights = new Float32Array(2 * HEIGHT_COLUMNS);
  const [low, high] = peaks.map((peak) => {
    const top = density(peak, peak);
    return Array.from(
      { length: HEIGHT_COLUMNS + 1 },
      (_, edge) => density(edge / HEIGHT_COLUMNS, peak) / top,
    );
  });
  for (let column = 0; column < HEIGHT_COLUMNS; column++) {
    const corners = [low[column], low[column + 1], high[column], high[column + 1]];
    heights[2 * column] = Math.min(...corners) - margin;
    heights[2 * column + 1] = Math.max(...corners) + margin;
  }
  return heights;
}

const CELLS = 512;
/** Peaks this close share a table, which bounds the memory that a large plan takes. */
const PEAKS = 4096;
const tails = new Map<number, Float64Array>();

/** The mass above the start of each cell. Summing from the top keeps a thin upper tail precise. */
function tailOf(peak: number): Float64Array {
  const key = Math.round(peak * PEAKS);
  let tail = tails.get(key);
  if (!tail) {
    tails.set(key, (tail = new Float64Array(CELLS + 1)));
    for (let cell = CELLS - 1; cell >= 0; cell--)
      tail[cell] = tail[cell + 1] + density((cell + 0.5) / CELLS, key / PEAKS);
  }
  return tail;
}

/** The quantiles of the part of the distribution from `low` up. */
export function pertFrom(peak: number, low: number): Quantile {
  const tail = tailOf(peak);
  const first = Math.min(CELLS - 1, Math.floor(low * CELLS));
  const mass = tail[first] + (low * CELLS - first) * (tail[first + 1] - tail[first]);
  return (share) => {
    const above = (1 - share) * mass;
    let cell = 0;
    for (let step = CELLS / 2; step > 0; step >>= 1) if (tail[cell + step] >= above) cell += step;
    return (cell + (tail[cell] - above) / (tail[cell] - tail[cell + 1])) / CELLS;
  };
}

const tables = new Map<number, Float32Array>();

/** The quantiles at even steps. Linear interpolation between them is accurate, except in the first and the last step. */
export function pertTable(peak: number): Float32Array {
  const key = Math.round(peak * PEAKS);
  if (!tables.has(key)) {
    const quantile = pertFrom(peak, 0);
    tables.set(
      key,
      new Float32Array(QUANTILE_STEPS + 1).map((_, step) => quantile(step / QUANTILE_STEPS)),
    );
  }
  return tables.get(key)!;
}
