// Reads a plan from a table, which may be CSV, TSV or a sheet of a workbook.
//
// Input: a `Grid` of text cells. Output: a `PlanDraft`, with one note that says how the table was read.
// The header decides between two readers. `own/` reads our schema laid out in rows, and `task-list/` reads a planner's
// list of tasks. The other files in this folder serve both readers, and import neither.

import { atPlace } from '../../base/input-error.js';
import { counted } from '../../base/words.js';
import type { PlanDraft } from '../../plan/draft.js';
import { Diagnostics } from '../diagnostics.js';
import type { ParseOptions, PlanFile } from '../readers.js';
import type { Grid } from './grid.js';
import { parseColumnRequests } from './headings.js';
import { ownHeaderAt } from './own-columns.js';
import { readOwnTable } from './own/read.js';
import { readTaskList } from './task-list/read.js';
import { readRemarks } from './workbook-remarks.js';

const MOST_WARNINGS = 20;

export function readCsvPlan(file: PlanFile): PlanDraft {
  const diagnostics = new Diagnostics(file.options.file);
  return readGrid(readRemarks(file.grid(), diagnostics), file.options, diagnostics);
}

/** Reads a table in our own form, or else as a task list. Its notes are joined into one line. */
export function readGrid(
  cells: Grid,
  { file, columns, resources, start, calendar }: ParseOptions,
  diagnostics: Diagnostics,
): PlanDraft {
  const grid = { ...cells, dates: { start, calendar } };
  const requests = parseColumnRequests(columns);
  const draft =
    ownHeaderAt(grid) >= 0
      ? readOwnTable(grid, requests, diagnostics)
      : readTaskList(grid, requests, resources === 'use', diagnostics);
  const { notes, warnings } = diagnostics;
  const unshown = warnings.splice(MOST_WARNINGS).length;
  if (unshown > 0) warnings.push(atPlace({ file }, `and ${counted(unshown, 'more warning')}`));
  return { ...draft, notes: notes.length > 0 ? [atPlace({ file }, notes.join('; '))] : undefined, warnings };
}
