// Reads a table of ranges, which gives a plan's activities their three estimates from outside the plan's own file.
//
// Input: the table's text, and the draft that it is for. Output: the row that applies to each activity.
// A row has an ID or a name, in which `*` stands for any text, and then three estimates. A later row wins.

import { atPlace } from '../base/input-error.js';
import { counted } from '../base/words.js';
import { calendarNamed, DAY_MINUTES, ELAPSED, weekMinutes } from '../plan/dates/calendar.js';
import type { ActivityDraft, PlanDraft } from '../plan/draft.js';
import { decodeText } from './decode-text.js';
import { ActivityFinder } from './find-activities.js';
import { isTimeUnit, parseDuration, parseNumber } from './numbers.js';
import { inFile, quoted, refuse } from './refuse.js';
import { withoutElapsed } from './table/cells.js';
import { readTable } from './table/csv.js';
import { bodyOf, decimalFixer, type FixDecimal, type GridRow } from './table/grid.js';

const ESTIMATES = ['optimistic', 'most likely', 'pessimistic'];
export const ESTIMATE_HEADINGS = [
  /^o$|\b(opt(imistic)?|min(imum)?|best|low|shortest)\b/i,
  /^m$|\b(likely|ml|mode|expected|realistic)\b/i,
  /^p$|\b(pess?(imistic)?|max(imum)?|worst|high|longest)\b/i,
];
const ID_HEADING = /\b(id|code)\b/i;
const NAME_HEADING = /\b(name|task|activity|pattern)\b/i;
const OF_THE_WHOLE =
  'a percentage is of the whole duration, so write 90% for 10% less, and 130% for 30% more';
const MOST_WARNINGS = 10;

/** One estimate as it is written. `number` is without the `%` of a percentage. */
interface Estimate {
  readonly number: string;
  readonly isPercentage: boolean;
}

export interface RangeRow {
  readonly pattern: string;
  readonly line: number;
  readonly estimates: readonly Estimate[];
}

/** The columns of a table of ranges. Of the `keys`, each row uses the first that it has filled in. */
interface Layout {
  readonly keys: readonly number[];
  readonly estimates: readonly number[];
  /** For each estimate, the `%` or the unit of time that its heading gives to a bare number. */
  readonly units: readonly string[];
  readonly body: readonly GridRow[];
  /** The number of columns. A number beyond them is a mistake. */
  readonly width: number;
}

export class Ranges {
  readonly warnings: string[] = [];
  private readonly rowOfActivity = new Map<ActivityDraft, RangeRow>();

  constructor(
    source: string,
    private readonly file: string,
    private readonly plan: PlanDraft,
  ) {
    const rows = inFile(file, () => readRows(decodeText(source, file)));
    this.match(rows);
    const shrinking = rows.find(
      ({ estimates: [, , most] }) => most.isPercentage && Number(most.number) < 100,
    );
    if (shrinking)
      this.warn(
        `even the pessimistic estimate of ${quoted(shrinking.pattern)} is under 100%; ${OF_THE_WHOLE}`,
        shrinking.line,
      );
    const bare = rows.find(({ estimates }) => estimates.some(isBare));
    // The author of a project file thinks in days, and never chose the unit that we read it in.
    if (bare && (plan.reader === 'primavera' || plan.reader === 'msproject'))
      this.warn(`a number with no unit is taken to be in ${plan.unit}; write 5d for days, or 90%`, bare.line);
  }

  rowFor(activity: ActivityDraft): RangeRow | undefined {
    return this.rowOfActivity.get(activity);
  }

  /** The row's three estimates in the plan's unit, for an activity with this remaining duration. */
  estimateOf(
    { pattern, estimates, line }: RangeRow,
    remaining: number,
    { name, calendar: calendarName }: Pick<ActivityDraft, 'name' | 'calendar'>,
  ): number[] {
    const { unit, calendars } = this.plan;
    const calendar = calendarName === undefined ? this.plan.calendar : calendarNamed(calendarName, calendars);
    return inFile(this.file, () => {
      const lengths = estimates.map(({ number, isPercentage }, at) => {
        const what = `the ${ESTIMATES[at]} estimate of ${quoted(pattern)}`;
        const plain = withoutElapsed(number);
        if (plain !== number && calendar && weekMinutes(calendar) < 7 * DAY_MINUTES)
          refuse(
            `${what} is elapsed time, but ${quoted(name)} counts working time; give working time or a percentage`,
            line,
          );
        const length = isPercentage
          ? (parseNumber(number, what, line) * remaining) / 100
          : parseDuration(plain, unit, what, line, calendar);
        if (!(length >= 0 && length < Infinity)) refuse(`${what} must be finite, and not negative`, line);
        return length;
      });
      if (lengths[0] <= lengths[1] && lengths[1] <= lengths[2]) return lengths;
      const written = estimates.map(({ number, isPercentage }) => number + (isPercentage ? '%' : ''));
      return refuse(
        `the estimates of ${quoted(pattern)}, ${written.join(', ')}, must be in order: ${ESTIMATES.join(', ')}`,
        line,
      );
    });
  }

  warn(text: string, line?: number): void {
    this.warnings.push(atPlace({ file: this.file, line }, text));
  }

