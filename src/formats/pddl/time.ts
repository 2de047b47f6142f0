// While a PDDL plan is read, its times are whole millionths of its unit, so that sums and comparisons are exact.

const PER_UNIT = 1e6;

/** The latest time, in the plan's unit, at which a step may end. Millionths stay exact up to it. */
export const LATEST_TIME = 1e9;

export const timeOf = (units: number): number => Math.round(units * PER_UNIT);

export const unitsOf = (time: number): number => time / PER_UNIT;

/** Counts the items that are early enough, by binary search. The items must be in the order of their times. */
export function countWhile<Item>(items: readonly Item[], isEarly: (item: Item) => boolean): number {
  let low = 0;
  for (let high = items.length; low < high;) {
    const middle = (low + high) >> 1;
    if (isEarly(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}
