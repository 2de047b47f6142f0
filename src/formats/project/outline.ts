import type { ActivityDraft, ConstraintDraft, PlanDraft, Tie } from '../../plan/draft.js';
import { checkNesting, quoted, refuse } from '../refuse.js';
import { warningFor } from '../written.js';

export interface OutlineTie extends Omit<Tie, 'activity'> {
  /** The earlier task, which may be a summary. */
  readonly key: string;
}

/** A row of a task list or a project file. One that is a `parent` is a summary, and its own duration is ignored. */
export interface OutlineTask extends Omit<ActivityDraft, 'after'> {
  /** What ties and `parent` call it. Unlike `name` and `id`, it never repeats. */
  readonly key: string;
  readonly parent?: string;
  readonly after?: readonly OutlineTie[];
}

export type OutlineDraft = Required<Pick<PlanDraft, 'activities' | 'events' | 'constraints' | 'warnings'>> & {
  /** Each task's name in the plan, by key. */
  readonly names: ReadonlyMap<string, string>;
};

/** Tasks become activities. A summary becomes their lane and, where a tie needs them, a `.start` and an `.end`. */
export function draftOfOutline(tasks: readonly OutlineTask[]): OutlineDraft {
  const outline = new Outline(tasks);
  const { children } = outline;
  const taken = new Set<string>();
  const names = namesOf(tasks, taken);
  const nameOf = ({ key }: OutlineTask): string => names.get(key)!;
  const events = new Set<string>();
  const constraints: ConstraintDraft[] = [];
  const [inward, guessed]: string[][] = [[], []];
  const order = (wanted: string, from: string, to: string, min: number, line?: number): void =>
    void constraints.push({ name: unused(wanted, taken), from, to, min, fixed: true, line });

  const endOf = (task: OutlineTask): string => {
    const end = `${nameOf(task)}.end`;
    if (!children.has(task) || events.has(end)) return end;
    events.add(end);
    for (const child of children.get(task)!)
      order(`${nameOf(task)} includes ${nameOf(child)}`, endOf(child), end, 0, child.line);
    return end;
  };
  /** The start of the nearest summary above `task` that a tie holds back. */
  const gateOf = (task: OutlineTask): string | undefined => {
    const gate = outline.ancestors(task).find((summary) => outline.isHeldBack(summary));
    return gate && `${nameOf(gate)}.start`;
  };

  const activities: ActivityDraft[] = [];
  for (const task of tasks) {
    const [name, line] = [nameOf(task), task.line];
    const ties = outline.tiesOf(task).map(({ earlier, type, lag }) => {
      if (type[0] === 'F' || !children.has(earlier)) return { earlier, type, lag };
      const openers = outline.openers(earlier);
      if (openers.length > 1) guessed.push(`${quoted(nameOf(earlier))} with ${quoted(nameOf(openers[0]))}`);
      return { earlier: openers[0], type, lag };
    });
    if (ties.length < (task.after?.length ?? 0)) inward.push(quoted(name));
    const gate = gateOf(task);
    if (!children.has(task)) {
      const after = ties.map(({ earlier, type, lag }): string | Tie => {
        const activity = children.has(earlier) ? endOf(earlier) : nameOf(earlier);
        return type === 'FS' && lag === 0 ? activity : { activity, type, lag };
      });
      const [parent] = outline.ancestors(task);
      const lane = task.lane ?? (parent && nameOf(parent));
      activities.push({ ...task, name, lane, after: gate ? [...after, gate] : after });
      continue;
    }
    const start = `${name}.start`;
    if (outline.isHeldBack(task)) events.add(start);
    if (outline.isHeldBack(task) && gate) order(`${name} after ${gate}`, gate, start, 0, line);
    for (const { earlier, type, lag } of ties) {
      const from = type[0] === 'S' ? `${nameOf(earlier)}.start` : endOf(earlier);
      const wanted = `${name} after ${nameOf(earlier)}${type === 'FS' ? '' : ` (${type})`}`;
      order(wanted, from, type[1] === 'S' ? start : endOf(task), lag, line);
    }
  }
  const warnings = [
    ...warningFor(inward, (some) => `a tie between a summary and a task inside it is ignored, at ${some}`),
    ...warningFor(
      [...new Set(guessed)],
      (some) => `a tie counts from the start of a summary that several tasks could open; we start ${some}`,
    ),
  ];
  return { activities, events: [...events], constraints, warnings, names };
}

