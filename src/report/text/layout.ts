// The files in this folder turn a result into lines for a terminal. This one has what they share: styles, escaping
// and tables. Any text from a plan must pass through `printable`.
import { eastAsianWidth } from 'get-east-asian-width';
import { counted } from '../../base/words.js';

/** How a terminal marks text. */
export type Style = Record<'bold' | 'dim' | 'green' | 'red' | 'yellow' | 'cyan', (text: string) => string>;

const same = (text: string): string => text;
export const PLAIN: Style = { bold: same, dim: same, green: same, red: same, yellow: same, cyan: same };

/** Shows control and direction characters as escapes, so that a user's text cannot drive the terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** The columns that text takes up, not counting our own colour codes. */
export function displayWidth(text: string): number {
  let width = 0;
  // eslint-disable-next-line no-control-regex
  for (const character of text.replace(/\u001b\[\d+m|\p{Mn}|\p{Cf}/gu, '')) {
    width += eastAsianWidth(character.codePointAt(0)!);
  }
  return width;
}

const WIDEST_COLUMN = 72;

/**
 * Lines of aligned columns. `align` has an `l` or `r` for each column, and `l` is the default. A cell that is too wide
 * for a column, such as the sentence that names a PDDL ordering, ends its line, and its row goes on below.
 */
export function table(rows: readonly (readonly string[])[], align = '', indent = '  '): string[] {
  const isTooWide = (cell: string): boolean =>
    cell.length > WIDEST_COLUMN && displayWidth(cell) > WIDEST_COLUMN;
  const lines = rows.flatMap((row) => {
    const at = row.findIndex((cell, column) => isTooWide(cell) && row.slice(column + 1).some(Boolean));
    return at < 0 ? [row] : [row.slice(0, at + 1), row.map((cell, column) => (column > at ? cell : ''))];
  });
  const widths: number[] = [];
  for (const line of lines) {
    line.forEach((cell, column) => {
      widths[column] = Math.max(widths[column] ?? 0, isTooWide(cell) ? 0 : displayWidth(cell));
    });
  }
  const pad = (cell: string, column: number): string => {
    const room = ' '.repeat(Math.max(0, widths[column] - displayWidth(cell)));
    return align[column] === 'r' ? room + cell : cell + room;
  };
  return lines.map((line) => (indent + line.map(pad).join('  ')).trimEnd());
}

/** Gives each sentence of some notes a line of its own. */
export function noteLines(notes: readonly string[] = []): string[] {
  return notes.flatMap((note) => printable(note).split(/(?<=\.) (?=[A-Z"])/));
}

/** The blocks that are not empty, with a blank line between each two. */
export function paragraphs(blocks: readonly string[][]): string[] {
  return blocks.filter((block) => block.length > 0).flatMap((block, at) => (at ? ['', ...block] : block));
}

export function leftOut(count: number, indent: string, style: Style): string[] {
  return count > 0 ? [style.dim(`${indent}and ${counted(count, 'other')}, which --json lists`)] : [];
}
