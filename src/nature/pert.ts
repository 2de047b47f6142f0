import type { Quantile } from './normal.js';
import type { Random } from './random.js';

// Here a PERT distribution runs from 0 to 1, and `peak` is its mode.

const density = (x: number, peak: number): number => x ** (4 * peak) * (1 - x) ** (4 - 4 * peak);

/** By rejection under the peak of its beta density, which accepts at least one try in five. */
export function pertDraw(peak: number): (random: Random) => number {
  const top = density(peak, peak);
  return (random) => {
    for (;;) {
      const x = random();
      if (random() * top <= density(x, peak)) return x;
    }
  };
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

/** The part from `low` up. */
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