  /** A row is checked even if it matches nothing, or a later row replaces it. `sample` is an activity that it matches. */
  private check(row: RangeRow, sample: ActivityDraft | undefined): void {
    const percentages = row.estimates.filter(({ isPercentage }) => isPercentage).length;
    if (percentages > 0 && percentages < ESTIMATES.length) return;
    const isElapsed = row.estimates.some(({ number }) => withoutElapsed(number) !== number);
    this.estimateOf(
      row,
      1,
      isElapsed ? { name: row.pattern, calendar: ELAPSED } : (sample ?? { name: row.pattern }),
    );
  }

  private match(rows: readonly RangeRow[]): void {
    const { activities = [] } = this.plan;
    const finder = new ActivityFinder(activities);
    const unmatched = rows.filter((row) => {
      const found = finder.find(row.pattern);
      this.check(row, found[0]);
      for (const activity of found) this.rowOfActivity.set(activity, row);
      return found.length === 0;
    });
    for (const { pattern, line } of unmatched.splice(0, MOST_WARNINGS))
      this.warn(`${quoted(pattern)} matches no activity${finder.hintFor(pattern)}`, line);
    if (unmatched.length > 0)
      this.warn(`${counted(unmatched.length, 'more row matches', 'more rows match')} no activity`);
  }
}

const isBare = ({ number, isPercentage }: Estimate): boolean => !isPercentage && Number(number) > 0;

function readRows(text: string): RangeRow[] {
  const { rows, delimiter } = readTable(text);
  const layout = layoutOf(rows.filter(({ cells }) => !(cells[0][0] === '#' && !cells.some(isEstimate))));
  const { keys, estimates, body } = layout;
  const numbers = (): string[] =>
    body.flatMap(({ cells }) => estimates.map((at) => /^[\d.,]*/.exec(cells[at] ?? '')![0]));
  const fixDecimal = decimalFixer(numbers, { delimiter });
  // An exported list of all the tasks may have estimates for only some of them.
  const read = body.flatMap((row) => {
    if (estimates.every((at) => !row.cells[at])) return [];
    const pattern =
      keys.map((at) => row.cells[at]).find(Boolean) ?? refuse('this row has no ID or name', row.line);
    return [{ pattern, line: row.line, estimates: estimatesIn(row, pattern, layout, fixDecimal) }];
  });
  if (read.length > 0) return read;
  return refuse(
    'it holds no ranges; each row needs an ID or a name and three estimates, as in A100,90%,100%,140%',
  );
}

function estimatesIn(
  { cells, line }: GridRow,
  pattern: string,
  { estimates, units, width }: Layout,
  fixDecimal: FixDecimal,
): Estimate[] {
  if (cells.slice(width).some(isEstimate))
    refuse(
      `${quoted(pattern)} has more than three estimates; put quotes round a cell that holds a comma`,
      line,
    );
  return estimates.map((column, at) => {
    const cell = cells[column] || refuse(`${quoted(pattern)} has no ${ESTIMATES[at]} estimate`, line);
    const written = /^[\d.,]+$/.test(cell) ? cell + units[at] : cell;
    const isPercentage = written.endsWith('%');
    if (isPercentage && /^[+−–-]/.test(written))
      refuse(`${quoted(pattern)} has the estimate ${quoted(written)}; ${OF_THE_WHOLE}`, line);
    return { number: fixDecimal(isPercentage ? written.slice(0, -1).trim() : written, line), isPercentage };
  });
}

const isEstimate = (cell: string): boolean => /^[+−-]?[.,]?\d/.test(cell);

/** Finds the columns by their headings. Without known headings they are the first four, in order. */
function layoutOf(rows: readonly GridRow[]): Layout {
  const columnsIn = ({ cells }: GridRow): number[] =>
    ESTIMATE_HEADINGS.map((heading) => cells.findIndex((cell) => heading.test(words(cell))));
  const named = rows.findIndex((row) => new Set([-1, ...columnsIn(row)]).size > ESTIMATES.length);
  if (named < 0) {
    const first = rows.findIndex(({ cells }) => cells.length > 1);
    const headings = rows[first]?.cells ?? [];
    const hasHeader = headings.length > ESTIMATES.length && !headings.slice(1).some(isEstimate);
    const estimates = [1, 2, 3];
    const units = estimates.map((at) => (hasHeader ? unitIn(headings[at]) : ''));
    return { keys: [0], estimates, units, body: rows.slice(hasHeader ? first + 1 : 0), width: 4 };
  }
  const header = rows[named];
  const estimates = columnsIn(header);
  const others = [...header.cells.keys()].filter((at) => !estimates.includes(at));
  const headed = (heading: RegExp): number[] => others.filter((at) => heading.test(words(header.cells[at])));
  const keys = [...headed(ID_HEADING), ...headed(NAME_HEADING)];
  return {
    keys: keys.length > 0 ? keys : others.slice(0, 1),
    estimates,
    units: estimates.map((at) => unitIn(header.cells[at])),
    body: bodyOf(rows.slice(named + 1), header),
    width: header.cells.length,
  };
}

const words = (heading: string): string => heading.replaceAll('_', ' ');

/** The unit in a heading such as `Min %`, `Worst (h)` or `Optimistic days`. */
function unitIn(heading: string): string {
  if (heading.includes('%')) return '%';
  const unit = /[([]\s*(\w+)\s*[)\]]$|\s(days|hours|weeks)$/i.exec(words(heading));
  const word = unit?.[1] ?? unit?.[2] ?? '';
  // In "Duration (min)" the word names the column.
  return isTimeUnit(word) && word.toLowerCase() !== 'min' ? word : '';
}
