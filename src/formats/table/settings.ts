// Reads what a table says about the whole plan, such as its unit, calendar and deadline.

import { InputError } from '../../base/input-error.js';
import { suggestion } from '../../base/suggest.js';
import { WEEKDAYS } from '../../plan/dates/calendar.js';
import { dateSettler, dateText, isAmbiguousDate, parseLocalTime } from '../../plan/dates/local-time.js';
import type { ExactDates, PlanDraft } from '../../plan/draft.js';
import type { Diagnostics } from '../diagnostics.js';
import { type GivenDates, withGivenDates } from '../given-dates.js';
import { readExactDates, readNative } from '../native/read.js';
import { withDatesSettled } from '../native/settle-dates.js';
import { isTimeUnit, whyNoDate } from '../numbers.js';
import { quoted, refuse } from '../refuse.js';
import { Fields, type Tree } from '../tree/tree.js';
import { parseYaml } from '../tree/yaml.js';
import { unitOf } from './cells.js';
import type { FixDecimal, Grid, GridRow } from './grid.js';
import { holdsRiskKeys, PLAN_COLUMNS, YAML_COLUMNS } from './own-columns.js';

/** The settings that may stand above a task list. There, "Name" and "Version" describe the document, not the plan. */
export const TASK_LIST_LABELS = ['plan', 'unit', 'start', 'deadline', 'latency', ...YAML_COLUMNS];
const LABELS = ['name', 'latency', ...PLAN_COLUMNS];

const CLASH_HINTS: Readonly<Record<string, string>> = {
  unit: '; give a number its own unit as in 90s',
  deadline: "; for one event's, add a constraint",
};

/** Labels that could change the answer, so that ignoring one needs a warning. */
const SIGNIFICANT = /\b(deadline|due|holidays?|calendars?|units?|work(ing)? ?(days|week|hours))\b/i;

const DAYS = new RegExp(`^(${WEEKDAYS.join('|')})\\w* ?[-–] ?(${WEEKDAYS.join('|')})\\w*$`, 'i');

/** The days of a range such as `mon-fri`. */
export function daysIn(cell: string): string[] | undefined {
  const [, first, last] = DAYS.exec(cell.toLowerCase()) ?? [];
  const days = [...WEEKDAYS, ...WEEKDAYS].slice(WEEKDAYS.indexOf(first));
  return first ? days.slice(0, days.indexOf(last) + 1) : undefined;
}

/**
 * Whether the cell is a value for this setting. People also write `Resources: Ann` or `Progress: 40%`, which are
 * not.
 */
export function isSetting(label: string, cell: string): boolean {
  if (label === 'start') return parseLocalTime(cell) !== undefined || isAmbiguousDate(cell);
  if (label === 'risks') return holdsRiskKeys(label, cell);
  return !YAML_COLUMNS.includes(label) || /:\s/.test(cell) || (label === 'calendar' && DAYS.test(cell));
}

/** The years 2000 to 2069, as a spreadsheet counts days, and its number for the first day of 1970. */
const SERIAL = { first: 36_526, last: 62_093, epoch: 25_569 };

/** Whether a unit is so long that tens of thousands of it are no likely deadline. */
export const countsDays = (unit: string | undefined): boolean => /^[hdw]$/.test(unitOf(unit ?? '') ?? '');

/** Refuses a number such as 46087, which is how a spreadsheet shows a date that has lost its format. */
export function checkSerialDate(cell: string, what: string, line: number, unit?: string): void {
  const serial = /^\d{5}([.,]\d+)?$/.test(cell) ? parseInt(cell) : 0;
  if (serial < SERIAL.first || serial > SERIAL.last) return;
  const date = dateText(serial - SERIAL.epoch);
  const otherwise = unit ? `If it is a length of time, write ${cell}${unit}` : '';
  refuse(
    `${what} is ${cell}; is that a spreadsheet's number for the date ${date}? If so, write ${date}. ${otherwise}`.replace(
      /\. $/,
      '',
    ),
    line,
  );
}

/** Gathers what a table says of the whole plan, in its columns or above its header. */
export class PlanSettings {
  private readonly entries = new Map<string, Tree>();
  private readonly cells = new Map<string, string>();

  private readonly given: GivenDates;
  private bareDeadline?: { cell: string; line: number };
  /** Rewrites a date as in 2026-04-03, with its day and month in the order that the table's other dates show. */
  readonly settleDate: (text: string) => string;

