// Edits the two tables that go with a project: its ranges and its risk register. Each is kept as the text of the file
// that the command takes, so that the page and the command read exactly the same.

import { unlessRefused } from '../../base/input-error.js';
import { registerLayout } from '../../formats/register-layout.js';
import { readTable, writeCsv } from '../../formats/table/csv.js';

type Rows = readonly (readonly string[])[];

export const ESTIMATES = ['Optimistic', 'Most likely', 'Pessimistic'];
const RANGES_HEADER = writeCsv([['ID or name', ...ESTIMATES]]);
const REGISTER_HEADINGS = ['Risk', 'Probability', 'Activities', 'Min', 'Most likely', 'Max'];

/** Gives a bare number the unit that the table shows, and a decimal point. Anything else is kept as it was typed. */
function withUnit(typed: string, unit: string): string {
  const text = typed.trim();
  return /^(\d+(\.\d*|,\d\d?)?|\.\d+)$/.test(text) ? text.replace(',', '.') + unit : text;
}

/** A row whose key holds `*` covers a group of tasks. */
export const isGroup = ([key]: readonly string[]): boolean => key.includes('*');

/** The rows of a table of ranges that the page wrote. Undefined for a table in another layout. */
export function ownRangeRows(text = RANGES_HEADER): Rows | undefined {
  if (!`${text}\n`.startsWith(RANGES_HEADER)) return undefined;
  return unlessRefused(() => {
    return readTable(`sep=,\n${text}`)
      .rows.slice(1)
      .map(({ cells }) => Array.from({ length: ESTIMATES.length + 1 }, (_, at) => cells[at] ?? ''));
  });
}

/** Writes a table of ranges. A table with no estimate is no table, so it gives an empty string. */
export function rangesText(rows: Rows): string {
  return rows.some((row) => row.slice(1).some(Boolean)) ? RANGES_HEADER + writeCsv(rows) : '';
}

/** The index of the row that decides a task's range by its own key, or -1. A later row wins. */
const rowOf = (rows: Rows, key: string): number => rows.findLastIndex(([first]) => first === key);

/**
 * Sets one estimate of a task. `inherited` holds the three that it has without a row, which fill in the others. The
 * row goes last, so that it wins over every group. An emptied estimate is inherited again, and a row with nothing else is removed.
 */
export function withEstimate(
  rows: Rows,
  { key, inherited }: { key: string; inherited: readonly string[] },
  at: number,
  typed: string,
  unit: string,
): Rows {
  const others = rows.filter(([first]) => first !== key);
  const before = rows[rowOf(rows, key)]?.slice(1) ?? inherited;
  const estimates = before.with(at, withUnit(typed, unit) || inherited[at]);
  const isCleared = typed.trim() === '' && estimates.join() === inherited.join();
  return isCleared ? others : [...others, [key, ...estimates]];
}

/** Adds a row after the other groups. It goes before the rows for single tasks, so that they still win. */
export function withGroup(rows: Rows, pattern: string): Rows {
  return rows.toSpliced(rows.findLastIndex(isGroup) + 1, 0, [pattern, '90%', '100%', '130%']);
}

export function withRangeCell(rows: Rows, row: number, column: number, typed: string, unit: string): Rows {
  const pattern = typed.includes('*') ? typed : `*${typed.trim()}*`;
  return rows.with(row, rows[row].with(column, column === 0 ? pattern : withUnit(typed, unit)));
}

/** Which columns of a register the page shows. */
interface RegisterColumns {
  readonly headings: readonly string[];
  /** The index of the first row of risks. */
  readonly first: number;
  readonly name: number;
  readonly chance: number;
  readonly to: number;
  /** The columns of the impact, and those that say how to read it. */
  readonly impacts: readonly number[];
  /** Those of `impacts` in which a bare number has no unit. */
  readonly unitless: readonly number[];
}

const OWN_COLUMNS: RegisterColumns = {
  headings: REGISTER_HEADINGS,
  first: 1,
  name: 0,
  chance: 1,
  to: 2,
  impacts: [3, 4, 5],
  unitless: [3, 4, 5],
};

/** A risk register, edited in its own layout, so that columns such as owners and costs are saved with it. */
export class Register {
  private constructor(
    private readonly rows: Rows,
    private readonly delimiter: string,
    readonly columns: RegisterColumns,
  ) {}

  /** Undefined if the text is no register. While a cell is half typed, the columns of `before` are kept. */
  static read(text: string | undefined, before?: Register): Register | undefined {
    if (text === undefined) return new Register([REGISTER_HEADINGS], ',', OWN_COLUMNS);
    if (before?.text.trimEnd() === text) return before;
    return unlessRefused(() => {
      const { rows, delimiter = ',' } = readTable(text);
      const cells = rows.map((row) => Array.from(row.cells, (cell = '') => cell));
      if (cells[0]?.join() === REGISTER_HEADINGS.join()) return new Register(cells, delimiter, OWN_COLUMNS);
      const { header, body, names, chance, to, impacts, kind, unit, status } = registerLayout(rows);
      const bare = impacts.filter(
        (impact) => !impact.isFactor && !impact.unit && (kind ?? unit) === undefined,
      );
      return new Register(cells, delimiter, {
        headings: header.cells,
        first: rows.findIndex(({ line }) => line === body[0].line),
        name: names[0],
        chance,
        to,
        impacts: [...impacts.flatMap(({ columns }) => columns), unit, kind, status].flatMap((at) => at ?? []),
        unitless: bare.flatMap(({ columns }) => columns),
      });
    });
  }

  get risks(): Rows {
    return this.rows.slice(this.columns.first);
  }

  /** An empty string if it has no risks. */
  get text(): string {
    if (this.risks.length === 0) return '';
    const quote = (cell: string): string => writeCsv([[cell]]).slice(0, -1);
    return this.rows.map((row) => `${row.map(quote).join(this.delimiter)}\n`).join('');
  }

  withCell(risk: number, column: number, typed: string, unit: string): Register {
    const { chance, unitless } = this.columns;
    // A chance under 1 is a fraction, as in a file.
    const isPercentage = column === chance && parseFloat(typed) >= 1;
    const cell = isPercentage
      ? withUnit(typed, '%')
      : unitless.includes(column)
        ? withUnit(typed, unit)
        : typed;
    const width = Math.max(column + 1, this.risks[risk].length);
    const row = Array.from({ length: width }, (_, at) =>
      at === column ? cell : (this.risks[risk][at] ?? ''),
    );
    return this.withRisks(this.risks.with(risk, row));
  }

  /** Adds a risk with no impact yet, which changes no figure. */
  withRisk(activities: string): Register {
    const { headings, name, chance, to } = this.columns;
    const names = new Set(this.risks.map((row) => row[name]));
    let number = this.risks.length + 1;
    while (names.has(`Risk ${number}`)) number++;
    const given = { [name]: `Risk ${number}`, [chance]: '20%', [to]: activities };
    return this.withRisks([...this.risks, headings.map((_, at) => given[at] ?? '')]);
  }

  without(risk: number): Register {
    return this.withRisks(this.risks.toSpliced(risk, 1));
  }

  private withRisks(risks: Rows): Register {
    return new Register([...this.rows.slice(0, this.columns.first), ...risks], this.delimiter, this.columns);
  }
}
