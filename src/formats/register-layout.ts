// Finds the header of a risk register, and what each of its columns holds.

import { listed } from '../base/words.js';
import { ESTIMATE_HEADINGS } from './ranges.js';
import { quoted, refuse } from './refuse.js';
import { isNone } from './table/cells.js';
import { areScores, isChance, SCALE } from './table/chances.js';
import { bodyOf, type GridRow, HEADER_ROWS } from './table/grid.js';
import { headingOf } from './table/headings.js';

/** The one column of an impact, the two ends of its range, or its three estimates. */
export interface ImpactColumns {
  readonly columns: readonly number[];
  /** Whether the headings say that a bare number is a factor. */
  readonly isFactor: boolean;
  /** The `%` or the unit of time that the headings give to a bare number. */
  readonly unit: string;
  /** Whether that unit is one of elapsed time, as in `Delay (calendar days)`. */
  readonly isElapsed: boolean;
}

export interface RegisterLayout {
  readonly header: GridRow;
  readonly body: readonly GridRow[];
  /** Of these, each row uses the first that it has filled in. */
  readonly names: readonly number[];
  /** Tells apart risks that have the same name. */
  readonly id?: number;
  readonly chance: number;
  readonly to: number;
  readonly impacts: readonly ImpactColumns[];
  /** Says of each row whether it adds or multiplies. */
  readonly kind?: number;
  /** Gives each row's unit of time. */
  readonly unit?: number;
  /** Says of each row whether it is a threat or an opportunity. */
  readonly direction?: number;
  readonly status?: number;
  /** The headings of the other columns. */
  readonly ignored: readonly string[];
}

export const OPPORTUNITY = /^(o|opp|opportunity|upside|positive)$/i;

const HEADINGS = {
  to: /\b(activit\w*|tasks?|affect\w*|impacted|impacts|touches|mapping|(appl\w+|assigned|mapped|linked) to)\b|^to$/,
  names: [
    /^(risk )?(name|title)$|^risk( event)?$/,
    /\b(name|title|event)\b/,
    /\bdescription\b/,
    /\b(id|no|ref|code|number)\b|#/,
  ],
  factor: /\b(multipl\w*|factor)\b/,
  /** From the surest sign of an impact on time to the weakest. */
  impacts: [
    /\b(delay|slip\w*|adds?|added|addition\w*|extra)\b|\b(schedule|time|duration) (impact|effect|consequence)/,
    /\b(schedule|impact|consequence|effect)\b.*\b(days?|weeks?|hours?|time|duration|schedule)\b/,
    /\b(impact|consequence|effect)\b/,
    /\b(schedule|duration|days|weeks|hours)\b/,
  ],
  direction: /\b(type|kind|category|threat|opportunity)\b|^t ?\/ ?o$/,
  unit: /^(time |impact )?units?$/,
  kind: /^(impact |effect )?(type|kind|mode|effect)$/,
  status: /^(risk )?(status|state)$/,
  /** These are about something other than time, or about a response to the risk. */
  other:
    /\b(costs?|budget|price|financial|monetary|usd|eur|gbp|cad|aud|chf|emv|exposure|weighted|score|rating|rank|level|owner|quality|safety|post|residual|mitigated|mitigation|response|target)\b|[$€£]/,
};

const isChanceHeading = (cell: string): boolean =>
  headingOf(cell).meaning === 'chance' || /^p( ?\(%\))?$/i.test(cell);

/** How much a row looks like a register's header. It settles the delimiter, since a cell may list activities with another. */
export const registerHeaderScore = (cells: readonly string[]): number =>
  cells.some(isChanceHeading) ? cells.filter((cell) => /^\D+$/.test(cell)).length : 0;

