// Reads a risk register: a table with a row for each risk, kept apart from the plan's own file.
//
// Input: the table's text, and the draft that it is for. Output: that draft, with the register's risks added.
// A row has a name, a chance, the activities that it touches, and an impact. A heading that is not known is ignored.

import { atPlace } from '../base/input-error.js';
import { counted, listed } from '../base/words.js';
import { riskProblem } from '../plan/construct/expose.js';
import { isInWorkingTime } from '../plan/dates/calendar.js';
import type { ActivityDraft, Impact, PlanDraft, Risk } from '../plan/draft.js';
import { pointsOf } from '../plan/risks.js';
import { decodeText } from './decode-text.js';
import { ActivityFinder } from './find-activities.js';
import { sharedCalendar } from './native/risks.js';
import { parseNumber, timesOf, withoutNoise } from './numbers.js';
import { inFile, quoted, refuse } from './refuse.js';
import {
  type ImpactColumns,
  OPPORTUNITY,
  registerHeaderScore,
  registerLayout,
  type RegisterLayout,
} from './register-layout.js';
import { isNone, isTotal, partsOf, withoutElapsed } from './table/cells.js';
import { areScores, chanceReader, type ReadChance } from './table/chances.js';
import { readTable } from './table/csv.js';
import { decimalFixer, type FixDecimal, type GridRow } from './table/grid.js';

const CLOSED = /^(closed|retired|expired|resolved|rejected|cancell?ed|inactive|passed|avoided)\b/i;
/** Under this, an unsigned percentage such as 10% is more likely an increase than the whole duration. */
const LEAST_PLAIN_FACTOR = 0.5;
const FACTOR = /^[x×*] ?(.+)$|^(.+?) ?[x×]$/i;

/** A risk in the register replaces one of the same name in the plan. */
export function withRegister(plan: PlanDraft, source: string, file: string): PlanDraft {
  const { risks, warnings, notes } = inFile(file, () =>
    new Register(plan, decodeText(source, file), file).read(),
  );
  const names = new Set(risks.map(({ name }) => name));
  return {
    ...plan,
    risks: [...(plan.risks ?? []).filter(({ name }) => !names.has(name)), ...risks],
    warnings: [...(plan.warnings ?? []), ...warnings],
    notes: [...(plan.notes ?? []), ...notes],
  };
}

class Register {
  private readonly layout: RegisterLayout;
  private readonly finder: ActivityFinder;
  private readonly readChance: ReadChance;
  private readonly fixDecimal: FixDecimal;
  /** The names that rows with different IDs share. */
  private readonly sharedNames = new Set<string>();
  private readonly warnings = new Map<string, string>();

  constructor(
    private readonly plan: PlanDraft,
    text: string,
    private readonly file: string,
  ) {
    const { rows, delimiter } = readTable(text, undefined, registerHeaderScore);
    const { header, body, chance, impacts, id = -1 } = (this.layout = registerLayout(rows));
    const cellsAt = (at: number): string[] => body.map(({ cells }) => cells[at] ?? '');
    this.finder = new ActivityFinder(plan.activities ?? []);
    this.readChance = chanceReader(header.cells[chance], cellsAt(chance));
    for (const at of impacts.flatMap(({ columns }) => columns)) {
      const heading = header.cells[at];
      if (/^(impact|consequence)$/i.test(heading) && areScores(heading, cellsAt(at).filter(Boolean)))
        this.warn(
          `${quoted(heading)} is read as time, but may hold scores; if it is time, give a unit, as in 3d`,
          header.line,
        );
    }
    const idsByName = new Map<string | undefined, string>();
    for (const row of body.filter(({ cells }) => cells[id])) {
      const name = this.labelOf(row)!;
      if ((idsByName.get(name) ?? row.cells[id]) !== row.cells[id]) this.sharedNames.add(name);
      idsByName.set(name, row.cells[id]);
    }
    const numbers = (): string[] =>
      impacts.flatMap(({ columns }) => columns.flatMap(cellsAt)).map((cell) => /[\d.,]*/.exec(cell)![0]);
    this.fixDecimal = decimalFixer(numbers, { delimiter });
  }

