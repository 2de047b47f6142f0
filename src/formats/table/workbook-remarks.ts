// Keeps what only a workbook can show when one of its sheets is turned into CSV text, as the playground does.
// Each remark is a comment row after the last row of the table. So every row stays on the line of its number.

import type { Diagnostics } from '../diagnostics.js';
import { writeCsv } from './csv.js';
import type { Grid } from './grid.js';

const REMARK = /^# Workbook (sheet|unit|note|warning): (?:line (\d+): )?(.*)$/s;

/** The comment rows for a sheet. `diagnostics` holds what its reader found, and must name no file. */
export function writeRemarks({ sheet, unit }: Grid, { notes, warnings }: Diagnostics): string {
  const remarks = { sheet: [sheet], unit: [unit], note: notes, warning: warnings };
  return writeCsv(
    Object.entries(remarks).flatMap(([kind, texts]) =>
      texts.flatMap((text) => (text === undefined ? [] : [[`# Workbook ${kind}: ${text}`]])),
    ),
  );
}

/** Takes those rows off a table, and gives the grid and the diagnostics that the workbook itself gave. */
export function readRemarks(grid: Grid, diagnostics?: Diagnostics): Grid {
  const end = grid.rows.findLastIndex(({ cells }) => cells.length > 1 || !REMARK.test(cells[0])) + 1;
  const found: { sheet?: string; unit?: string } = {};
  for (const { cells } of grid.rows.slice(end)) {
    const [, kind, line, text] = REMARK.exec(cells[0])!;
    if (kind === 'sheet' || kind === 'unit') found[kind] = text;
    else if (kind === 'note') diagnostics?.note(text);
    else diagnostics?.warn(text, Number(line) || undefined);
  }
  return { ...grid, ...found, rows: grid.rows.slice(0, end) };
}
