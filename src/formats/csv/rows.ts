import type { ValueCount } from '../refuse.js';

/** Titles and legends take no more rows than this. */
export const HEADER_ROWS = 100;
/** Even an empty cell takes some memory. */
const CELLS_PER_VALUE = 8;

export interface Row {
  readonly line: number;
  /** Trimmed, with no empty ones at the end. */
  readonly cells: readonly string[];
  /** The spaces before each cell's text, where there were any. */
  readonly indents?: Readonly<Record<number, number>>;
  /** How many cells its line of text had, empty ones included. */
  readonly width?: number;
}

/** The rows of a text file or a worksheet that are not blank. */
export interface Grid {
  readonly rows: readonly Row[];
  readonly delimiter: string;
  readonly sheet?: string;
}

/** Gathers rows cell by cell, within the limit on values. */
export class RowMaker {
  readonly rows: Row[] = [];
  private cells: string[] = [];
  private indents: Record<number, number> | undefined;

  constructor(private readonly values: ValueCount) {}

  set(column: number, text: string, line: number, indent: number): void {
    const cell = text.trim();
    if (cell === '') return;
    this.values.add(1, line);
    while (this.cells.length < column) this.cells.push('');
    this.cells[column] = cell;
    const spaces = indent + text.indexOf(cell[0]);
    if (spaces > 1) (this.indents ??= {})[column] = spaces;
  }

  endRow(line: number, width?: number): void {
    const { cells, indents, values } = this;
    if (cells.length === 0) return;
    values.addCollection(1, line);
    values.add(cells.length / CELLS_PER_VALUE + (indents ? cells.length : 0), line);
    this.rows.push({ line, cells: cells.slice(), indents, width });
    [this.cells, this.indents] = [[], undefined];
  }
}

/** Without comments, and without the header where it is repeated. */
export function bodyOf(rows: readonly Row[], { cells: headings }: Row): Row[] {
  return rows.filter(({ cells }) => {
    const isComment = cells.length === 1 && cells[0][0] === '#';
    return (
      !isComment && !(cells.length === headings.length && cells.every((cell, at) => cell === headings[at]))
    );
  });
}
