// Baagøe's Alea, which multiplies with a carry, with one stream in each lane of a block.
import { MOST_LANES } from './lanes.js';

/** The state is four rows, each of the most lanes: the last three numbers, oldest first, and then the carry. */
export const ALEA_CELLS = 4 * MOST_LANES;
const NEWEST = 2 * MOST_LANES;
const CARRY = 3 * MOST_LANES;

// In these functions, `at` is the first cell of the state plus the lane.

export function startAlea(cells: Float64Array, at: number, state: readonly number[]): void {
  state.forEach((part, row) => (cells[at + row * MOST_LANES] = part));
}

export function nextAlea(cells: Float64Array, at: number): number {
  const product = 2091639 * cells[at] + cells[at + CARRY] * 2 ** -32;
  const carry = Math.floor(product);
  cells[at] = cells[at + MOST_LANES];
  cells[at + MOST_LANES] = cells[at + NEWEST];
  cells[at + CARRY] = carry;
  return (cells[at + NEWEST] = product - carry);
}

export const lastAlea = (cells: Float64Array, at: number): number => cells[at + NEWEST];
