import type { ConstraintDraft, PlanDraft } from './draft.js';
import { InputError } from './input-error.js';
import type { Constraint } from './plan.js';
import { suggestion } from './suggest.js';

/** A named constraint whose bounds are still as the author gave them. */
export type Expanded = ConstraintDraft & Pick<Constraint, 'name' | 'kind' | 'lane'>;

/** Spells out activities, `after` and `origin` as events and named constraints. */
export function expand(draft: PlanDraft): { events: string[]; constraints: Expanded[] } {
  const { file, origin, activities = [] } = draft;
  const uniqueName = nameSource(draft);
  const events = new Set(origin === undefined ? [] : [origin]);
  for (const { name } of activities) events.add(`${name}.start`).add(`${name}.end`);
  for (const event of draft.events ?? []) events.add(event);

  const declaresEvents = (draft.events?.length ?? 0) > 0 || activities.length > 0;
  const constraints: Expanded[] = [];
  const activityNames = new Set(activities.map(({ name }) => name));

  for (const { after = [], ...activity } of activities) {
    const { name, line } = activity;
    const start = `${name}.start`;
    constraints.push({ ...activity, from: start, to: `${name}.end`, kind: 'activity' });
    for (const earlier of new Set(after)) {
      const from = activityNames.has(earlier) ? `${earlier}.end` : earlier;
      if (!events.has(from)) {
        const hint = suggestion(earlier, [...activityNames, ...events]);
        const reason = `"${name}" comes after "${earlier}", which is not an activity or an event${hint}`;
        throw new InputError(reason, { file, line });
      }
      constraints.push(ordering('after', uniqueName(`${name} after ${earlier}`), from, start, line));
    }
  }

  for (const constraint of draft.constraints ?? []) {
    const { from, to, line } = constraint;
    for (const event of [from, to]) {
      if (declaresEvents && !events.has(event)) {
        throw new InputError(`unknown event "${event}"${suggestion(event, events)}`, { file, line });
      }
      events.add(event);
    }
    const name = constraint.name ?? uniqueName(`${from} to ${to}`);
    constraints.push({ ...constraint, name, kind: 'constraint' });
  }

  for (const event of events) {
    if (origin === undefined || event === origin) continue;
    const name = uniqueName(`${event} not before ${origin}`);
    constraints.push(ordering('origin', name, origin, event, draft.originLine));
  }
  return { events: [...events], constraints };
}

/** An ordering has no number that an author could edit, so a repair leaves it alone. */
function ordering(kind: 'after' | 'origin', name: string, from: string, to: string, line?: number): Expanded {
  return { name, from, to, min: 0, fixed: true, kind, line };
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
  return (wanted) => {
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
