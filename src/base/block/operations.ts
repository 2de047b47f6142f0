// The operations of the block kernel. Each one writes the row `target`, from the rows `first` and `second`, the
// cells at `table` and the constants `a` and `b`. plain-kernel.ts defines them, and simd-kernel.wat gives the same bits more quickly.

/** The larger of `first`, and `second` plus `a`. */
export const MAXIMUM = 0;
/** `first` plus `second`, which counts only up to `a`. */
export const SUM = 1;
/** Writes two cells: a number that no lane's `first` minus `second` is below, and one that none is above. */
export const RANGE = 2;
/** A share from 0 to 1, hashed from the 32-bit words in `first` and the key `second`. */
export const HASH = 3;
/** The next share of each lane's Alea stream, whose state is at `first`. */
export const ALEA = 4;
/** The whole number from `a` to `a + b` that has the share `first` below it. */
export const UNIFORM = 5;
/** The same by a `table` of quantiles. The helper gets the lanes in the table's first and last step. */
export const QUANTILE = 6;
/**
 * A share drawn by rejection from the Alea streams at `first`, under a `table` of heights. The helper gets
 * the lanes whose try the table cannot decide, and returns those that it rejects.
 */
export const REJECTION = 7;
/** `a` plus `b` times `first`, rounded to whole ticks. The `table` holds the tick's divisor and step, and the most ticks. */
export const TICKS = 8;
/**
 * Moves the moment `first` plus `a` up to working time, in the calendar that `table` describes. A moment at the close of a
 * period stays there if `b` is a half, and moves on if it is 0. It also writes the work done by then to the row `second`.
 * The helper gets the lanes that the table does not cover, and their work is written as infinite.
 */
export const OPENING = 9;
/**
 * The moment by which the work done is `first` plus `a` times `second`. Between two periods, that is the close of the one
 * if `b` is a half, and the opening of the next if it is 0. The helper gets the lanes that the table does not cover, and
 * those in which `second` is not above 0.
 */
export const REACHING = 10;
/** The helper does all the work. */
export const HELPER = 11;

/** The first three cells of an operation hold its kind, `target`, `first`, `second` and `table`, as 32-bit words. */
export const OPERATION_CELLS = 5;

/** The steps in a table of quantiles. The table has one entry more, each of 32 bits. */
export const QUANTILE_STEPS = 512;
/** The columns in a table of heights. Each has the least and then the greatest height within it, of 32 bits. */
export const HEIGHT_COLUMNS = 128;

// A calendar's table has eight cells. Time is cut into slots, and the first cell is the slots in a second. Then come the
// last close and the total work that the table covers. The other five say where further tables begin: when each period opens,
// when it closes, the work done before it, and the period to search on from for each slot of real time and of work.
// The last two hold 32-bit words. Moments and work must be whole seconds.

/** Hands some lanes of an operation, given by its number, to that operation's helper. */
export type Help = (operation: number, lanes: number) => number;

/** Runs the `length` operations at the cell `code` on the first `count` lanes. It may also overwrite later lanes. */
export type Kernel = (code: number, length: number, count: number) => void;
