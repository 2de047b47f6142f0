import type { Row } from '../csv/rows.js';
import { quoted } from '../refuse.js';
import { type Asked, placesOf } from './asked-columns.js';
import type { Contents } from './contents.js';
import { type Heading, headingOf, type Meaning, type Role, ROLES } from './headings.js';
import { isLength } from './lengths.js';
import { isDate, tieTypeOf, unitOf } from './words.js';

/** Past these, a sheet holds a chart drawn in cells. */
const MOST_COLUMNS = 500;
const SHARED: readonly Role[] = ['after', 'before', 'uses'];

export interface Column extends Heading {
  readonly at: number;
  readonly heading: string;
}

const ARROW = /^(\d+) ?(?:[-–→,]|->) ?(\d+)$/;

/** The two events of an activity that is named after them, as in `1-2`. */
export function arrowOf(label: string): [string, string] | undefined {
  const [, from, to] = ARROW.exec(label.replace(/^\((.*)\)$/, '$1')) ?? [];
  return Number(from) < Number(to) ? [from, to] : undefined;
}

export const nameOfColumn = ({ heading, at }: Pick<Column, 'heading' | 'at'>): string =>
  heading === '' ? `column ${at + 1}` : quoted(heading.replace(/\s+/g, ' '));

/** Which columns of a task list are read as what. */
export class Columns {
  readonly headings: readonly string[];
  /** Those that hold anything, and empty columns of predecessors. */
  readonly all: readonly Column[];
  readonly ignored = new Set<number>();
  private readonly chosen = new Map<Role, number[]>();

  constructor(
    { cells: headings, line }: Row,
    readonly contents: Contents,
    readonly asked: readonly Asked[],
  ) {
    this.headings = headings;
    const width = Math.max(headings.length, contents.width);
    this.all = Array.from({ length: Math.min(width, MOST_COLUMNS) }, (_, at) => this.columnAt(at)).filter(
      ({ at, meaning }) => contents.filled(at).length > 0 || meaning === 'after' || meaning === 'before',
    );
    for (const { role, at } of placesOf(asked, headings, width, line)) {
      if (role === 'ignore') this.ignored.add(at);
      else this.choose(role, at);
    }
    for (const role of ROLES) {
      const found = this.isAsked(role) ? [] : this.candidates(role);
      for (const { at } of SHARED.includes(role) ? found : found.slice(0, 1)) this.choose(role, at);
    }
    this.settleEstimates();
    this.settleArrows();
    this.settleLabels();
    this.addSpill();
  }

  at(role: Role): number | undefined {
    return this.chosen.get(role)?.[0];
  }

  every(role: Role): readonly number[] {
    return this.chosen.get(role) ?? [];
  }

  has(...roles: Role[]): boolean {
    return roles.some((role) => this.chosen.has(role));
  }

  cell({ cells }: Row, role: Role): string {
    return cells[this.at(role) ?? -1] ?? '';
  }

  unitOf(role: Role): string | undefined {
    return this.all.find(({ at }) => at === this.at(role))?.unit;
  }

  isAsked(role: Role): boolean {
    return this.asked.some((entry) => entry.role === role);
  }

  choose(role: Role, at: number): void {
    this.chosen.set(role, [...this.every(role), at]);
  }

  ignore(at: number): void {
    for (const [role, places] of this.chosen)
      this.chosen.set(
        role,
        places.filter((place) => place !== at),
      );
    this.ignored.add(at);
  }

  /** Each column that is read, with its role, in the order of `ROLES`. */
  entries(): [Role, number][] {
    return ROLES.flatMap((role) => this.every(role).map((at): [Role, number] => [role, at]));
  }

  /** The columns that are neither read nor ignored by request, with one of these meanings if any are given. */
  spare(...meanings: (Meaning | undefined)[]): Column[] {
    const used = new Set([...this.chosen.values()].flat());
    return this.all.filter(
      ({ at, meaning }) =>
        !used.has(at) && !this.ignored.has(at) && (meanings.length === 0 || meanings.includes(meaning)),
    );
  }

  private columnAt(at: number): Column {
    const heading = this.headings[at] ?? '';
    const column = { ...headingOf(heading), at, heading };
    const values = this.contents.values(at);
    if (values.length > 0 && values.every((cell) => /^((FS|SS|FF|SF)[,; ]*)+$/.test(cell)) && !column.meaning)
      return { ...column, meaning: 'type' };
    const isFromOrTo = /^(from|to)$/i.test(heading) || column.meaning === 'from' || column.meaning === 'to';
    return isFromOrTo && this.contents.mostly(at, isDate) ? { ...column, meaning: 'date' } : column;
  }

  private candidates(role: Role): Column[] {
    const found = this.spare(role).filter((column) => this.fits(role, column));
    const strong = found.filter(({ isWeak }) => !isWeak);
    // A second table to the right repeats the first one's headings.
    return (strong.length > 0 ? strong : found).filter((column) => !this.isRepeat(column));
  }

