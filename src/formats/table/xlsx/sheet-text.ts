import { checkFileSize } from '../../decode-text.js';
import { inFile, refuse } from '../../refuse.js';
import { sheetsOf } from './workbook.js';

/**
 * One sheet of a workbook as CSV text, with each row on the line of its number. It is the first sheet whose name
 * matches `wanted`, or else the first of all.
 */
export function sheetText(bytes: Uint8Array, file: string, wanted: RegExp): string {
  return inFile(file, () => {
    checkFileSize(bytes);
    const sheets = sheetsOf(bytes);
    const sheet = sheets.find(({ name }) => wanted.test(name)) ?? sheets[0] ?? refuse('it has no sheets');
    const lines: string[] = [];
    const quote = (cell: string): string => `"${cell.replaceAll('"', '""').replace(/\s*\n\s*/g, '; ')}"`;
    for (const { cells, line } of sheet.read().rows)
      lines[line - 1] = Array.from(cells, (cell = '') => quote(cell)).join(',');
    return lines.join('\n');
  });
}
