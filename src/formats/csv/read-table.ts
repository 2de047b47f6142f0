import type { PlanDraft } from '../../plan/draft.js';
import { quoted } from '../refuse.js';
import { type Asked, parseColumns } from '../tasks/asked-columns.js';
import { headerScore } from '../tasks/find-header.js';
import { readTaskList } from '../tasks/read.js';
import { isOwnHeader } from './header.js';
import { readOwnTable } from './read.js';
import { Remarks } from './remarks.js';
import { type Grid, HEADER_ROWS } from './rows.js';
import { readTable } from './table.js';

export interface TableOptions {
  readonly file?: string;
  readonly columns?: string;
  readonly sheet?: string;
  readonly resources?: 'use' | 'ignore';
}

/** How much these cells look like the header of either kind of table. */
export const scoreOf = (cells: readonly string[], asked: readonly Asked[] = []): number =>
  isOwnHeader(cells) ? Infinity : headerScore(cells, asked);

/** The score of the best header among a text's first lines, leaving out those that may be YAML. */
export function bestHeaderScore(head: string): number {
  const lines = head.split('\n', HEADER_ROWS).filter((line) => !/^\s*[-#]|[{:]/.test(line));
  return Math.max(
    0,
    ...lines.map((line) =>
      scoreOf(
        line
          .replaceAll('"', '')
          .split(/[,;\t|]/)
          .map((cell) => cell.trim()),
      ),
    ),
  );
}

export function readGridText(text: string, options: TableOptions): PlanDraft {
  const asked = parseColumns(options.columns);
  return readGrid(
    readTable(text, options.file, (cells) => scoreOf(cells, asked)),
    options,
  );
}

/** Reads a table in our own form, or else as a task list. */
export function readGrid(grid: Grid, { file, columns, resources }: TableOptions): PlanDraft {
  const asked = parseColumns(columns);
  const remarks = new Remarks(file);
  if (grid.sheet !== undefined) remarks.note(`sheet ${quoted(grid.sheet)}`);
  const ownAt = grid.rows.slice(0, HEADER_ROWS).findIndex(({ cells }) => isOwnHeader(cells));
  const draft =
    ownAt >= 0
      ? readOwnTable(grid, ownAt, asked, remarks)
      : readTaskList(grid, asked, resources === 'use', remarks);
  return { ...draft, notes: remarks.notes, warnings: remarks.warnings };
}