  isRepeat({ at, heading }: Column): boolean {
    return heading !== '' && this.headings.slice(this.headings.indexOf(heading), at).includes('');
  }

  private fits(role: Role, { at, isWeak }: Column): boolean {
    const { contents } = this;
    if (role === 'type') return contents.mostly(at, (cell) => tieTypeOf(cell.split(/[,;]/)[0]) !== undefined);
    if (role === 'unit') return contents.values(at).every(unitOf);
    if (role === 'wbs') return contents.mostly(at, (cell) => /^[\w.-]*\d\.?$|^\w{1,3}$/.test(cell));
    if (role === 'level') return contents.values(at).every((cell) => /^\d+(\.0)?$/.test(cell));
    if (role === 'release' && !contents.mostly(at, isDate)) return contents.values(at).every(isLength);
    // These are asked about, since they are as often something else.
    if (isWeak && ['after', 'before', 'lag', 'variance'].includes(role)) return false;
    const isTime = ['duration', 'optimistic', 'likely', 'pessimistic', 'sd'].includes(role);
    return !(isWeak && isTime) || contents.isNumeric(at);
  }

  private drop(...roles: Role[]): void {
    for (const role of roles) if (!this.isAsked(role)) this.chosen.delete(role);
  }

  isWeak(role: Role): boolean {
    return !this.isAsked(role) && this.all.some(({ at, isWeak }) => isWeak && at === this.at(role));
  }

  private settleEstimates(): void {
    const isRange = this.has('optimistic') && this.has('pessimistic');
    // A minimum alone is how far a task could be crashed.
    if (!isRange && !this.has('pessimistic') && this.isWeak('optimistic')) this.drop('optimistic');
    if (!isRange && this.isWeak('likely')) this.drop('likely');
    if (isRange) this.drop('sd', 'variance');
    // Beside three estimates, a column of times is their mean.
    if (isRange && this.has('likely') && this.isWeak('duration')) this.drop('duration');
  }

  private settleArrows(): void {
    const to = this.all.find(({ heading, meaning }) => /^to$/i.test(heading) && meaning !== 'date');
    if (this.has('from') && !this.has('to') && to) {
      if (this.at('optimistic') === to.at) this.drop('optimistic');
      this.choose('to', to.at);
      const [optimistic] =
        this.has('optimistic') || !this.has('pessimistic') ? [] : this.candidates('optimistic');
      if (optimistic) this.choose('optimistic', optimistic.at);
    }
    if (!this.has('from') || !this.has('to') || this.has('after', 'before')) this.drop('from', 'to');
  }

  /** Of "No.", "Activity" and "Description", the ID is the one that the predecessors name. */
  private settleLabels(): void {
    const { contents } = this;
    const ties = this.at('after') ?? this.at('before');
    const known = (at: number | undefined): number =>
      at === undefined || ties === undefined ? 0 : contents.naming(ties, at).known;
    const best = Math.max(known(this.at('id')), known(this.at('name')), known(this.at('wbs')));
    const rival = this.spare('id', 'name', 'description', undefined).find(
      ({ at }) =>
        best < 0.5 && !this.isAsked('id') && known(at) > 0.9 && contents.isDistinct(at) && this.isLabel(at),
    );
    if (rival) this.chosen.set('id', [rival.at]);
    const [words] = this.spare('name', 'description').filter(({ at }) => !contents.isNumeric(at));
    const name = this.at('name');
    if (!words || this.isAsked('name')) return;
    const isCode = (cell: string): boolean => /^\p{L}{0,2}[\d.-]*$/u.test(cell);
    if (name !== undefined && (!contents.values(name).every(isCode) || this.isAsked('id'))) return;
    if (name !== undefined && (!this.has('id') || known(name) > known(this.at('id'))))
      this.chosen.set('id', [name]);
    this.chosen.set('name', [words.at]);
  }

  /** Numbers under an unknown heading may match the predecessors by chance. */
  private isLabel(at: number): boolean {
    return !this.contents.isNumeric(at) || at === 0 || headingOf(this.headings[at] ?? '').meaning === 'id';
  }

  /** `D,4,B,C` without quotes: further predecessors spill into columns with no heading. */
  private addSpill(): void {
    const labels = [this.at('id'), this.at('name')].filter((at) => at !== undefined);
    for (const { at, heading } of this.spare()) {
      const role = (['after', 'before'] as const).find((role) => this.every(role).includes(at - 1));
      if (!role || heading !== '' || !this.contents.filled(at).every(({ cells }) => cells[at - 1])) continue;
      if (labels.some((labelsAt) => this.contents.naming(at, labelsAt).known > 0.5)) this.choose(role, at);
    }
  }
}
