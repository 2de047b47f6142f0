import type { HeadedTable } from '../cell-contents.js';
import {
  foldCase,
  isDate,
  isLength,
  isUncalculated,
  parseDependencyType,
  parseUnit,
  typeAndLag,
} from '../cells.js';
import { whyNotTaskChances } from '../chances.js';
import type { GridRow } from '../grid.js';
import { ESTIMATES, LENGTH_ROLES, resolveRequests, type Role, ROLES } from '../headings.js';
import { refuseAmbiguousColumns } from './column-ambiguities.js';
import { type Column, Columns } from './columns.js';

/** Any number of columns may have these roles. */
const SHARED: readonly Role[] = ['after', 'before', 'uses'];

/**
 * Gives each column its role, first as `--columns` asks and then by its heading. It refuses a table that is still
 * ambiguous.
 */
export function chooseColumns({ header, contents, requests }: HeadedTable): Columns {
  const columns = new Columns(header.cells, contents, requests);
  const width = Math.max(header.cells.length, contents.width);
  for (const { role, at } of resolveRequests(requests, header, width)) {
    if (role === 'ignore') columns.ignore(at);
    else columns.choose(role, at);
  }
  // `to` is an arrow's head beside a `from`, and otherwise the optimistic time of textbooks.
  const to = columns.spare('optimistic').find(({ heading }) => /^to$/i.test(heading));
  const hasFrom = columns.has('from') || columns.spare('from').length > 0;
  const lacksTo = !columns.isRequested('to') && columns.spare('to').length === 0;
  if (to && hasFrom && lacksTo) columns.choose('to', to.at);
  for (const role of ROLES.filter((role) => !columns.isRequested(role))) {
    const found = candidates(columns, role);
    for (const { at } of SHARED.includes(role) ? found : found.slice(0, 1)) columns.choose(role, at);
  }
  if (!columns.has('from') || !columns.has('to') || columns.has('after', 'before'))
    columns.drop('from', 'to');
  // Beside a quantity, `m` is metres and `t` tonnes.
  if (columns.all.some(({ heading }) => /^(qty|quantit|menge|cantidad|volume)/i.test(heading)))
    columns.drop('unit');
  settleEstimates(columns);
  settleLabels(columns);
  addOverflowColumns(columns);
  chooseDates(columns);

  refuseAmbiguousColumns(columns, header.line);
  return columns;
}

/** Lists the unassigned columns that could have a role. Those with weak headings count only if there are no others. */
function candidates(columns: Columns, role: Role): Column[] {
  const found = columns
    .spare(role)
    .filter((column) => fits(columns, role, column) && !columns.isRepeat(column));
  const strong = found.filter(({ isWeak }) => !isWeak);
  return strong.length > 0 ? strong : found;
}

/** Whether a column's cells suit the role that its heading suggests. */
function fits({ contents, headings }: Columns, role: Role, { at, isWeak }: Column): boolean {
  // A spreadsheet's error suits any role, so that it is refused later and does not get its column left out.
  const orError =
    (suits: (cell: string) => unknown) =>
    (cell: string): boolean =>
      isUncalculated(cell) || Boolean(suits(cell));
  if (role === 'type')
    return contents.mostly(
      at,
      orError((cell) => parseDependencyType(typeAndLag(cell.split(/[,;]/)[0])[0])),
    );
  if (role === 'chance') return !whyNotTaskChances(at, headings, contents);
  if (role === 'unit') return contents.values(at).every(orError(parseUnit));
  if (role === 'wbs') return contents.mostly(at, (cell) => /^[\w.-]*\d\.?$|^\w{1,3}$/.test(cell));
  if (role === 'level') return contents.values(at).every(orError((cell) => /^\d+(\.0)?$/.test(cell)));
  if (role === 'release' && !contents.mostly(at, orError(isDate)))
    return contents.values(at).every(orError(isLength));
  // A weak heading for these roles means something else just as often, so the author is asked to confirm it.
  if (isWeak && ['after', 'before', 'lag', 'variance'].includes(role)) return false;
  const isTime = ['duration', 'optimistic', 'likely', 'pessimistic', 'sd'].includes(role);
  return !(isWeak && isTime) || contents.mostly(at, orError(isLength));
}

const STARTS = /\b(start|begin\w*|inicio|comienzo|debut|anfang)\b|начало|开始|開始/;
const FINISHES = /\b(finish|end|due|fin|termino|ende)\b|окончание|完成|结束|終了/;

