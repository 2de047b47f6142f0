// While a PDDL plan is read, its times are whole millionths of its unit, so that sums and comparisons are exact.

const PER_UNIT = 1e6;

/** The latest time, in the plan's unit, at which a step may end. Millionths stay exact up to it. */
export const LATEST_TIME = 1e9;

export const timeOf = (units: number): number => Math.round(units * PER_UNIT);

export const unitsOf = (time: number): number => time / PER_UNIT;
