import { listed } from '../../plan/words.js';
import { refuse } from '../refuse.js';
import { spelling } from './asked-columns.js';
import { arrowOf, type Column, type Columns, nameOfColumn } from './columns.js';
import { ESTIMATES, type Role } from './headings.js';
import { isLength } from './lengths.js';
import { isDate } from './words.js';

const NO_HEADER =
  'it holds no plan: a table needs a header row such as ID,Task,Duration,Predecessors or name,from,to,min,max,contingent';

/**
 * Stops where the headings leave the plan in doubt, or a column that is not read could change the answer.
 * The message has the `--columns` that the cells speak for.
 */
export function stopIfInDoubt(columns: Columns, line: number): void {
  const doubts = new Doubts(columns);
  doubts.findLabels();
  doubts.findTies();
  doubts.findLengths();
  doubts.findOthers();
  const { reasons, lacks } = doubts;
  const isKnown = columns.asked.length > 0 || columns.all.some(({ meaning, isWeak }) => meaning && !isWeak);
  if (lacks.length > 0) refuse(isKnown ? lacks[0] : NO_HEADER, line);
  if (reasons.length === 0) return;
  const spell = (role: string, at: number): string => `${role}=${spelling(at, columns.headings)}`;
  const flags = [
    ...columns.entries().map(([role, at]) => spell(role, at)),
    ...[...columns.ignored].map((at) => spell('ignore', at)),
    ...columns.asked.filter(({ column }) => /^(none)?$/.test(column)).map(({ role }) => `${role}=none`),
  ];
  const cause =
    columns.headings.length === 0
      ? 'the table has no header row. If this is what its columns are'
      : `${listed(reasons)}. If not, name the right columns, and any other as ignore=COLUMN. If so`;
  refuse(`${cause}, add: --columns ${flags.join(',')}`, line);
}

class Doubts {
  readonly reasons: string[] = [];
  readonly guessed: number[] = [];
  /** What no column seems to hold. */
  readonly lacks: string[] = [];

  constructor(private readonly columns: Columns) {}

  /** The column that most others name, or else the first with no repeats. */
  findLabels(): void {
    const { columns } = this;
    const { contents } = columns;
    if (columns.has('id', 'name', 'wbs', 'from')) return;
    const spare = columns.spare().slice(0, 20);
    const named = ({ at }: Column): boolean =>
      columns.all.slice(0, 20).some((other) => contents.tiesIn(other.at, at));
    const id = spare.filter(({ at }) => contents.isDistinct(at)).find(named) ?? spare[0];
    if (id) this.guess('id', id, 'IDs');
    else this.lacks.push('no column names the tasks; add one with the heading "ID" or "Name"');
  }

  findTies(): void {
    const { columns } = this;
    const { contents } = columns;
    const labels = (['id', 'name', 'wbs'] as const).flatMap((role) => columns.every(role));
    const hasTies = columns.has('after', 'before', 'from') || columns.isAsked('after');
    for (const column of hasTies ? columns.spare(undefined) : columns.spare()) {
      const { at, meaning } = column;
      const isTitled = meaning === 'after' || meaning === 'before';
      if (contents.values(at).every(isLength) && (hasTies || (meaning && !isTitled))) continue;
      if (columns.isRepeat(column) || (hasTies && column.heading === '')) continue;
      const role = labels.map((labelsAt) => contents.tiesIn(at, labelsAt)).find(Boolean);
      if (role) this.guess(role, column, role === 'after' ? 'predecessors' : 'successors');
    }
    const isArrows = labels.some((at) => contents.values(at).every(arrowOf));
    if (hasTies || columns.has('after', 'before') || isArrows || contents.rows.length < 2) return;
    const dates = columns.spare().filter(({ at }) => contents.mostly(at, isDate));
    this.lacks.push(
      dates.length > 0
        ? `${listed(dates.map(nameOfColumn))} ${dates.length > 1 ? 'hold' : 'holds'} dates, and dates do not say which task waits for which; give each task a "Duration" and its "Predecessors"`
        : 'no column says which task waits for which; add one with the heading "Predecessors". If no task waits, add: --columns after=none',
    );
  }

