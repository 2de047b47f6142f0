// Reads a column of chances, in a task list or a risk register. People write them as 10%, as 0.1 and as 10.

import { chanceProblem } from '../../plan/construct/expose.js';
import { parseChance } from '../numbers.js';
import { quoted, refuse } from '../refuse.js';

/** A scale that goes no higher than this may be one of scores, so its numbers are not taken for percentages. */
const HIGHEST_SCORE = 10;

export const isChance = (cell: string): boolean =>
  /^[+−-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)? ?%?$/i.test(cell);

/** Reads one cell of the column. `what` names it in an error, and `advice` ends that error. */
export type ReadChance = (cell: string, what: string, line: number, advice?: string) => number;

/** A bare number is a percentage if the heading says so, or if the column can hold neither fractions nor scores. */
export function chanceReader(heading: string, cells: readonly string[]): ReadChance {
  const withPoint = (cell: string): string => cell.replace(',', '.');
  const bare = cells
    .filter((cell) => isChance(cell) && !cell.endsWith('%'))
    .map((cell) => Number(withPoint(cell)));
  const hasFractions = bare.some((number) => number > 0 && number < 1);
  const highest = bare.reduce((most, number) => Math.max(most, number), 0);
  // A spreadsheet stores a cell that shows 10% as 0.1, whatever its heading says.
  const arePercentages = /%|percent|pct/i.test(heading)
    ? highest > 1
    : highest > HIGHEST_SCORE && !hasFractions;
  return (cell, what, line, advice = '') => {
    if (!isChance(cell))
      refuse(
        `${what} is ${quoted(cell)}; give a percentage such as 10%, or a fraction such as 0.1${advice}`,
        line,
      );
    const chance = parseChance(
      withPoint(cell) + (arePercentages && !cell.endsWith('%') ? '%' : ''),
      what,
      line,
    );
    if (!chanceProblem(chance)) return chance;
    const problem =
      cell.endsWith('%') || arePercentages
        ? `is ${cell}, and must be from 0% to 100%`
        : chanceProblem(chance);
    return refuse(`${what} ${problem}${advice}`, line);
  };
}
