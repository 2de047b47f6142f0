import { InputError, unlessRefused } from '../../base/input-error.js';
import { decodeText } from '../../formats/decode-text.js';
import { Diagnostics } from '../../formats/diagnostics.js';
import { planText } from '../../formats/plan-text.js';
import { Ranges } from '../../formats/ranges.js';
import { registerLayout } from '../../formats/register-layout.js';
import { isProjectFile, isZip, syntaxOf } from '../../formats/syntax.js';
import { readTable } from '../../formats/table/csv.js';
import { findHeader } from '../../formats/table/find-header.js';
import type { GridRow } from '../../formats/table/grid.js';
import { headingOf } from '../../formats/table/headings.js';
import { chooseSheet } from '../../formats/table/xlsx/read.js';
import { sheetText } from '../../formats/table/xlsx/sheet-text.js';
import { sheetsOf } from '../../formats/table/xlsx/workbook.js';
import { type Companion, type Source, withoutEstimates } from '../store/source.js';
import { readProject } from './project/read-project.js';

interface Opened {
  /** Undefined if the user has to choose a sheet first. */
  readonly source?: Source;
  /** A workbook's visible sheets. `sheet` is the one that was read. */
  readonly sheets: readonly string[];
  readonly sheet?: string;
  /** What only the file's bytes could show, such as a guessed encoding or hidden rows. */
  readonly remarks?: readonly string[];
}

/** Converts a file's bytes to text for the editor. A workbook gives one sheet, as CSV. */
export function openFile(file: string, bytes: Uint8Array, wanted?: string): Opened {
  const diagnostics = new Diagnostics(undefined);
  const opened = (source: Source): Omit<Opened, 'sheets'> => ({
    source,
    remarks: [...diagnostics.warnings, ...diagnostics.notes.filter((note) => !note.startsWith('sheet '))],
  });
  if (!isZip(bytes)) return { ...opened({ file, text: decodeText(bytes, file, diagnostics) }), sheets: [] };
  const sheets = sheetsOf(bytes).flatMap(({ name, isHidden }) => (isHidden ? [] : name));
  try {
    const { sheet } = chooseSheet(bytes, { sheet: wanted }, diagnostics);
    const text = planText(bytes, { sheet, file });
    return { ...opened({ file, text }), sheets, sheet };
  } catch (error) {
    if (error instanceof InputError && wanted === undefined && sheets.length > 1) return { sheets };
    throw error;
  }
}

/** The text of a table of ranges or of a risk register, as the command reads it. */
export function companionText(file: string, bytes: Uint8Array, kind: Companion): string {
  return isZip(bytes) ? sheetText(bytes, file, kind === 'risks' ? 'risk' : 'range') : decodeText(bytes, file);
}

function hasDependencies(rows: readonly GridRow[]): boolean {
  return findHeader(rows, [])
    .header.cells.map(headingOf)
    .some(({ meaning, isWeak }) => !isWeak && (meaning === 'after' || meaning === 'before'));
}

/** Whether a file is surely a plan: it is not a table, or it has a column of dependencies on some sheet. */
function isPlan(file: string, bytes: Uint8Array): boolean {
  if (isZip(bytes))
    return sheetsOf(bytes).some((sheet) => !sheet.isHidden && hasDependencies(sheet.read().rows));
  const text = decodeText(bytes, file);
  return isProjectFile(text) || syntaxOf(text) !== 'csv' || hasDependencies(readTable(text).rows);
}

/** Tells whether a dropped file holds risks, or ranges for the open project. */
export function companionKind(file: string, bytes: Uint8Array, project: Source): Companion | undefined {
  if (unlessRefused(() => isPlan(file, bytes)) ?? true) return undefined;
  if (unlessRefused(() => registerLayout(readTable(companionText(file, bytes, 'risks')).rows)))
    return 'risks';
  return unlessRefused(() => {
    const { draft } = readProject(withoutEstimates(project));
    const ranges = new Ranges(companionText(file, bytes, 'ranges'), file, draft);
    return draft.activities?.some((activity) => ranges.rowFor(activity)) ? 'ranges' : undefined;
  });
}