  constructor(
    readonly fixDecimal: FixDecimal,
    private readonly diagnostics: Diagnostics,
    { rows, dates = {} }: Pick<Grid, 'rows' | 'dates'>,
    lengthColumns: readonly number[],
  ) {
    this.given = dates;
    // Among the durations, `10/15/20` is three estimates.
    const isEstimate = (cell: string, at: number): boolean =>
      lengthColumns.includes(at) && !/\d{4}/.test(cell);
    this.settleDate = dateSettler(() => [
      String(dates.start),
      ...rows.flatMap(({ cells }) =>
        cells.filter((cell, at) => !isEstimate(cell, at)).map((cell) => cell.replace(/^\D*: +/, '')),
      ),
    ]);
  }

  get unit(): string | undefined {
    return this.cells.get('unit');
  }

  /** The days of the plan's calendar, if the table has given them so far. */
  get workingDays(): string[] | undefined {
    const calendar = this.entries.get('calendar')?.value;
    const days = calendar instanceof Map ? calendar.get('days')?.value : undefined;
    return Array.isArray(days)
      ? [...new Set(days.map(({ value }) => value).filter((day) => typeof day === 'string'))]
      : undefined;
  }

  has(key: string): boolean {
    return this.entries.has(key) || this.given[key as keyof GivenDates] !== undefined;
  }

  /** Whether a resource has a capacity, or a calendar a definition. */
  defines(key: 'resources' | 'calendars', name: string): boolean {
    const named = this.entries.get(key)?.value;
    return named instanceof Map && named.has(name);
  }

  add(label: string, cell: string, line: number): void {
    const key = label === 'plan' ? 'name' : label;
    const first = this.entries.get(key);
    const tree = this.treeOf(key, this.withDates(key, cell), line);
    if (!first) {
      this.entries.set(key, tree);
      this.cells.set(key, cell);
    } else if (key === 'events' || YAML_COLUMNS.includes(key)) merge(first, tree, key);
    else if (first.value !== tree.value && this.cells.get(key) !== cell) {
      const hint = CLASH_HINTS[key] ?? '';
      const clash = `${quoted(cell)} here and ${quoted(this.cells.get(key)!)} on line ${first.line}`;
      refuse(`a plan has one ${key}, but it is ${clash}${hint}`, line);
    }
  }

  /** Reads a setting such as `unit,min` or `Unit: min`. Any other row is taken for a title. */
  addRowAboveHeader({ cells, line }: GridRow, labels = LABELS): void {
    const filled = cells.filter((cell) => cell !== '');
    const [first, ...rest] = filled.length === 1 ? filled[0].split(/: +(.*)/, 2) : filled;
    let values = rest;
    const label = first.toLowerCase().replace(/^project | date:?$|:$/g, '');
    if (values.length === 0) return;
    if (label === 'start' || label === 'deadline' || label === 'holidays') {
      values = rejoinDates(values).map(this.settleDate);
      if (label !== 'deadline' && this.given.start === undefined)
        checkSerialDate(values[0], `the ${label}`, line);
    }
    if (label === 'holidays' && values.every((value) => isSetting('start', value)))
      return this.add('calendar', `holidays: [${values.join(', ')}]`, line);
    const isLabel = labels.includes(label);
    // A row such as "Start date: 03/04/2026" may only be part of a title, so it is no reason to refuse the table.
    if (isLabel && isSetting(label, values[0]) && !(label === 'start' && isAmbiguousDate(values[0]))) {
      if (label === 'deadline' && values.length === 1) this.bareDeadline = { cell: values[0], line };
      // An unquoted value with commas was split into several cells, so join them again.
      const isOne = label === 'latency' || YAML_COLUMNS.includes(label);
      const own = label === 'deadline' && unitOf(values[1] ?? '') ? `${values[0]} ${values[1]}` : values[0];
      const given = isOne ? [values.join(', ')] : label === 'events' ? values : [own];
      const other =
        given[0] === own && label !== 'events' && values.slice(1).find((cell) => SIGNIFICANT.test(cell));
      if (other) this.diagnostics.warn(`${quoted(other)} is ignored; give it a row of its own`, line);
      return given.forEach((value) => this.add(label, value, line));
    }
    let hint = values.length === 1 && !isLabel ? nearMiss(label, labels) : '';
    if (label === 'start')
      hint = isAmbiguousDate(values[0])
        ? `: the start is ${quoted(values[0])}, ${whyNoDate(values[0])}`
        : '; write the date as in 2026-03-02';
    const looksLikeData = filled.length > 3 && values.some((value) => /^\d+$/.test(value));
    if (hint || isLabel || looksLikeData || SIGNIFICANT.test(label))
      this.diagnostics.warn(`this row is above the header, and is ignored${hint}`, line);
  }

