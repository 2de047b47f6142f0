import type { Quantile } from './normal.js';

// Here a PERT distribution runs from 0 to 1, and `peak` is its mode.

const density = (x: number, peak: number): number => x ** (4 * peak) * (1 - x) ** (4 - 4 * peak);

export const PERT_GRID = 128;
/** For each square of a grid of peaks and values, the least and the most of the density over that at the peak. */
export const pertHeights = new Float32Array(2 * PERT_GRID * (PERT_GRID + 1));

/** Where the squares of one peak begin in `pertHeights`. They are measured when they are first asked for. */
export function pertHeightsRow(peak: number): number {
  const row = 2 * PERT_GRID * ((peak * PERT_GRID) | 0);
  if (pertHeights[row + 1] === 0) measureRow((peak * PERT_GRID) | 0);
  return row;
}

/** Draws by rejection sampling under the peak of the beta density, which accepts at least one try in five. */
export function pertDraw(peak: number, random: () => number): number {
  const row = pertHeightsRow(peak);
  for (;;) {
    const x = random();
    const height = random();
    const square = row + 2 * ((x * PERT_GRID) | 0);
    // The grid settles nearly every try, at a small part of the density's cost.
    if (height > pertHeights[square + 1]) continue;
    if (height < pertHeights[square] || isUnder(height, x, peak)) return x;
  }
}

export function isUnder(height: number, x: number, peak: number): boolean {
  const logOfDensity = 4 * (peak * Math.log(x / peak) + (1 - peak) * Math.log((1 - x) / (1 - peak)));
  const room = logOfDensity - Math.log(height);
  // Logarithms are quicker than powers. A close case is still decided by the powers, or a seed's draws would change.
  return Math.abs(room) > 1e-9 ? room > 0 : height * density(peak, peak) <= density(x, peak);
}

/** The relative density falls away from the diagonal, so a square's extremes are at its corners or on that line. */
function measureRow(row: number): void {
  const margin = 1e-6;
  const [low, high] = [row / PERT_GRID, Math.min(1, (row + 1) / PERT_GRID)].map((peak) =>
    Array.from({ length: PERT_GRID + 1 }, (_, edge) => density(edge / PERT_GRID, peak) / density(peak, peak)),
  );
  for (let cell = 0; cell < PERT_GRID; cell++) {
    const corners = [low[cell], low[cell + 1], high[cell], high[cell + 1]];
    pertHeights[2 * (PERT_GRID * row + cell)] = Math.min(...corners) - margin;
    pertHeights[2 * (PERT_GRID * row + cell) + 1] = Math.max(...corners) + margin;
  }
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

export const KNOTS = 512;

/** A PERT distribution's quantiles. Linear interpolation between the `knots` is accurate, except in the first and the last step. */
export interface PertTable {
  /** The quantiles at even steps. */
  readonly knots: Float32Array;
  readonly quantile: Quantile;
}

const tables = new Map<number, PertTable>();

export function pertTable(peak: number): PertTable {
  const key = Math.round(peak * PEAKS);
  if (!tables.has(key)) {
    const quantile = pertFrom(peak, 0);
    tables.set(key, {
      knots: new Float32Array(KNOTS + 1).map((_, knot) => quantile(knot / KNOTS)),
      quantile,
    });
  }
  return tables.get(key)!;
}
