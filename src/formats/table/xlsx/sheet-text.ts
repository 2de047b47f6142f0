import { unlessRefused } from '../../../base/input-error.js';
import { checkFileSize } from '../../decode-text.js';
import { inFile, refuse } from '../../refuse.js';
import { registerLayout } from '../../register-layout.js';
import type { GridRow } from '../grid.js';
import { sheetsOf } from './workbook.js';

/**
 * One sheet of a workbook as CSV text, with each row on the line of its number. Sheets that are named after the
 * `wanted` table come first. For risks it is the first that is laid out as a register, since a "Risk matrix" is not.
 */
export function sheetText(bytes: Uint8Array, file: string, wanted: 'risk' | 'range'): string {
  return inFile(file, () => {
    checkFileSize(bytes);
    const rank = ({ name }: { name: string }): number => (name.toLowerCase().includes(wanted) ? 0 : 1);
    const sheets = sheetsOf(bytes).toSorted((a, b) => rank(a) - rank(b));
    const sheet =
      sheets.find((each) => wanted === 'range' || isRegister(each.read().rows)) ??
      sheets[0] ??
      refuse('it has no sheets');
    const lines: string[] = [];
    const quote = (cell: string): string => `"${cell.replaceAll('"', '""').replace(/\s*\n\s*/g, '; ')}"`;
    for (const { cells, line } of sheet.read().rows)
      lines[line - 1] = Array.from(cells, (cell = '') => quote(cell)).join(',');
    return lines.join('\n');
  });
}

function isRegister(rows: readonly GridRow[]): boolean {
  return unlessRefused(() => registerLayout(rows)) !== undefined;
}