  read(): { risks: Risk[]; warnings: string[]; notes: string[] } {
    const { body, status = -1, ignored } = this.layout;
    const open = body.filter(({ cells }) => !CLOSED.test(cells[status] ?? ''));
    const byName = new Map<string, { risk: Risk; line: number }>();
    for (const row of open) {
      const risk = this.riskIn(row);
      if (!risk) continue;
      // Some registers give a risk a row for each of its activities.
      const first = byName.get(risk.name);
      if (first && JSON.stringify({ ...first.risk, to: [] }) !== JSON.stringify({ ...risk, to: [] }))
        refuse(
          `${quoted(risk.name)} has another chance or impact on line ${first.line}; give each risk a name of its own`,
          row.line,
        );
      const to = [...new Set([...(first?.risk.to ?? []), ...risk.to])];
      byName.set(risk.name, { risk: { ...risk, to }, line: first?.line ?? row.line });
    }
    const closed = body.length - open.length;
    const note =
      `read as a risk register of ${counted(byName.size, 'risk')}` +
      (closed > 0 ? `, leaving out ${counted(closed, 'closed row')}` : '') +
      (ignored.length > 0 ? `; not read: ${listed(ignored.map(quoted))}` : '');
    return {
      risks: Array.from(byName.values(), ({ risk }) => risk),
      warnings: [...this.warnings.values()],
      notes: [atPlace({ file: this.file }, note)],
    };
  }

  private labelOf({ cells }: GridRow): string | undefined {
    return this.layout.names.map((at) => cells[at]).find(Boolean);
  }

  /** Undefined for a row that holds only a title or a total, or whose risk cannot delay anything. */
  private riskIn(row: GridRow): Risk | undefined {
    const { cells, line } = row;
    const { id = -1, direction = -1, chance, to, impacts } = this.layout;
    const isGiven = (at: number): boolean => !isNone(cells[at] ?? '');
    const given = impacts.filter(({ columns }) => columns.some(isGiven));
    if (!isGiven(chance) && !isGiven(to) && (given.length === 0 || cells.some(isTotal))) return undefined;
    const label = this.labelOf(row) ?? refuse('this risk has no name', line);
    // Two risks with IDs of their own occur apart, even if they have one name.
    const name = this.sharedNames.has(label) && cells[id] ? `${label} (${cells[id]})` : label;
    if (given.length === 0) return this.warn(`${quoted(name)} has no impact on time, and is left out`, line);
    if (!isGiven(chance)) refuse(`${quoted(name)} has no chance`, line);
    if (!isGiven(to))
      refuse(`${quoted(name)} names no activity; give IDs or names, or * for all the work`, line);
    const activities = this.activitiesIn(cells[to], name, line);
    const risk: { -readonly [Key in keyof Risk]: Risk[Key] } = {
      name,
      chance: this.readChance(cells[chance], `the chance of ${quoted(name)}`, line),
      to: activities.map((activity) => activity.name),
    };
    for (const columns of given) {
      const [key, impact] = this.impactIn(row, columns, name, activities);
      if (risk[key] !== undefined) refuse(`${quoted(name)} has two impacts of the same kind; keep one`, line);
      risk[key] = impact;
    }
    // The time that an opportunity saves is usually written without a sign, and must not be taken for a delay.
    if (
      OPPORTUNITY.test(cells[direction] ?? '') &&
      (risk.adds !== undefined || pointsOf(risk.multiplies!)[1] > 1)
    )
      return this.warn(
        `${quoted(name)} is an opportunity, and is left out; to count it, give it a factor under 1, such as x0.8`,
        line,
      );
    const problem = riskProblem(risk);
    return problem ? refuse(`risk ${quoted(name)}: ${problem}`, line) : risk;
  }

  /** The cell is tried whole first, since a name may hold a comma. */
  private activitiesIn(cell: string, name: string, line: number): ActivityDraft[] {
    const { finder } = this;
    const find = (text: string, separators: readonly RegExp[]): ActivityDraft[] => {
      const found = finder.find(text);
      // A pattern is meant for work, so it leaves out the milestones and the chosen durations that it happens to match.
      const work = text.includes('*') ? found.filter(isVariable) : found;
      if (work.length > 0) return work;
      const at = separators.findIndex((separator) => separator.test(text));
      if (at < 0)
        refuse(
          `${quoted(name)} affects ${quoted(text)}, which matches no activity${finder.hintFor(text) || '; put ; between IDs or names, or write * for all the work'}`,
          line,
        );
      const parts = text.split(separators[at]).map((part) => part.trim());
      return parts.filter(Boolean).flatMap((part) => find(part, separators.slice(at + 1)));
    };
    const found = [...new Set(find(cell, [/[;\n|]/, /,/]))];
    return found.length > 0 ? found : refuse(`${quoted(name)} names no activity`, line);
  }

