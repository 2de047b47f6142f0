// Decides what each row of a task list is: a task, a milestone, a summary of other rows, or something to leave out.

import { quotedNames, warningFor } from '../../diagnostics.js';
import { quoted, refuse } from '../../refuse.js';
import { isNo, isSpan, isTotal } from '../cells.js';
import type { TaskIndex } from '../task-index.js';
import type { Span } from './spans.js';
import type { RowDependency, Task, TaskList } from './tasks.js';

/** Fewer spaces than this before a name are a slip, not an indent. */
const INDENT = 2;

type Parents = (number | undefined)[];

interface LinkedTasks extends TaskList {
  /** Each task's likely duration. It is undefined for a row that gives none. */
  readonly lengths: readonly (number | undefined)[];
  readonly dependencies: readonly RowDependency[];
  readonly spans: readonly (Span | undefined)[];
}

/**
 * Finds the index of each task's summary. It uses the first sign of an outline that the list has: a parent column,
 * levels, outline codes, dotted IDs or indents.
 */
export function parentsOf(list: LinkedTasks, taskIndex: TaskIndex): Parents {
  const { tasks, lengths, dependencies, spans, columns, diagnostics } = list;
  const cells = (role: 'level' | 'wbs' | 'parent' | 'id'): string[] =>
    tasks.map(({ row }) => columns.cell(row, role));
  const levels = columns.has('level') ? byDepth(cells('level').map(parseFloat), 1) : [];
  if (columns.has('level') && !columns.isWeak('level')) return levels;
  const labelAt = columns.at('name') ?? columns.at('id') ?? -1;
  const indents = tasks.map(({ row }) => row.indents?.[labelAt] ?? 0);
  const sources = [
    () => cells('parent').map((cell) => taskIndex.mentionsIn(cell)[0]?.task),
    () => levels,
    () => byCode(cells('wbs'), lengths),
    () => byCode(cells('id'), lengths),
    () => byDepth(indents, INDENT),
  ];
  let parents: Parents = [];
  sources.some((source) => (parents = source()).some((parent) => tasks[parent ?? -1]));

  // These signs also arise by chance, and a task mistaken for a summary would lose its duration. So a row stays a task
  // if its duration or its dependencies contradict the outline.
  const summaries = new Set(parents);
  const withWork = new Set(
    parents.filter((_, child) => lengths[child] !== undefined || summaries.has(child)),
  );
  const isWork = new Set<number>();
  parents.forEach((parent = -1, child) => {
    const length = lengths[parent];
    if (length && (length < (lengths[child] ?? 0) || !withWork.has(parent))) isWork.add(parent);
  });
  for (const { earlier, later } of dependencies) {
    if (parents[later] === earlier && lengths[earlier]) isWork.add(earlier);
    if (parents[earlier] === later && lengths[later]) isWork.add(later);
  }
  // A summary's dates are those of its tasks. A row that starts before them all, or finishes after, is work of its own.
  const reaching = (reaches: (child: Span, parent: Span) => boolean): Set<number | undefined> =>
    new Set(
      parents.filter((parent = -1, at) => spans[at] && spans[parent] && reaches(spans[at], spans[parent])),
    );
  const begun = reaching((child, parent) => child.start <= parent.start);
  const ended = reaching((child, parent) => child.finish >= parent.finish);
  spans.forEach((span, at) => {
    if (span && summaries.has(at) && !(begun.has(at) && ended.has(at))) isWork.add(at);
  });
  diagnostics.warnOf(
    [...isWork].map((at) => tasks[at]),
    (names) =>
      `${names} could be a summary by the outline, but not by its duration or dependencies, and is read as a task`,
  );
  // Warn of a summary that is longer than its tasks end to end, unless a lag or an outside dependency could explain
  // that.
  const sums = new Map<number, number>();
  const add = (parent = -1, length = Infinity): unknown => sums.set(parent, (sums.get(parent) ?? 0) + length);
  parents.forEach((parent, child) => add(parent, lengths[child]));
  for (const { earlier, later, lag } of dependencies)
    if (lag || parents[earlier] !== parents[later]) add(parents[later]);
  diagnostics.warnOf(
    tasks.filter((_, at) => !isWork.has(at) && (lengths[at] ?? 0) > (sums.get(at) ?? Infinity) + 1e-6),
    (names) =>
      `the duration of ${names} is ignored because it is a summary, though it is more than its tasks add up to`,
  );
  return parents.map((parent = -1) => (isWork.has(parent) || parent < 0 ? undefined : parent));
}

