import type { PlanDraft } from '../../plan/draft.js';
import { atPlace } from '../../plan/input-error.js';
import { suggestion } from '../../plan/suggest.js';
import { readNative } from '../native/read.js';
import { isTimeUnit } from '../numbers.js';
import { quoted, refuse } from '../refuse.js';
import { addEntry, type Tree } from '../tree/tree.js';
import { COLUMNS, PARAMETER_COLUMNS, SETTINGS } from './columns.js';
import { pointMaker, type WithPoint } from './decimal-mark.js';
import { readTable, type Row } from './table.js';

const TIME_COLUMNS = ['min', 'max', 'mode', 'mean', 'sd', 'shift', 'samples'];
const NUMBER_COLUMNS = [...TIME_COLUMNS, 'mu', 'sigma', 'cost'];
const REMARK_COLUMN = /^(notes?|comments?|remarks?|description)$/;
const SYNONYMS = new Map(
  Object.entries({ minimum: 'min', maximum: 'max', activity: 'name', constraint: 'name' }),
);

interface Column {
  readonly key: string;
  /** From a heading such as `max (s)`. */
  readonly unit?: string;
}

/** Reads a table with a constraint or an activity in each row, by way of the YAML schema. */
export function readCsv(text: string, file: string | undefined): PlanDraft {
  const table = readTable(text);
  const headerAt = table.rows.findIndex(isHeader);
  if (headerAt < 0) {
    refuse('it holds no plan: a table needs a header row such as name,from,to,min,max,contingent');
  }
  const header = table.rows[headerAt];
  const warnings: string[] = [];
  const warn = (text: string, line: number): void => void warnings.push(atPlace({ file, line }, text));
  const columns = readHeader(header, warn);
  const body = table.rows.slice(headerAt + 1);
  const numbers = (): string[] =>
    body.flatMap(({ cells }) => cells.filter((_, index) => NUMBER_COLUMNS.includes(columns[index]?.key)));
  const withPoint = pointMaker(numbers, table.delimiter);
  const plan = readSettings(table.rows.slice(0, headerAt), withPoint, warn);
  const unit = columns.find((column) => column.unit)?.unit;
  if (unit && !plan.has('unit')) plan.set('unit', { line: header.line, value: unit });

  const activities: Tree[] = [];
  const constraints: Tree[] = [];
  const headerText = header.cells.join('\n');
  for (const row of body) {
    const { cells, line } = row;
    const isRemark = cells.length === 1 && cells[0][0] === '#';
    if (isRemark || (cells[0] === header.cells[0] && cells.join('\n') === headerText)) continue;
    const value = readRow(row, columns, withPoint, table.delimiter);
    if (value.has('from') || value.has('to')) constraints.push({ line, value });
    else if (value.size === 1 && value.has('name')) warn('this row has only a name, and is skipped', line);
    else if (value.size > 0) activities.push({ line, value });
  }
  plan.set('activities', { line: header.line, value: activities });
  plan.set('constraints', { line: header.line, value: constraints });
  return { ...readNative({ line: 1, value: plan }), warnings };
}

function columnOf(heading: string): Column {
  const [, word = heading, unit] = /^(\w+) ?[([](\p{L}+)[)\]]$/u.exec(heading) ?? [];
  const lower = word.toLowerCase().replace(/[?:.]$/, '');
  return { key: SYNONYMS.get(lower) ?? lower, unit };
}

function isHeader({ cells }: Row): boolean {
  const keys = cells.map((cell) => columnOf(cell).key);
  const known = new Set(keys.filter((key) => COLUMNS.includes(key)));
  return keys[0] !== 'events' && known.size >= 3;
}

type Warn = (text: string, line: number) => void;

