import { checkCount } from './check-count.js';
import type { ActivityDraft, ConstraintDraft, PlanDraft } from './draft.js';
import { InputError } from './input-error.js';
import { LIMITS } from './limits.js';
import { lookalikeWarning } from './lookalikes.js';
import type { Constraint } from './plan.js';
import { suggestion } from './suggest.js';
import { grouped } from './words.js';

/** A named constraint between events by index, whose bounds are still as the author gave them. */
export type Expanded = Omit<ConstraintDraft, 'from' | 'to'> &
  Pick<Constraint, 'name' | 'kind' | 'lane'> & { readonly from: number; readonly to: number };

/** Spells out activities, `after` and `origin` as events and named constraints. */
export function expand(draft: PlanDraft): { events: string[]; constraints: Expanded[]; warnings: string[] } {
  const { file, origin, activities = [] } = draft;
  const indices = new Map<string, number>();
  const declare = (event: string): number => {
    if (!indices.has(event)) checkCount('events', indices.set(event, indices.size).size, { file });
    return indices.get(event)!;
  };
  if (origin !== undefined) declare(origin);
  const spans = activities.map(({ name }) => [declare(`${name}.start`), declare(`${name}.end`)]);
  draft.events?.forEach(declare);

  const uniqueName = nameSource(draft);
  const constraints: Expanded[] = [];
  const add: (...parts: Parameters<typeof expanded>) => void = (kind, name, from, to, written) =>
    checkCount('constraints', constraints.push(expanded(kind, name, from, to, written)), { file });

  const endOf = new Map(activities.map(({ name }, index) => [name, spans[index][1]]));
  activities.forEach((activity, index) => {
    const { name, after = [], line } = activity;
    const [start, end] = spans[index];
    add('activity', name, start, end, activity);
    for (const earlier of new Set(after)) {
      const from = endOf.get(earlier) ?? indices.get(earlier);
      if (from === undefined) {
        const hint = suggestion(earlier, [...endOf.keys(), ...indices.keys()]);
        const reason = `"${name}" comes after "${earlier}", which is not an activity or an event${hint}`;
        throw new InputError(reason, { file, line });
      }
      add('after', uniqueName(`${name} after ${earlier}`), from, start, ordering(line));
    }
  });

  const declaresEvents = (draft.events?.length ?? 0) > 0 || activities.length > 0;
  const unseen = (event: string, line: number | undefined): number => {
    if (!declaresEvents) return declare(event);
    const hint = suggestion(event, indices.keys()) || '; if it is new, list it under "events"';
    throw new InputError(`unknown event "${event}"${hint}`, { file, line });
  };
  for (const constraint of draft.constraints ?? []) {
    const { from, to, line } = constraint;
    const name = constraint.name ?? uniqueName(`${from} to ${to}`);
    add(
      'constraint',
      name,
      indices.get(from) ?? unseen(from, line),
      indices.get(to) ?? unseen(to, line),
      constraint,
    );
  }

  const events = [...indices.keys()];
  const fromOrigin = ordering(draft.originLine);
  for (let event = 1; origin !== undefined && event < events.length; event++) {
    add('origin', uniqueName(`${events[event]} not before ${origin}`), 0, event, fromOrigin);
  }
  return {
    events,
    constraints,
    warnings: declaresEvents ? [] : lookalikeWarning(events, draft.constraints ?? [], file),
  };
}

/** Field by field: objects made by spreading each get a shape of their own, which slows a large plan. */
function expanded(
  kind: Expanded['kind'],
  name: string,
  from: number,
  to: number,
  written: Partial<ActivityDraft>,
): Expanded {
  const { min, max, contingent, distribution, cost, fixed, lane, line } = written;
  return { name, from, to, min, max, contingent, distribution, cost, fixed, kind, lane, line };
}

/** An ordering has no number that an author could edit, so a repair leaves it alone. */
function ordering(line: number | undefined): Partial<ActivityDraft> {
  return { min: 0, fixed: true, line };
}

/** Checks the author's names, and returns a maker of further names that clash with none. */
function nameSource({ file, activities = [], constraints = [] }: PlanDraft): (wanted: string) => string {
  const lines = new Map<string, number | undefined>();
  for (const { name, line } of [...activities, ...constraints]) {
    if (name === undefined) continue;
    if (lines.has(name)) {
      const first = lines.get(name) === undefined ? '' : ` on line ${lines.get(name)}`;
      throw new InputError(`the name "${name}" is already used${first}`, { file, line });
    }
    lines.set(name, line);
  }
  const lastSuffix = new Map<string, number>();
  let characters = 0;
  return (wanted) => {
    if ((characters += wanted.length) > LIMITS.madeUpCharacters) {
      const limit = `the limit of ${grouped(LIMITS.madeUpCharacters)} characters`;
      throw new InputError(`the names made up for its constraints pass ${limit}; shorten its names`, {
        file,
      });
    }
    let name = wanted;
    while (lines.has(name)) {
      const suffix = (lastSuffix.get(wanted) ?? 1) + 1;
      lastSuffix.set(wanted, suffix);
      name = `${wanted} (${suffix})`;
    }
    lines.set(name, undefined);
    return name;
  };
}
