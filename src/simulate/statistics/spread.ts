import type { Spread } from '../simulate-result.js';

/** Below this many values, sorting them is quicker than counting them into bins. */
const FEW = 32;
const BINS = 256;
const counts = new Int32Array(BINS + 1);
let bins = new Uint16Array();

/**
 * The 10th, 50th and 90th percentiles, by nearest rank. It may reorder `values`. A large plan needs this for millions of
 * values, so it counts them into bins, and sorts only the three bins that hold those ranks.
 */
export function spreadOf(values: Float64Array): Spread<number> {
  const { length } = values;
  const ranks = [1, 5, 9].map((tenths) => Math.ceil((tenths * length) / 10) - 1);
  let least = values[0];
  let most = least;
  for (let at = 1; at < length; at++) {
    if (values[at] < least) least = values[at];
    if (values[at] > most) most = values[at];
  }
  if (length <= FEW && least < most) values.sort();
  if (length <= FEW || least === most)
    return { p10: values[ranks[0]], p50: values[ranks[1]], p90: values[ranks[2]] };

  if (bins.length < length) bins = new Uint16Array(length);
  const scale = BINS / (most - least);
  counts.fill(0);
  for (let at = 0; at < length; at++) counts[(bins[at] = ((values[at] - least) * scale) | 0)]++;
  let bin = 0;
  let below = 0;
  const wanted = ranks.map((rank) => {
    while (below + counts[bin] <= rank) below += counts[bin++];
    return { bin, rank: rank - below };
  });
  // The values of the wanted bins are moved to the front. A count is no longer needed, so its sign marks such a bin.
  const sizes = wanted.map(({ bin }) => counts[bin]);
  for (const { bin } of wanted) counts[bin] = -1;
  let kept = 0;
  for (let at = 0; at < length; at++) if (counts[bins[at]] < 0) values[kept++] = values[at];
  values.subarray(0, kept).sort();
  let passed = 0;
  const [p10, p50, p90] = wanted.map(({ bin, rank }, at) => {
    if (at > 0 && bin !== wanted[at - 1].bin) passed += sizes[at - 1];
    return values[passed + rank];
  });
  return { p10, p50, p90 };
}
