// Expands an outline of tasks and summaries into activities, events and constraints.

import type { ActivityDraft, ConstraintDraft, Dependency, PlanDraft } from '../../plan/draft.js';
import { warningFor } from '../diagnostics.js';
import { quoted } from '../refuse.js';
import { Hierarchy, type OutlineTask, type ResolvedDependency } from './outline.js';

type OutlineDraft = Required<Pick<PlanDraft, 'activities' | 'events' | 'constraints' | 'warnings'>> & {
  /** Each task's name in the plan, by key. */
  readonly names: ReadonlyMap<string, string>;
  /** The time of each event that has happened. */
  readonly facts: ReadonlyMap<string, number>;
};

/** The event that `limits` count from. A plan with any limit must have it as its origin. */
export const PROJECT_START = 'project start';

/**
 * Makes an activity of each task. A summary becomes the lane of its tasks, and gets a `.start` or `.end` event if a
 * dependency needs one.
 */
export function draftOfOutline(tasks: readonly OutlineTask[]): OutlineDraft {
  return new OutlineExpander(tasks).draft();
}

class OutlineExpander {
  private readonly hierarchy: Hierarchy;
  private readonly taken = new Set([PROJECT_START]);
  private readonly names: Map<string, string>;
  private readonly events = new Set<string>();
  private readonly constraints: ConstraintDraft[] = [];
  private readonly facts = new Map<string, number>();
  private readonly inward: string[] = [];
  private readonly guessed = new Set<string>();

  constructor(private readonly tasks: readonly OutlineTask[]) {
    this.hierarchy = new Hierarchy(tasks);
    this.names = namesOf(tasks, this.taken);
  }

  draft(): OutlineDraft {
    const { tasks, names, constraints, facts } = this;
    const work = tasks.filter((task) => !this.isSummary(task));
    for (const task of work) {
      const { start, end } = task.happened ?? {};
      if (start !== undefined) facts.set(this.startOf(task), start);
      if (end !== undefined) facts.set(this.endOf(task), end);
    }
    const released = this.awaitedReleases(work);
    for (const task of work) if (released.has(task)) this.addRelease(task);
    const activities = work.map((task) => this.activityOf(task));
    for (const task of tasks) if (this.isSummary(task)) this.addSummary(task);
    const warnings = [
      ...warningFor(
        this.inward,
        (some) => `a dependency between a summary and a task inside it is ignored, at ${some}`,
      ),
      ...warningFor(
        [...this.guessed],
        (some) =>
          `a dependency counts from the start of a summary in which several tasks could be first; we start ${some}`,
      ),
    ];
    return { activities, events: [...this.events], constraints, warnings, names, facts };
  }

  private activityOf(task: OutlineTask): ActivityDraft {
    const isOpen = (event: string): boolean => task.happened?.[event === 'S' ? 'start' : 'end'] === undefined;
    const after = this.dependenciesOf(task)
      .filter(({ type }) => isOpen(type[1]))
      .map(({ earlier, type, lag, calendar }): string | Dependency => {
        const activity = this.isSummary(earlier) ? this.endOf(earlier) : this.nameOf(earlier);
        return type === 'FS' && lag === 0 ? activity : { activity, type, lag, calendar };
      });
    for (const { earlier, type } of this.hierarchy.dependenciesOf(task)) {
      if (!earlier.passesDelays || !isOpen(type[1])) continue;
      const activity = this.releaseOf(earlier);
      after.push(type[1] === 'S' ? activity : { activity, type: 'FF' });
    }
    const heldStart = this.heldStartOf(task);
    if (heldStart && !task.happened) after.push(heldStart);
    // An earliest finish becomes a finish-to-finish dependency on the origin. Uncertain work can then start, and its
    // finish waits.
    const limits = (task.limits ?? []).map((limit) => {
      if (limit.event === 'start' || limit.min === undefined) return limit;
      if (!task.happened)
        after.push({ activity: PROJECT_START, type: 'FF', lag: limit.min, calendar: limit.calendar });
      return { ...limit, min: undefined };
    });
    this.addLimits(task, limits);
    const [parent] = this.hierarchy.ancestors(task);
    const { id, duration, estimate, min, max, contingent, distribution, latency, spent, side } = task;
    const {
      cost,
      fixed,
      lane = parent && this.nameOf(parent),
      uses,
      line,
      calendar,
      usesFloat,
      chance,
    } = task;
    // prettier-ignore
    return {
      name: this.nameOf(task), id, duration, estimate, min, max, contingent, distribution, latency, spent, side,
      cost, fixed, after, lane, uses, line, calendar, usesFloat, chance,
    };
  }

  /**
   * Finds the tasks that finished out of sequence and that unfinished work follows. The release of any other task would
   * hold nothing back, and could only put the plan's finish after its last work.
   */
  private awaitedReleases(work: readonly OutlineTask[]): Set<OutlineTask> {
    const passersBefore = (task: OutlineTask): OutlineTask[] =>
      this.hierarchy.dependenciesOf(task).flatMap(({ earlier }) => (earlier.passesDelays ? [earlier] : []));
    const awaited = new Set(work.filter(({ passesDelays }) => !passesDelays).flatMap(passersBefore));
    for (const task of awaited) for (const earlier of passersBefore(task)) awaited.add(earlier);
    return awaited;
  }

