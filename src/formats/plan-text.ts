import { writeCsv } from './table/csv.js';
import { checkFileSize, decodeText } from './decode-text.js';
import { Diagnostics } from './diagnostics.js';
import type { ParseOptions } from './readers.js';
import { inFile } from './refuse.js';
import { isZip } from './syntax.js';
import { writeRemarks } from './table/workbook-remarks.js';
import { chooseSheet } from './table/xlsx/read.js';

/** The text of a plan's file. For a workbook, that is its sheet as CSV, which reads as the same plan with the same warnings. */
export function planText(source: string | Uint8Array, options: ParseOptions = {}): string {
  if (!isZip(source)) return decodeText(source, options.file, undefined, options.encoding);
  const diagnostics = new Diagnostics(undefined);
  const grid = inFile(options.file, () => chooseSheet(source, options, diagnostics));
  const { rows, storedNumbers } = grid;
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  checkFileSize({ length: width * rows.length }, options.file);
  // Beside decimal commas, a stored 1.125 needs another digit, or it would be ambiguous as text.
  const hasCommas = rows.some(({ cells }) => cells.some((cell) => /^\d+,\d+( ?\p{L}+)?$/u.test(cell)));
  const spell = (cell: string): string =>
    hasCommas && storedNumbers?.has(cell) ? cell.replace(/\.\d+/, '$&0') : cell;
  const lines = rows.map(({ line, cells, indents }, index) => {
    const padded = Array.from(
      { length: width },
      (_, at) => ' '.repeat(indents?.[at] ?? 0) + spell(cells[at] ?? ''),
    );
    return '\n'.repeat(line - (rows[index - 1]?.line ?? 0) - 1) + writeCsv([padded]);
  });
  return lines.join('') + writeRemarks(grid, diagnostics);
}
