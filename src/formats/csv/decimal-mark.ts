import { quoted, refuse } from '../refuse.js';

/** A number that is a thousand times larger if its mark groups digits. */
const AMBIGUOUS = /^[+−-]?[1-9]\d{0,2}([.,])\d{3}(?![\d.,]|e[+-]?\d)/i;
const ONE_MARK = /^[+−-]?\d+([.,])\d+$/;
const GROUPED = /^[+−-]?[1-9]\d{0,2}([.,'’ \u00a0\u202f])\d{3}(?:\1\d{3}){0,9}(?:(?!\1)[.,]\d+)?$/;

/** A cell with its decimal mark made a point and its digit groups joined. Refuses an ambiguous one. */
export type WithPoint = (cell: string, line: number) => string;

/** `numbers` gives the cells that may show the table's decimal mark. It is called only for a doubtful cell. */
export function pointMaker(numbers: () => readonly string[], delimiter: string): WithPoint {
  let mark: string | undefined;
  const decimalMark = (): string => (mark ??= decimalMarkOf(numbers(), delimiter));
  return (cell, line) => (/^\d*$/.test(cell) ? cell : pointed(cell, decimalMark, line));
}

/** The mark that the table's plain numbers or else its delimiter speak for, or nothing when they disagree. */
function decimalMarkOf(numbers: readonly string[], delimiter: string): string {
  const seen = new Set<string>();
  for (const cell of numbers) if (!AMBIGUOUS.test(cell)) seen.add(ONE_MARK.exec(cell)?.[1] ?? '');
  seen.delete('');
  if (seen.size > 0) return seen.size === 1 ? [...seen][0] : '';
  // Tabs are the same in every country, so they tell nothing.
  return delimiter === ';' ? ',' : delimiter === ',' ? '.' : '';
}

function pointed(cell: string, decimalMark: () => string, line: number): string {
  const mark = AMBIGUOUS.exec(cell)?.[1];
  if (mark && mark !== decimalMark()) {
    const [whole, fraction] = [cell.replace(mark, ''), cell.replace(/[.,]\d{3}/, '$&0')];
    refuse(`${quoted(cell)} is ambiguous; write ${whole} for thousands, or ${fraction} for a fraction`, line);
  }
  const group = mark ? undefined : GROUPED.exec(cell)?.[1];
  const joined = group ? cell.replaceAll(group, '') : cell;
  return /^[^.,]*,\d[^.,]*$/.test(joined) ? joined.replace(',', '.') : joined;
}