  /** Adds the event at which the dependencies of a task that finished out of sequence are met at last. */
  private addRelease(task: OutlineTask): void {
    const release = this.releaseOf(task);
    this.events.add(release);
    for (const { earlier, type, lag, calendar } of this.dependenciesOf(task)) {
      const wanted = `${release} after ${this.nameOf(earlier)}`;
      const from = type[0] === 'S' ? this.startOf(earlier) : this.endOf(earlier);
      if (earlier.passesDelays) this.order(wanted, this.releaseOf(earlier), release, 0, task);
      else if (earlier.happened?.end === undefined) this.order(wanted, from, release, lag, task, calendar);
    }
  }

  private releaseOf(task: OutlineTask): string {
    return `${this.nameOf(task)}.released`;
  }

  private addSummary(task: OutlineTask): void {
    const name = this.nameOf(task);
    const start = this.startOf(task);
    if (this.hierarchy.isHeldBack(task)) {
      this.events.add(start);
      const heldStart = this.heldStartOf(task);
      if (heldStart) this.order(`${name} after ${heldStart}`, heldStart, start, 0, task);
    }
    for (const { earlier, type, lag, calendar } of this.dependenciesOf(task)) {
      const from = type[0] === 'S' ? this.startOf(earlier) : this.endOf(earlier);
      const wanted = `${name} after ${this.nameOf(earlier)}${type === 'FS' ? '' : ` (${type})`}`;
      this.order(wanted, from, type[1] === 'S' ? start : this.endOf(task), lag, task, calendar);
    }
    this.addLimits(task, task.limits);
  }

  private addLimits(task: OutlineTask, limits: OutlineTask['limits'] = []): void {
    for (const { label, event, min, max, calendar } of limits) {
      const to = event === 'start' ? this.startOf(task) : this.endOf(task);
      if (this.facts.has(to) || (min === undefined && max === undefined)) continue;
      const name = claimName(`${this.nameOf(task)} ${label}`, this.taken);
      this.constraints.push({ name, from: PROJECT_START, to, min, max, calendar, line: task.line });
    }
  }

  /** Lists a task's dependencies. One that counts from the start of a summary is moved to the summary's first task. */
  private dependenciesOf(task: OutlineTask): ResolvedDependency[] {
    const dependencies = this.hierarchy.dependenciesOf(task);
    if (dependencies.length < (task.after?.length ?? 0)) this.inward.push(quoted(this.nameOf(task)));
    return dependencies.map((dependency) => {
      if (dependency.type[0] === 'F') return dependency;
      const [earlier, rival] = this.hierarchy.firstTasks(dependency.earlier);
      if (rival)
        this.guessed.add(`${quoted(this.nameOf(dependency.earlier))} with ${quoted(this.nameOf(earlier))}`);
      return { ...dependency, earlier };
    });
  }

  /** Finds the start event of the nearest summary above `task` whose start has a dependency or a date. */
  private heldStartOf(task: OutlineTask): string | undefined {
    const heldStart = this.hierarchy.ancestors(task).find((summary) => this.hierarchy.isHeldBack(summary));
    return heldStart && this.startOf(heldStart);
  }

  private endOf(task: OutlineTask): string {
    const end = `${this.nameOf(task)}.end`;
    const children = this.hierarchy.children.get(task);
    if (!children || this.events.has(end)) return end;
    this.events.add(end);
    let last = -Infinity;
    for (const child of children) {
      const childEnd = this.endOf(child);
      last = Math.max(last, this.facts.get(childEnd) ?? Infinity);
      this.order(`${this.nameOf(task)} includes ${this.nameOf(child)}`, childEnd, end, 0, child);
    }
    if (last < Infinity) this.facts.set(end, last);
    return end;
  }

  private order(
    wanted: string,
    from: string,
    to: string,
    min: number,
    { line }: OutlineTask,
    calendar?: string,
  ): void {
    if (this.facts.has(to)) return;
    this.constraints.push({
      name: claimName(wanted, this.taken),
      from,
      to,
      min,
      fixed: true,
      line,
      calendar: min === 0 ? undefined : calendar,
    });
  }

  private startOf(task: OutlineTask): string {
    return `${this.nameOf(task)}.start`;
  }

  private nameOf({ key }: OutlineTask): string {
    return this.names.get(key)!;
  }

  private isSummary(task: OutlineTask): boolean {
    return this.hierarchy.children.has(task);
  }
}

/**
 * Gives each task a unique name. A repeated name gets the task's ID added, and a task with no name is called by its
 * ID.
 */
function namesOf(tasks: readonly OutlineTask[], taken: Set<string>): Map<string, string> {
  const counts = new Map<string, number>();
  for (const { name } of tasks) counts.set(name, (counts.get(name) ?? 0) + 1);
  return new Map(
    tasks.map(({ key, id = key, name }) => {
      const wanted = name === '' ? id : counts.get(name) === 1 ? name : `${name} (${id})`;
      return [key, claimName(wanted, taken)];
    }),
  );
}

/** Makes `wanted` unique among `taken`, and adds the result to `taken`. */
function claimName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  while (taken.has(name)) name = `${name} (${taken.size})`;
  taken.add(name);
  return name;
}
