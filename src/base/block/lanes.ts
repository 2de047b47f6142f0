// A block holds up to 32 runs, each in a "lane". A set of lanes is a number with one bit for each.

export const MOST_LANES = 32;
const MOST_CELLS = 2 ** 21;

/**
 * The lanes of a block, for a plan with this many events. A very large plan has fewer, to save memory. It is a multiple
 * of 4, because the SIMD kernel takes up to four lanes at a time.
 */
export function lanesFor(eventCount: number): number {
  return Math.max(4, Math.min(MOST_LANES, 4 * Math.floor(MOST_CELLS / eventCount / 4)));
}

/** The set of the first `count` lanes. */
export const firstLanes = (count: number): number => (count > 0 ? -1 >>> (32 - count) : 0) | 0;

export const lowestLane = (lanes: number): number => 31 - Math.clz32(lanes & -lanes);

export function countOf(lanes: number): number {
  const pairs = lanes - ((lanes >>> 1) & 0x55555555);
  const fours = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((fours + (fours >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