  /** Makes a draft that holds only the settings. `unit` is used if the table states none. */
  read(unit: string | undefined): PlanDraft {
    const value = new Map(this.entries);
    const named = this.unit ?? unit;
    if (named) value.set('unit', { line: 1, value: named });
    const start = value.get('start');
    if (start && this.given.start === undefined && !isTimeUnit(named ?? '')) {
      this.diagnostics.warn(
        'the start is ignored, since the unit is not one of s, min, h, d and w',
        start.line,
      );
      value.delete('start');
    }
    if (this.bareDeadline && countsDays(named))
      checkSerialDate(this.bareDeadline.cell, 'the deadline', this.bareDeadline.line, named);
    return readNative(withGivenDates({ line: 1, value }, this.given));
  }

  /** The dates of the deadline and of progress as they were written, which a plan with several calendars needs. */
  exactDates(): ExactDates {
    return readExactDates(new Fields(withDatesSettled({ line: 1, value: this.entries }), 'a plan'));
  }

  private withDates(key: string, cell: string): string {
    if (key === 'start' || key === 'deadline') return this.settleDate(cell);
    return /^(calendars?|progress)$/.test(key)
      ? cell.replace(/(?<![\d-])\d\d?([-/])\d\d?\1\d{4}\b/g, this.settleDate)
      : cell;
  }

  private treeOf(key: string, cell: string, line: number): Tree {
    const text = (value: string): Tree => ({ line, value });
    if (key === 'events') return { line, value: [text(cell)] };
    if (key === 'correlations' || key === 'risks') return { line, value: [inlineTree(cell, line)] };
    if (key === 'latency') return latencyTree(cell, line, (time) => this.fixDecimal(time, line));
    const days = key === 'calendar' && daysIn(cell);
    if (days) return inlineTree(`days: [${days.join(', ')}]`, line);
    if (YAML_COLUMNS.includes(key)) return inlineTree(cell, line);
    return text(key === 'resolution' || key === 'deadline' ? this.fixDecimal(cell, line) : cell);
  }
}

/** Joins the cells into which its commas have split a date such as `Monday, April 20, 2026`. */
function rejoinDates(cells: readonly string[]): string[] {
  const joined: string[] = [];
  for (let at = 0; at < cells.length;) {
    const textOf = (count: number): string => cells.slice(at, at + count).join(', ');
    const count = [2, 3].find((count) => parseLocalTime(textOf(count))) ?? 1;
    joined.push(textOf(count));
    at += count;
  }
  return joined;
}

/** Parses a latency, which is one time or a range: `2`, `[1, 3]`, `1; 3` or `1-3`. */
export function latencyTree(cell: string, line: number, time: (text: string) => string): Tree {
  const isList = cell[0] === '[' && !cell.includes(';');
  const parts = cell.replace(/^\[|\]$/g, '').split(isList ? ',' : /;|, |(?<=\d)[-–]/, 3);
  const times = parts.map((part): Tree => ({ line, value: time(part.trim()) }));
  return times.length === 1 ? times[0] : { line, value: times };
}

/** Parses a cell that holds YAML. A mapping may go without its braces, as in `crane: 1, crew: 2`. */
export function inlineTree(cell: string, line: number): Tree {
  let values = 0;
  const atLine = ({ value }: Tree): Tree => {
    if (++values > 2 * cell.length) refuse('its aliases stand for too much');
    if (value instanceof Map)
      return { line, value: new Map([...value].map(([key, tree]) => [key, atLine(tree)])) };
    return { line, value: Array.isArray(value) ? value.map(atLine) : value };
  };
  const listed = cell.includes('"') ? cell : cell.replace(/[;\n]/g, ',');
  try {
    return atLine(parseYaml(/^[[{]/.test(cell) ? listed : `{ ${listed} }`));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return refuse(`${quoted(cell)} cannot be read: ${error.reason}`, line);
  }
}

/** Adds the entries of `piece` to those of `whole`, at any depth. */
export function merge(whole: Tree, piece: Tree, what: string): void {
  if (Array.isArray(whole.value) && Array.isArray(piece.value)) {
    for (const item of piece.value) whole.value.push(item);
  } else if (whole.value instanceof Map && piece.value instanceof Map) {
    for (const [key, tree] of piece.value) {
      if (whole.value.has(key)) merge(whole.value.get(key)!, tree, key);
      else whole.value.set(key, tree);
    }
  } else if (whole.value !== piece.value)
    refuse(`${quoted(what)} is already given on line ${whole.line}`, piece.line);
}

/**
 * Suggests the word of `known` that `typed` is a typing mistake for. A word of under three letters is too short to
 * judge.
 */
export function nearMiss(typed: string, known: readonly string[]): string {
  return typed.length < 3 ? '' : suggestion(typed, known, typed.length < 6 ? 1 : 2);
}