export function registerLayout(rows: readonly GridRow[]): RegisterLayout {
  const headerAt = rows
    .slice(0, HEADER_ROWS)
    .findIndex(({ cells }) => cells.filter(Boolean).length > 1 && cells.some(isChanceHeading));
  if (headerAt < 0) refuse(`it has no column of chances; ${EXAMPLE}`);
  const { header, bodyAt } = joinedHeader(rows, headerAt);
  const body = bodyOf(rows.slice(bodyAt), rows[headerAt]);
  if (body.length === 0) refuse('it holds no risks: there are no rows under its header', header.line);
  const stray = body.find(({ cells }) => cells.slice(header.cells.length).some(Boolean));
  if (stray)
    refuse(
      'this row has more cells than the header; put quotes round a cell that holds the separator',
      stray.line,
    );

  const words = header.cells.map((cell) =>
    cell
      .replace(/([a-z])([A-Z])/g, '$1 $2')
      .replaceAll('_', ' ')
      .toLowerCase(),
  );
  const free = new Set(words.keys());
  for (const at of free)
    if (HEADINGS.other.test(words[at].replace(/\b(pre|before).?mitigat\w*/, ''))) free.delete(at);
  const unread = new Set(words.keys());
  const values = (at: number): string[] =>
    body.map(({ cells }) => cells[at] ?? '').filter((cell) => !isNone(cell));
  const matching = (heading: RegExp): number[] => [...free].filter((at) => heading.test(words[at]));
  const take = (at: number | undefined): number | undefined => {
    free.delete(at!);
    unread.delete(at!);
    return at;
  };

  const chances = [...free].filter((at) => isChanceHeading(header.cells[at]));
  // Beside a column of words or scores, the chances are the one whose cells are percentages or fractions.
  const isExact = (at: number): boolean => values(at).some((cell) => isChance(cell) && /[%.,]/.test(cell));
  const named = chances.filter((at) => words[at].length > 1);
  const chance =
    take(named.find(isExact) ?? named[0] ?? chances[0]) ??
    refuse(`it has no column of chances; ${EXAMPLE}`, header.line);
  if (areScores(header.cells[chance], values(chance)))
    refuse(
      `${quoted(header.cells[chance])} seems to hold scores; give each risk a chance such as 10%`,
      body[0].line,
    );
  const isNumeric = (at: number): boolean =>
    values(at).length === 0 || values(at).some((cell) => /^\[?[x×*+−-]? ?[.,]?\d/i.test(cell));
  /** The column whose heading is the surest sign of an impact on time. It is no use guessing between two. */
  const surest = (columns: readonly number[]): number | undefined => {
    const filled = columns.filter((at) => values(at).length > 0);
    const best =
      [...HEADINGS.impacts, /^/]
        .map((heading) => filled.filter((at) => heading.test(words[at])))
        .find((found) => found.length > 0) ?? columns.slice(0, 1);
    const timed = best.filter((at) => unitIn([header.cells[at]]).unit);
    const [first, second] = timed.length > 0 ? timed : best;
    if (second !== undefined)
      refuse(
        `${quoted(header.cells[first])} and ${quoted(header.cells[second])} could both be the impact on time; rename or remove the one that is not`,
        header.line,
      );
    return first;
  };
  const kind = take(
    matching(HEADINGS.kind).find((at) => values(at).some((cell) => /^(add|mult|factor|scal)/i.test(cell))),
  );
  const status = take(matching(HEADINGS.status)[0]);
  const unit = take(matching(HEADINGS.unit)[0]);
  const direction = take(
    matching(HEADINGS.direction).find((at) => values(at).some((cell) => OPPORTUNITY.test(cell))),
  );
  const impacts = [true, false].flatMap((isFactor): ImpactColumns[] => {
    const suits = (at: number): boolean =>
      HEADINGS.factor.test(words[at]) === isFactor && !SCALE.test(words[at]) && isNumeric(at);
    const [least, likely, most] = ESTIMATE_HEADINGS.map((heading) => matching(heading).filter(suits));
    // "Expected delay" is often the chance times the impact, so it yields to any other column.
    const firmer = (columns: number[]): number[] => {
      const others = columns.filter((at) => !/\bexpected\b/.test(words[at]));
      return others.length > 0 ? others : columns;
    };
    const estimates = [least, firmer(likely), most].flatMap((columns) => surest(columns) ?? []);
    const singles = [...new Set((isFactor ? [HEADINGS.factor] : HEADINGS.impacts).flatMap(matching))];
    const third = singles.find((at) => suits(at) && !estimates.includes(at) && values(at).length > 0);
    if (estimates.length === 2) {
      const pair = listed(estimates.map((at) => quoted(header.cells[at])));
      if (estimates.some((at) => likely.includes(at)))
        refuse(`it has ${pair}, but a range of impacts needs both the least and the most`, header.line);
      if (third !== undefined)
        refuse(
          `${quoted(header.cells[third])} may be the most likely impact; if it is, head it "Most likely", and otherwise remove it`,
          header.line,
        );
    }
    const columns =
      estimates.length > 1 ? estimates : [surest(firmer(singles.filter(suits))) ?? estimates].flat();
    columns.forEach(take);
    return columns.length > 0
      ? [{ columns, isFactor, ...unitIn(columns.map((at) => header.cells[at])) }]
      : [];
  });
  if (impacts.length === 0) refuse(`it has no column of impacts on time; ${EXAMPLE}`, header.line);
  const targets = matching(HEADINGS.to);
  const to =
    take(targets.find((at) => /\b(ids?|codes?)\b/.test(words[at])) ?? targets[0]) ??
    refuse(`it has no column of activities; ${EXAMPLE}`, header.line);
  for (const at of targets) free.delete(at);
  const labels = HEADINGS.names.map((heading) => take(matching(heading)[0]));
  const names = labels.filter((at) => at !== undefined);
  if (names.length === 0) refuse(`it has no column of names; ${EXAMPLE}`, header.line);
  const ignored = [...unread].map((at) => header.cells[at]).filter(Boolean);
  return {
    header,
    body,
    names,
    id: labels.at(-1),
    chance,
    to,
    impacts,
    kind,
    unit,
    direction,
    status,
    ignored,
  };
}

/**
 * Joins a header of two rows, in which a heading such as "Cost" or "Schedule" stands over Min, Likely and Max. The row
 * at `headerAt` has the heading of the chances, and may be either of the two.
 */
function joinedHeader(rows: readonly GridRow[], headerAt: number): { header: GridRow; bodyAt: number } {
  const isEstimate = (cell = ''): boolean => ESTIMATE_HEADINGS.some((heading) => heading.test(cell));
  const next = rows[headerAt + 1]?.cells.filter(Boolean) ?? [];
  const isUpper = next.length > 2 && next.every((cell) => isEstimate(cell) && !/\d/.test(cell));
  const lowerAt = isUpper ? headerAt + 1 : headerAt;
  const upper = rows[lowerAt - 1]?.cells ?? [];
  const lower = rows[lowerAt].cells;
  let group = '';
  const cells = Array.from({ length: Math.max(lower.length, isUpper ? upper.length : 0) }, (_, at) => {
    // A merged cell has its text in its first column only. One in the first column of all is the table's title.
    group = isEstimate(lower[at]) && at > 0 ? upper[at] || group : '';
    return `${group} ${lower[at] || (isUpper && upper[at]) || ''}`.trim();
  });
  return { header: { ...rows[headerAt], cells }, bodyAt: lowerAt + 1 };
}

/** The unit that an impact's headings give. "Min" is a unit only in brackets, and over a single column. */
function unitIn(headings: readonly string[]): Pick<ImpactColumns, 'unit' | 'isElapsed'> {
  if (headings.some((heading) => heading.includes('%'))) return { unit: '%', isElapsed: false };
  const leastWord = headings.length > 1 ? /(?<![a-z])min(?![a-z])/gi : /(?<![a-z([])min(?![a-z])/gi;
  const { unit = '', isElapsed = false } =
    headings.map((heading) => headingOf(heading.replace(leastWord, ''))).find(({ unit }) => unit) ?? {};
  return { unit, isElapsed };
}

const EXAMPLE = 'a register has headings such as Risk, Probability, Activities, Min, Most likely, Max';