interface ResolvedTie extends Required<Omit<Tie, 'activity'>> {
  readonly earlier: OutlineTask;
}

class Outline {
  readonly children = new Map<OutlineTask, OutlineTask[]>();
  private readonly byKey = new Map<string, OutlineTask>();
  private readonly ties = new Map<OutlineTask, ResolvedTie[]>();
  private readonly knownOpeners = new Map<OutlineTask, OutlineTask[]>();
  private readonly heldBack = new Set<OutlineTask>();

  constructor(tasks: readonly OutlineTask[]) {
    for (const task of tasks) {
      const first = this.byKey.get(task.key);
      const where = first?.line ? ` on line ${first.line}` : '';
      if (first) refuse(`the ID ${quoted(task.key)} is already used${where}`, task.line);
      this.byKey.set(task.key, task);
    }
    for (const task of tasks) {
      const [parent] = this.ancestors(task);
      if (parent) (this.children.get(parent) ?? this.children.set(parent, []).get(parent)!).push(task);
      const ties = (task.after ?? [])
        .map(({ key, type = 'FS', lag = 0 }) => ({ earlier: this.find(key, task, 'comes after'), type, lag }))
        .filter(({ earlier }) => !this.holds(earlier, task) && !this.holds(task, earlier));
      this.ties.set(task, ties);
      if (ties.some(({ type }) => type[1] === 'S')) this.heldBack.add(task);
    }
  }

  /** The nearest first. */
  ancestors(task: OutlineTask): OutlineTask[] {
    const found: OutlineTask[] = [];
    for (let at = task; at.parent !== undefined; found.push(at)) {
      at = this.find(at.parent, at, 'is part of');
      checkNesting(found.length, task.line ?? 1);
    }
    return found;
  }

  /** Without those between a summary and a task inside it, which no schedule could keep. */
  tiesOf(task: OutlineTask): readonly ResolvedTie[] {
    return this.ties.get(task)!;
  }

  isHeldBack(task: OutlineTask): boolean {
    return this.heldBack.has(task);
  }

  /** The tasks that may be the first of a summary to start. No constraint can say "the earliest of these". */
  openers(summary: OutlineTask): OutlineTask[] {
    const inside = this.children.get(summary);
    if (!inside) return [summary];
    if (this.knownOpeners.has(summary)) return this.knownOpeners.get(summary)!;
    const follows = ({ earlier, type, lag }: ResolvedTie): boolean =>
      type[1] === 'S' && lag >= 0 && this.holds(summary, earlier);
    const leading = inside.filter((child) => !this.tiesOf(child).some(follows));
    const free = leading.find((child) => !this.children.has(child) && this.tiesOf(child).length === 0);
    const openers = free ? [free] : (leading.length > 0 ? leading : inside).flatMap((c) => this.openers(c));
    this.knownOpeners.set(summary, openers);
    return openers;
  }

  private holds(summary: OutlineTask, task: OutlineTask): boolean {
    return this.ancestors(task).includes(summary);
  }

  private find(key: string, { name, line }: OutlineTask, relation: string): OutlineTask {
    return (
      this.byKey.get(key) ?? refuse(`${quoted(name)} ${relation} ${quoted(key)}, which is not a task`, line)
    );
  }
}

/** A name that repeats gets its ID beside it, and a task with none is called by its ID. */
function namesOf(tasks: readonly OutlineTask[], taken: Set<string>): Map<string, string> {
  const counts = new Map<string, number>();
  for (const { name } of tasks) counts.set(name, (counts.get(name) ?? 0) + 1);
  return new Map(
    tasks.map(({ key, id = key, name }) => {
      const wanted = name === '' ? id : counts.get(name) === 1 ? name : `${name} (${id})`;
      return [key, unused(wanted, taken)];
    }),
  );
}

function unused(wanted: string, taken: Set<string>): string {
  let name = wanted;
  while (taken.has(name)) name = `${name} (${taken.size})`;
  taken.add(name);
  return name;
}