  findLengths(): void {
    const { columns } = this;
    const { contents } = columns;
    const numeric = (): Column[] =>
      columns
        .spare(undefined, 'effort', 'optimistic', 'pessimistic', 'likely')
        .filter(({ at }) => contents.isNumeric(at) && !this.isCounting(at))
        .slice(0, 12);
    if (!columns.has('duration', 'likely', 'optimistic', 'pessimistic')) {
      const spare = numeric();
      const three = spare.map((_, at) => spare.slice(at, at + 3).map(({ at }) => at));
      const first = three.findIndex((run) => run.length === 3 && contents.rises(run));
      const only = spare[0] ?? columns.spare('extra', 'progress').find(({ heading }) => /dur/i.test(heading));
      if (first >= 0)
        ESTIMATES.forEach((role, at) => this.guess(role, spare[first + at], `${role} durations`));
      else if (only) this.guess('duration', only, 'durations');
      else
        this.lacks.push(
          'no column holds durations; add one with the heading "Duration", or three with "Optimistic", "Likely" and "Pessimistic"',
        );
      return;
    }
    const [low, high] = [columns.at('optimistic'), columns.at('pessimistic')];
    const middle = columns.at('likely') ?? columns.at('duration');
    const isDecided = ESTIMATES.some((role) => columns.isAsked(role));
    const find = (fits: (at: number) => boolean): Column | undefined =>
      numeric().find(({ at, heading }) => (heading !== '' || this.reasons.length > 0) && fits(at));
    if (low !== undefined && high !== undefined) {
      const likely =
        middle === undefined && !columns.isAsked('likely') && find((at) => contents.rises([low, at, high]));
      if (likely) this.guess('likely', likely, 'likely durations');
      return;
    }
    const lower = low === undefined && find((at) => contents.rises([at, middle ?? high!]));
    const upper = high === undefined && find((at) => contents.rises([middle ?? low!, at]));
    if ((lower || low !== undefined) && (upper || high !== undefined)) {
      if (lower) this.guess('optimistic', lower, 'optimistic durations');
      if (upper) this.guess('pessimistic', upper, 'pessimistic durations');
    } else if ((low ?? high) !== undefined && (!isDecided || middle === undefined)) {
      const [role, other] = low === undefined ? ['pessimistic', 'optimistic'] : ['optimistic', 'pessimistic'];
      const at = (low ?? high)!;
      const flag = `${middle === undefined ? 'duration' : role}=${spelling(at, columns.headings)}`;
      const column = nameOfColumn({ at, heading: columns.headings[at] ?? '' });
      this.lacks.push(
        `${column} seems to hold ${role} durations, but none are ${other}. To go on with what there is, add: --columns ${flag}`,
      );
    }
  }

  findOthers(): void {
    const { columns } = this;
    const { contents } = columns;
    const isRange = columns.has('optimistic', 'pessimistic');
    for (const column of columns.spare(
      'duration',
      'optimistic',
      'likely',
      'pessimistic',
      'lag',
      'type',
      'variance',
    )) {
      const role = column.meaning as Role;
      const rival = columns.at(role);
      if (
        columns.isAsked(role) ||
        columns.isRepeat(column) ||
        (isRange && /^(duration|variance)$/.test(role))
      )
        continue;
      if (rival === undefined) {
        const matters = (role === 'lag' || role === 'variance') && contents.isNumeric(column.at);
        if (matters && !columns.has('sd'))
          this.guess(role, column, role === 'lag' ? 'lags' : "the durations' variances");
      } else if (
        !column.isWeak &&
        (role !== 'type' || contents.mostly(column.at, (cell) => /^[FS]{2}/.test(cell))) &&
        !contents.areAlike(rival, column.at)
      ) {
        const first = nameOfColumn({ at: rival, heading: columns.headings[rival] });
        this.reasons.push(
          `${first} and ${nameOfColumn(column)} could each be the ${role}, and we would take the first`,
        );
      }
    }
    // Not needed, but they make the results readable.
    const isWords = (cell: string): boolean => /\p{L}{3}/u.test(cell) || /[^\0-\u2fff]/.test(cell);
    const words = columns
      .spare(undefined)
      .find(({ at }) => contents.mostly(at, isWords) && !contents.mostly(at, isDate));
    if (this.guessed.includes(columns.at('id') ?? -1) && words) columns.choose('name', words.at);
  }

  /** Row numbers and outline codes: 1.1, 1.2, 2.1. */
  private isCounting(at: number): boolean {
    const values = this.columns.contents.values(at);
    const isNext = (value: string, index: number): boolean =>
      value.includes('.') || Number(value) === parseInt(values[index - 1] ?? '0') + 1;
    const rises = values.every((value, index) => parseInt(value) >= parseInt(values[index - 1] ?? '0'));
    return values.length > 3 && this.columns.contents.isDistinct(at) && rises && values.every(isNext);
  }

  private guess(role: Role, column: Column, what: string): void {
    this.columns.choose(role, column.at);
    this.guessed.push(column.at);
    this.reasons.push(`${nameOfColumn(column)} seems to hold ${what}`);
  }
}