/** Finds parents from depths. A task's parent is the nearest task above it that is at least `step` less deep. */
function byDepth(depths: readonly number[], step: number): Parents {
  const open: number[] = [];
  return depths.map((depth, task) => {
    if (Number.isNaN(depth)) return undefined;
    while (open.length > 0 && depths[open.at(-1)!] + step > depth) open.pop();
    return open[open.push(task) - 2];
  });
}

/** Finds parents from outline codes. 1.2 is part of 1 or 1.0, and A1 is part of A if A has no duration. */
function byCode(codes: readonly string[], lengths: readonly (number | undefined)[]): Parents {
  const bare = codes.map((code) => code.slice(0, 200).replace(/(\.0+)*\.?$/, ''));
  const places = new Map<string, number>();
  for (const [task, code] of bare.entries()) if (code !== '' && !places.has(code)) places.set(code, task);
  // If codes repeat, they name the group that each task is in, and not the task itself.
  const isOutline = places.size === bare.filter((code) => code !== '').length;
  return bare.map((code, task) => {
    const isDotted = code.includes('.');
    const parent = places.get(isDotted ? code.slice(0, code.lastIndexOf('.')) : code.replace(/-?\d+$/, ''));
    const isSummary = (isDotted && isOutline) || lengths[parent ?? -1] === undefined;
    return isSummary && parent !== task ? parent : undefined;
  });
}

/** A span is a row that calls itself a summary, though the outline does not say which tasks it holds. */
type RowKind = 'task' | 'milestone' | 'summary' | 'span' | 'total' | 'inactive' | 'blank';
const IN_PLAN: readonly RowKind[] = ['task', 'milestone', 'summary'];

/** Gives the indexes of the rows that belong in the plan, and reports those that are left out. */
export function classifyRows(list: LinkedTasks, parents: readonly (number | undefined)[]): Set<number> {
  const { tasks, lengths, dependencies, columns, diagnostics } = list;
  const connected = new Set(dependencies.flatMap(({ earlier, later }) => [earlier, later]));
  const summaries = new Set(parents);
  const kinds = columns
    .spare('type', 'description', undefined)
    .filter(({ heading }) => /type|kind|^summary$/i.test(heading));
  const spans = ({ row: { cells } }: Task): boolean =>
    kinds.some(
      ({ at, meaning }) => isSpan(cells[at] ?? '') || (meaning === 'description' && /^yes$/i.test(cells[at])),
    );
  // `Total project duration` is a total too, unless it has an ID as tasks do.
  const isSum = ({ id, name }: Task): boolean =>
    isTotal(name) || isTotal(id) || ((id === '' || id === name) && isTotal(name.split(' ')[0]));

  const kindOf = (task: Task, at: number): RowKind => {
    if (isNo(columns.cell(task.row, 'active'))) return 'inactive';
    if (summaries.has(at)) return 'summary';
    if (spans(task)) return 'span';
    if (!connected.has(at) && isSum(task)) return 'total';
    if (lengths[at] !== undefined) return 'task';
    return connected.has(at) ? 'milestone' : 'blank';
  };
  const rowKinds = tasks.map(kindOf);
  const rowsOf = (kind: RowKind): Task[] => tasks.filter((_, at) => rowKinds[at] === kind);

  const held = dependencies.find(({ earlier }) => rowKinds[earlier] === 'span');
  if (held) {
    const fix = 'add a column "Outline level" that says which tasks it spans';
    refuse(
      `${quoted(tasks[held.later].name)} comes after the summary ${quoted(tasks[held.earlier].name)}; ${fix}`,
      held.line,
    );
  }
  const note = (rows: readonly Task[], label: string): void =>
    warningFor(quotedNames(rows), (names) => `${label}: ${names}`).forEach((text) => diagnostics.note(text));
  note([...rowsOf('summary'), ...rowsOf('span')], 'summaries');
  note(rowsOf('total'), 'totals, left out');
  note(rowsOf('inactive'), 'not active, and left out');
  diagnostics.warnOf(rowsOf('blank'), (names) => `left out, with no duration and no dependencies: ${names}`);
  diagnostics.warnOf(rowsOf('milestone'), (names) => `taken to be milestones, with no duration: ${names}`);
  return new Set([...tasks.keys()].filter((at) => IN_PLAN.includes(rowKinds[at])));
}