  private impactIn(
    { cells, line }: GridRow,
    { columns, isFactor, unit: headingUnit, isElapsed }: ImpactColumns,
    name: string,
    activities: readonly ActivityDraft[],
  ): ['adds' | 'multiplies', Impact] {
    const what = `the impact of ${quoted(name)}`;
    const unit = cells[this.layout.unit ?? -1] || (isElapsed ? `e${headingUnit}` : headingUnit);
    const given = columns.map((at) => cells[at] ?? '');
    const filled = given.filter((cell) => !isNone(cell));
    if (filled.length > 1 && (isNone(given[0]) || isNone(given.at(-1)!)))
      refuse(`${what} is a range, so it needs both the least and the most`, line);
    const written = (filled.length === 1 ? partsOf(filled[0]) : filled).map((cell) =>
      /^[+−-]?[\d.,]+$/.test(cell) ? cell + unit : cell,
    );
    const kind = cells[this.layout.kind ?? -1] ?? '';
    const isScaled = (text: string): boolean => text.endsWith('%') || FACTOR.test(text);
    const multiplies = isFactor || /^(mult|factor|scal)/i.test(kind) || written.some(isScaled);
    const number = (text: string): string =>
      text.replace(/[\d.,]+/, (digits) => this.fixDecimal(digits, line));
    const points = multiplies
      ? factorsIn(written.map(number), what, line)
      : written.map((text) => this.timeIn(number(text), activities, what, line));
    return [multiplies ? 'multiplies' : 'adds', this.impactOf(points, line)];
  }

  private impactOf([least, ...others]: readonly number[], line: number): Impact {
    if (others.length === 0) return least;
    if (others.length === 2) return [least, others[0], others[1]];
    this.warn(
      'an impact that gives only the least and the most is taken to be most likely halfway between',
      line,
    );
    return [least, withoutNoise((least + others[0]) / 2), others[0]];
  }

  private timeIn(written: string, activities: readonly ActivityDraft[], what: string, line: number): number {
    const { plan } = this;
    const calendars = [...new Set(activities.map(({ calendar }) => calendar))];
    const text = withoutElapsed(written);
    if (text !== written && calendars.some((calendar) => isInWorkingTime(calendar, plan.calendar)))
      refuse(`${what} is elapsed time; give it in the working time of its activities`, line);
    const times = timesOf(plan);
    const lengthIn = (calendar?: string): number => times.inCalendar(calendar).duration(text, what, line);
    const length = lengthIn(sharedCalendar(calendars));
    if (calendars.some((calendar) => lengthIn(calendar) !== length))
      this.warn(
        "a risk's activities have days of different lengths, so a day of its impact is the plan's own",
        line,
      );
    // The author of a project file thinks in days, and never chose the unit that we read it in.
    if (Number(text) > 0 && (plan.reader === 'primavera' || plan.reader === 'msproject'))
      this.warn(`an impact with no unit is taken to be in ${plan.unit}; write 5d for days`, line);
    return length;
  }

  private warn(text: string, line: number): undefined {
    if (!this.warnings.has(text)) this.warnings.set(text, atPlace({ file: this.file, line }, text));
  }
}

const isVariable = ({ duration, estimate, contingent, min, max, failSafe, action }: ActivityDraft): boolean =>
  !failSafe &&
  !action?.usesDuration &&
  (contingent === true || (duration ?? estimate?.[2] ?? (min === max ? (max ?? 0) : 0)) > 0);

/** Reads factors, each written as `1.2`, `x1.2`, `120%` or `+20%`. */
function factorsIn(written: readonly string[], what: string, line: number): number[] {
  const areChanges = written.some((text) => /^[+−-].*%$/.test(text));
  const factors = written.map((text) => {
    if (!text.endsWith('%')) return parseNumber(FACTOR.exec(text)?.slice(1).join('') ?? text, what, line);
    return withoutNoise(parseNumber(text.slice(0, -1).trim(), what, line) / 100 + (areChanges ? 1 : 0));
  });
  const last = written.at(-1)!;
  if (!areChanges && last.endsWith('%') && factors.at(-1)! <= 1)
    refuse(
      `${what} is ${last}; write +${last} if the work takes that much longer, or x${factors.at(-1)} if that is all that it takes`,
      line,
    );
  if (!areChanges && written.length > 1 && written[0].endsWith('%') && factors[0] < LEAST_PLAIN_FACTOR)
    refuse(
      `${what} begins at ${written[0]}; write +${written[0]} if the work takes that much longer, or x${factors[0]} if that is all that it takes`,
      line,
    );
  return factors;
}
