// Finds the header of a risk register, and what each of its columns holds.

import { listed } from '../base/words.js';
import { ESTIMATE_HEADINGS, unitIn } from './ranges.js';
import { quoted, refuse } from './refuse.js';
import { isNone } from './table/cells.js';
import { isChance } from './table/chances.js';
import { bodyOf, type GridRow, HEADER_ROWS } from './table/grid.js';
import { headingOf } from './table/headings.js';

/** The one column of an impact, or the three of its estimates. */
export interface ImpactColumns {
  readonly columns: readonly number[];
  /** Whether the headings say that a bare number is a factor. */
  readonly isFactor: boolean;
  /** The `%` or the unit of time that the headings give to a bare number. */
  readonly unit: string;
}

export interface RegisterLayout {
  readonly header: GridRow;
  readonly body: readonly GridRow[];
  /** Of these, each row uses the first that it has filled in. */
  readonly names: readonly number[];
  readonly chance: number;
  readonly to: number;
  readonly impacts: readonly ImpactColumns[];
  /** Says of each row whether it adds or multiplies. */
  readonly kind?: number;
  readonly status?: number;
  /** The headings of the other columns. */
  readonly ignored: readonly string[];
}

const HEADINGS = {
  to: /\b(activit\w*|tasks?|affect\w*|impacted|impacts|touches|mapping|(appl\w+|assigned|mapped|linked) to)\b|^to$/,
  names: [
    /^(risk )?(name|title)$|^risk( event)?$/,
    /\b(name|title|event)\b/,
    /\bdescription\b/,
    /\b(id|no|ref|code|number)\b|#/,
  ],
  factor: /\b(multipl\w*|factor)\b/,
  impact: /\b(impact|delay|adds?|added|addition\w*|extra|duration|consequence|effect|days|weeks|hours)\b/,
  kind: /^(impact |effect )?(type|kind|mode|effect)$/,
  status: /^(risk )?(status|state)$/,
  /** These are about something other than time, or about a response to the risk. */
  other:
    /\b(costs?|budget|price|score|rating|rank|level|owner|quality|safety|post|residual|mitigated|mitigation|response|target)\b|[$€£]/,
};

export function registerLayout(rows: readonly GridRow[]): RegisterLayout {
  const isChanceHeading = (cell: string): boolean =>
    headingOf(cell).meaning === 'chance' || /^p( ?\(%\))?$/i.test(cell);
  const headerAt = rows
    .slice(0, HEADER_ROWS)
    .findIndex(({ cells }) => cells.filter(Boolean).length > 1 && cells.some(isChanceHeading));
  if (headerAt < 0) refuse(`it has no column of chances; ${EXAMPLE}`);
  const header = rows[headerAt];
  const body = bodyOf(rows.slice(headerAt + 1), header);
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
  for (const at of free) if (HEADINGS.other.test(words[at].replace(/\bpre.?mitigat\w*/, ''))) free.delete(at);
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
  const isNumeric = (at: number): boolean => values(at).every((cell) => /^\[?[x×*+−-]? ?[.,]?\d/i.test(cell));
  const kind = take(
    matching(HEADINGS.kind).find((at) => values(at).some((cell) => /^(add|mult|factor|scal)/i.test(cell))),
  );
  const status = take(matching(HEADINGS.status)[0]);
  const impacts = [true, false].flatMap((isFactor): ImpactColumns[] => {
    const ofKind = (at: number): boolean => HEADINGS.factor.test(words[at]) === isFactor;
    const estimates = ESTIMATE_HEADINGS.flatMap((heading) => matching(heading).find(ofKind) ?? []);
    const singles = matching(isFactor ? HEADINGS.factor : HEADINGS.impact).filter(
      (at) => ofKind(at) && isNumeric(at),
    );
    if (estimates.length === 2)
      refuse(
        `it has ${listed(estimates.map((at) => quoted(header.cells[at])))}, but an impact needs one column or three: the least, the most likely and the most`,
        header.line,
      );
    // Beside a column of time, a bare "Impact" is usually a score.
    const single = singles.find((at) => words[at] !== 'impact') ?? singles[0] ?? estimates[0];
    const columns = estimates.length === 3 ? estimates : single === undefined ? [] : [single];
    columns.forEach(take);
    const unit = columns.map((at) => unitIn(header.cells[at])).find(Boolean) ?? '';
    return columns.length > 0 ? [{ columns, isFactor, unit }] : [];
  });
  if (impacts.length === 0) refuse(`it has no column of impacts on time; ${EXAMPLE}`, header.line);
  const targets = matching(HEADINGS.to);
  const to =
    take(targets.find((at) => /\b(ids?|codes?)\b/.test(words[at])) ?? targets[0]) ??
    refuse(`it has no column of activities; ${EXAMPLE}`, header.line);
  for (const at of targets) free.delete(at);
  const names = HEADINGS.names.flatMap((heading) => take(matching(heading)[0]) ?? []);
  if (names.length === 0) refuse(`it has no column of names; ${EXAMPLE}`, header.line);
  const ignored = [...unread].map((at) => header.cells[at]).filter(Boolean);
  return { header, body, names, chance, to, impacts, kind, status, ignored };
}

const EXAMPLE = 'a register has headings such as Risk, Probability, Activities, Min, Most likely, Max';
