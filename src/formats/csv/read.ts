import type { ActivityDraft, ConstraintDraft, PlanDraft } from '../../plan/draft.js';
import { atPlace } from '../../plan/input-error.js';
import { counted } from '../../plan/words.js';
import { readActivity, readConstraint, readNative } from '../native/read.js';
import { timesOf } from '../native/times.js';
import { quoted, refuse, ValueCount } from '../refuse.js';
import type { Tree } from '../tree/tree.js';
import { NUMBER_COLUMNS, PARAMETER_COLUMNS, PLAN_COLUMNS } from './columns.js';
import { pointMaker, type WithPoint } from './decimal-mark.js';
import { type Column, isHeader, readHeader, type Warn } from './header.js';
import { Settings } from './settings.js';
import { readTable, type Row } from './table.js';

const MOST_WARNINGS = 20;

interface Layout {
  readonly columns: readonly (Column | undefined)[];
  readonly withPoint: WithPoint;
}

/** Reads a table with a constraint or an activity in each row, by way of the YAML schema. */
export function readCsv(text: string, file: string | undefined): PlanDraft {
  const { rows, delimiter } = readTable(text, file, isHeader);
  const headerAt = rows.findIndex(({ cells }) => isHeader(cells));
  if (headerAt < 0) {
    refuse('it holds no plan: a table needs a header row such as name,from,to,min,max,contingent');
  }
  const header = rows[headerAt];
  const warnings: string[] = [];
  const warn: Warn = (text, line) => void warnings.push(atPlace({ file, line }, text));
  const columns = readHeader(header, warn);
  const body = rows.slice(headerAt + 1).filter((row) => !isRemark(row) && !repeats(row, header));
  checkShape(body, header, delimiter, warn);
  const numbers = (): string[] =>
    body.flatMap(({ cells }) => cells.filter((_, at) => NUMBER_COLUMNS.includes(columns[at]?.key ?? '')));
  const layout = { columns, withPoint: pointMaker(numbers, delimiter) };

  const plan = readNative(readSettings(rows.slice(0, headerAt), body, layout, warn));
  const listed = new ValueCount();
  const time = timesOf(plan);
  const activities: ActivityDraft[] = [];
  const constraints: ConstraintDraft[] = [];
  for (const row of body) {
    const { line } = row;
    const value = readRow(row, layout, listed);
    if (value.has('from') || value.has('to'))
      constraints.push(readConstraint({ line, value }, time, plan.origin));
    else if (value.size === 1 && value.has('name')) warn('this row has only a name, and is skipped', line);
    else if (row === body.at(-1) && isTotal(value)) warn('this row is a total, and is skipped', line);
    else if (value.size > 0) activities.push(readActivity({ line, value }, time));
  }
  const unshown = warnings.splice(MOST_WARNINGS).length;
  if (unshown > 0) warnings.push(atPlace({ file }, `and ${counted(unshown, 'more warning')}`));
  return { ...plan, activities, constraints, warnings };
}

const isRemark = ({ cells }: Row): boolean => cells.length === 1 && cells[0][0] === '#';

const isTotal = (entries: Map<string, Tree>): boolean => {
  const name = entries.get('name')?.value;
  return typeof name === 'string' && /^((grand )?totals?|sum):?$/i.test(name);
};

const repeats = ({ cells }: Row, header: Row): boolean =>
  cells.length === header.cells.length && cells.every((cell, index) => cell === header.cells[index]);

/** Every cell needs a heading, but for a first column that numbers the rows. */
function checkShape(body: readonly Row[], { cells: headings }: Row, delimiter: string, warn: Warn): void {
  const warned = new Set([0]);
  for (const { cells, line } of body) {
    if (cells.length > headings.length) {
      const hint = delimiter === ',' ? '; put quotes round a cell that holds a comma' : '';
      refuse(`this row has ${cells.length} cells, and the header has ${headings.length}${hint}`, line);
    }
    cells.forEach((cell, index) => {
      if (cell === '' || headings[index] !== '' || warned.has(index)) return;
      warned.add(index);
      warn(`${quoted(cell)} is in a column with no heading, which is ignored`, line);
    });
  }
}

function readSettings(above: readonly Row[], body: readonly Row[], layout: Layout, warn: Warn): Tree {
  const { columns, withPoint } = layout;
  const settings = new Settings(withPoint);
  for (const row of above) settings.addRowAboveHeader(row, warn);
  columns.forEach((column, index) => {
    if (!column || !PLAN_COLUMNS.includes(column.key)) return;
    for (const { cells, line } of body) {
      if (!cells[index]) continue;
      settings.add(
        column.key,
        column.unit ? scalarOf(cells[index], column, line, withPoint) : cells[index],
        line,
      );
    }
  });
  return settings.tree(columns.find((column) => column?.unit)?.unit);
}

function readRow(
  { cells, line }: Row,
  { columns, withPoint }: Layout,
  listed: ValueCount,
): Map<string, Tree> {
  const entries = new Map<string, Tree>();
  let distribution: Map<string, Tree> | undefined;
  cells.forEach((cell, index) => {
    const column = columns[index];
    if (cell === '' || !column || PLAN_COLUMNS.includes(column.key)) return;
    const { key } = column;
    const scalar = (text: string): Tree => ({ line, value: scalarOf(text, column, line, withPoint) });
    const isList = key === 'after' || key === 'samples';
    const tree = isList ? { line, value: splitList(cell, key, line, listed).map(scalar) } : scalar(cell);
    if (key === 'distribution') (distribution ??= new Map()).set('type', tree);
    else if (PARAMETER_COLUMNS.includes(key)) (distribution ??= new Map()).set(key, tree);
    else entries.set(key, tree);
  });
  return distribution ? entries.set('distribution', { line, value: distribution }) : entries;
}

/** A cell as the YAML schema would have it. */
function scalarOf(cell: string, { key, unit }: Column, line: number, withPoint: WithPoint): string {
  if (!NUMBER_COLUMNS.includes(key)) return cell;
  const number = withPoint(cell, line);
  return unit && /^[+−–-]?[\d.]+(e[+-]?\d+)?$/i.test(number) ? number + unit : number;
}

/** Names may hold spaces, and numbers may hold decimal commas. */
function splitList(cell: string, key: string, line: number, values: ValueCount): string[] {
  const items: string[] = [];
  for (const [item] of cell.matchAll(key === 'after' ? /[^,;\s][^,;\n]*/g : /[^;\s]+/g)) {
    values.add(1, line);
    items.push(key === 'after' ? item.trim() : item.replace(/,$/, ''));
  }
  return items;
}