/** In a list with dependencies and no durations, chooses the columns of starts and finishes, which then give them. */
function chooseDates(columns: Columns): void {
  const { contents } = columns;
  const hasDependencies = columns.has('after', 'before') || columns.isRequested('after');
  const hasWork = columns.spare('effort', ...LENGTH_ROLES).length > 0;
  if (columns.has(...LENGTH_ROLES) || (!columns.has('start', 'finish') && (!hasDependencies || hasWork)))
    return columns.drop('start', 'finish');
  const find = (role: Role, words: RegExp): number | undefined =>
    columns.at(role) ??
    columns
      .spare('date')
      .find(
        ({ at, heading }) =>
          words.test(foldCase(heading).replaceAll('_', ' ')) &&
          contents.mostly(at, (cell) => isDate(cell) || isLength(cell)),
      )?.at;
  const start = find('start', STARTS);
  const finish = find('finish', FINISHES);
  if (start === undefined || finish === undefined || start === finish) return;
  if (!columns.has('start')) columns.choose('start', start);
  if (!columns.has('finish')) columns.choose('finish', finish);
}

/** Resolves clashes among the columns of durations and estimates. */
function settleEstimates(columns: Columns): void {
  // `Duration (min)` means minutes, unless there is also a `Duration (max)`.
  const least = columns.all.find(({ heading }) => /[^\p{L}]min\W*$/iu.test(heading));
  const isPair = /[^\p{L}]max\W*$/iu.test(columns.headings[columns.at('pessimistic') ?? -1] ?? '');
  if (least && isPair && !columns.has('optimistic')) {
    least.unit = undefined;
    if (columns.at('duration') === least.at) columns.drop('duration');
    columns.choose('optimistic', least.at);
    const [duration] = columns.has('duration') ? [] : candidates(columns, 'duration');
    if (duration) columns.choose('duration', duration.at);
  }
  const isRange = columns.has('optimistic') && columns.has('pessimistic');
  // A minimum with no maximum is a crash time, the shortest that extra money could make the task. It is no estimate.
  if (!columns.has('pessimistic') && columns.isWeak('optimistic')) columns.drop('optimistic');
  if (!isRange && columns.isWeak('likely')) columns.drop('likely');
  if (isRange) columns.drop('sd', 'variance');
  // Beside three estimates, a column such as `Time` is their computed mean, unless some row has nothing else.
  const isGiven = (row: GridRow, role: Role): boolean => /[1-9]/.test(columns.cell(row, role));
  const isAlone = (row: GridRow): boolean =>
    isGiven(row, 'duration') &&
    isLength(columns.cell(row, 'duration')) &&
    !ESTIMATES.some((role) => isGiven(row, role));
  if (isRange && columns.has('likely') && columns.isWeak('duration') && !columns.contents.rows.some(isAlone))
    columns.drop('duration');
}

/**
 * Decides which of columns such as "No.", "Activity" and "Description" are the ID and the name. The ID is the one
 * that the predecessors refer to.
 */
function settleLabels(columns: Columns): void {
  const { contents } = columns;
  const dependencies = columns.at('after') ?? columns.at('before');
  const known = (at: number | undefined): number =>
    at === undefined || dependencies === undefined ? 0 : contents.countMentions(dependencies, at).known;
  const replace = (role: Role, at: number): void => {
    columns.drop(role);
    columns.choose(role, at);
  };
  const isNamed = (['id', 'name', 'wbs'] as const).some((role) => known(columns.at(role)) >= 0.5);
  // Numbers under an unknown heading may match the predecessors by chance.
  const isLabel = ({ at, meaning }: Column): boolean =>
    contents.isDistinct(at) && (!contents.isNumeric(at) || at === 0 || meaning === 'id') && known(at) > 0.9;
  const rival =
    dependencies !== undefined &&
    !isNamed &&
    columns.spare('id', 'name', 'description', undefined).slice(0, 20).find(isLabel);
  if (rival && !columns.isRequested('id')) replace('id', rival.at);

  const words = columns.spare('name', 'description').find(({ at }) => !contents.isNumeric(at));
  const name = columns.at('name');
  if (!words || columns.isRequested('name')) return;
  if (name !== undefined) {
    const isCode = (cell: string): boolean => /^\p{L}{0,2}[\d.-]*$/u.test(cell);
    if (!contents.values(name).every(isCode) || columns.isRequested('id')) return;
    if (!columns.has('id') || known(name) > known(columns.at('id'))) replace('id', name);
  }
  replace('name', words.at);
}

/**
 * Reads unheaded columns as more predecessors, where a list without quotes has overflowed into them, as in
 * `D,4,B,C`.
 */
function addOverflowColumns(columns: Columns): void {
  const { contents } = columns;
  const labels = [...columns.every('id'), ...columns.every('name')];
  for (const { at, heading } of columns.spare()) {
    const role = (['after', 'before'] as const).find((role) => columns.every(role).includes(at - 1));
    if (!role || heading !== '' || !contents.filled(at).every(({ cells }) => cells[at - 1])) continue;
    if (labels.some((labelsAt) => contents.countMentions(at, labelsAt).known > 0.5)) columns.choose(role, at);
  }
}
