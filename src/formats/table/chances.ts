// Reads a column of chances, in a task list or a risk register. People write them as 10%, as 0.1 and as 10.

import { chanceProblem } from '../../plan/construct/expose.js';
import { parseChance } from '../numbers.js';
import { quoted, refuse } from '../refuse.js';
import type { CellContents } from './cell-contents.js';
import { foldCase, isUncalculated, oneOf } from './cells.js';
import { columnArgument, headingOf } from './headings.js';

/** A scale that goes no higher than this may be one of scores, so its numbers are not taken for percentages. */
const HIGHEST_SCORE = 10;
const SAYS_PERCENT = /%|percent|pct/i;
/** A heading that gives its scale of scores, as in `Impact (1-5)`. */
export const SCALE = /\b[01] ?(-|–|to) ?([3-9]|10)\b/;

export const isChance = (cell: string): boolean =>
  /^[+−-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)? ?%?$/i.test(cell);

/** Words that may stand beside "Probability" in a heading, and leave it the chance of the task itself. */
const isNeutral =
  oneOf(`of the that it is de d task activity occurrence occurring occurs ocurrencia ocorrência existence
  existing happening happens being needed required in percent percentage pct`);
const ABOUT_RISKS =
  /^(risks?|threats?|hazards?)( (name|title|event|description))?$|\b(impact|severity|consequence)\b/;

/**
 * Why a plan's column with a heading such as Probability is not the chance that each task is needed, as a warning.
 * Undefined if it is that chance. A wrong guess would make real work vanish from most runs, so in doubt it is not read.
 */
export function whyNotTaskChances(
  at: number,
  headings: readonly string[],
  contents: CellContents,
): string | undefined {
  const values = contents.values(at);
  const notRead = `column ${quoted(headings[at])} is not read, so every task always happens`;
  if (values.length === 0) return undefined;
  if (
    !contents.mostly(at, (cell) => isChance(cell) || isUncalculated(cell)) ||
    areScores(headings[at], values)
  )
    return `${notRead}; it holds no chances such as 10%`;
  if (values.every((cell) => /^[0.,% ]+$/.test(cell))) return `${notRead}; it holds only zeros`;
  const words = foldCase(headings[at].replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')).match(/\p{L}+/gu) ?? [];
  const isOfTask =
    words.every((word) => isNeutral(word) || headingOf(word).meaning === 'chance') &&
    !headings.some((heading) => heading !== 'risks' && ABOUT_RISKS.test(foldCase(heading)));
  if (isOfTask) return undefined;
  return `${notRead}. If it is the chance that the task is needed at all, add: --columns chance=${columnArgument(at, headings)}. The chance of a delay belongs in a risk register`;
}

/** Whether a column ranks likelihoods on a scale such as 1 to 5. */
export function areScores(heading: string, cells: readonly string[]): boolean {
  if (SAYS_PERCENT.test(heading) || !cells.every((cell) => /^\d+$/.test(cell))) return false;
  const highest = cells.reduce((most, cell) => Math.max(most, Number(cell)), 0);
  return highest <= HIGHEST_SCORE && (highest > 1 || SCALE.test(heading));
}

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
  // Under a heading with %, people still write 0.1 for 10%.
  const arePercentages = SAYS_PERCENT.test(heading) ? highest > 1 : highest > HIGHEST_SCORE && !hasFractions;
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