function readHeader({ cells, line }: Row, warn: Warn): Column[] {
  const columns = cells.map(columnOf);
  const keys = columns.map(({ key }) => key);
  const unused = COLUMNS.filter((key) => !keys.includes(key));
  columns.forEach(({ key, unit }, index) => {
    const heading = quoted(cells[index]);
    if (COLUMNS.includes(key)) {
      if (keys.indexOf(key) < index) refuse(`there are two columns called ${heading}`, line);
      if (unit && !(isTimeUnit(unit) && TIME_COLUMNS.includes(key))) {
        refuse(`column ${heading} cannot be in ${quoted(unit)}; times are in ms, s, min, h or d`, line);
      }
    } else if (key !== '' && !REMARK_COLUMN.test(key)) {
      // Ignoring a misspelt bound would change the verdict.
      const hint = suggestion(key, unused, key.length < 6 ? 1 : 2) || startsLike(key, unused);
      if (hint) refuse(`unknown column ${heading}${hint}`, line);
      warn(`column ${heading} is not part of a plan, and is ignored`, line);
    }
  });
  return columns.map((column) => (COLUMNS.includes(column.key) ? column : { key: column.key }));
}

function startsLike(key: string, unused: readonly string[]): string {
  const [word] = key.split(/[\s_(-]/);
  return unused.includes(word) ? suggestion(word, [word]) : '';
}

/** Whatever else is above the header is a title. */
function readSettings(rows: readonly Row[], withPoint: WithPoint, warn: Warn): Map<string, Tree> {
  const settings = new Map<string, Tree>();
  const events: Tree[] = [];
  for (const { cells, line } of rows) {
    const filled = cells.filter((cell) => cell !== '');
    const [label, ...values] = filled.length === 1 ? filled[0].split(/: +(.*)/, 2) : filled;
    const key = label.toLowerCase().replace(/:$/, '');
    if (values.length === 0) continue;
    if (!SETTINGS.includes(key)) {
      const hint = values.length === 1 && suggestion(key, SETTINGS, key.length < 6 ? 1 : 2);
      if (hint || (filled.length > 3 && values.some((value) => /^\d+$/.test(value)))) {
        warn(`this row is above the header, and is ignored${hint || ''}`, line);
      }
    } else if (key === 'events') {
      for (const value of values) events.push({ line, value });
    } else if (values.length > 1) {
      refuse(`"${key}" takes one value, and this row has ${values.length}`, line);
    } else {
      addEntry(settings, key, {
        line,
        value: key === 'resolution' ? withPoint(values[0], line) : values[0],
      });
    }
  }
  return settings.set('events', { line: 1, value: events });
}

function readRow(
  { cells, line }: Row,
  columns: readonly Column[],
  withPoint: WithPoint,
  delimiter: string,
): Map<string, Tree> {
  if (cells.length > columns.length) {
    const hint = delimiter === ',' ? '; put quotes round a cell that holds a comma' : '';
    refuse(`this row has ${cells.length} cells, and the header has ${columns.length}${hint}`, line);
  }
  const entries = new Map<string, Tree>();
  let distribution: Map<string, Tree> | undefined;
  cells.forEach((cell, index) => {
    const { key, unit = '' } = columns[index];
    if (cell === '' || !COLUMNS.includes(key)) return;
    const scalar = (text: string): Tree => {
      if (!NUMBER_COLUMNS.includes(key)) return { line, value: text };
      const number = withPoint(text, line);
      return { line, value: unit && /^[^a-z]*\d$/i.test(number) ? number + unit : number };
    };
    const isList = key === 'after' || key === 'samples';
    const tree = isList ? { line, value: splitList(cell, key).map(scalar) } : scalar(cell);
    if (key === 'distribution') (distribution ??= new Map()).set('type', tree);
    else if (PARAMETER_COLUMNS.includes(key)) (distribution ??= new Map()).set(key, tree);
    else entries.set(key, tree);
  });
  return distribution ? entries.set('distribution', { line, value: distribution }) : entries;
}

/** Names may hold spaces, and numbers may hold decimal commas. */
function splitList(cell: string, key: string): string[] {
  const items = cell.split(key === 'after' ? /[,;\n]/ : /[;\s]|,\s/);
  return items.map((item) => item.trim()).filter((item) => item !== '');
}
