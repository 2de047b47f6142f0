import { atPlace } from '../../base/input-error.js';
import { appearance, suggestion } from '../../base/suggest.js';
import { ESTIMATE_TYPE } from '../distribution.js';
import type { ActivityDraft, ConstraintDraft, PlanDraft } from '../draft.js';
import { FINISH } from '../finish.js';
import {
  addDependency,
  earlyStartWarning,
  leadWarning,
  letFinishesWait,
  uncertainEvents,
} from './dependencies.js';
import { exposeWork } from './expose.js';
import { type Expanded, NetworkBuilder } from './network-builder.js';

interface Expansion {
  readonly origin: string | undefined;
  readonly events: string[];
  readonly constraints: Expanded[];
  readonly warnings: string[];
  /** Those of the warnings that hold only for a dispatcher. */
  readonly dispatchWarnings: string[];
}

/** Spells out activities, `after`, `origin` and `deadline` as events and named constraints. */
export function expand(draft: PlanDraft): Expansion {
  const { file, activities = [], constraints: stated = [] } = draft;
  const builder = new NetworkBuilder(draft);
  const declaresEvents = (draft.events?.length ?? 0) > 0 || activities.length > 0;
  const origin = draft.origin ?? impliedOrigin(draft, declaresEvents);
  if (origin !== undefined) builder.declare(origin);
  const spans = new Map(
    activities.map(({ name }) => [
      name,
      [builder.declare(`${name}.start`), builder.declare(`${name}.end`)] as const,
    ]),
  );
  draft.events?.forEach((event) => builder.declare(event));

  for (const activity of activities) {
    const [start, end] = spans.get(activity.name)!;
    builder.add('activity', activity.name, start, end, withBounds(builder, activity, draft));
    for (const dependency of new Set(activity.after)) addDependency(builder, spans, activity, dependency);
  }

  const eventAt = (event: string, line: number | undefined): number => {
    if (!declaresEvents || builder.indices.has(event)) return builder.declare(event);
    const hint = suggestion(event, builder.indices.keys()) || '; if it is new, list it under "events"';
    return builder.refuse(`unknown event "${event}"${hint}`, line);
  };
  for (const constraint of stated) {
    const { from, to, line } = constraint;
    const name = constraint.name ?? builder.uniqueName(`${from} to ${to}`);
    builder.add(kindOf(constraint, origin), name, eventAt(from, line), eventAt(to, line), constraint);
  }

  exposeWork(builder, draft);

  const warnings = declaresEvents ? [] : lookalikeWarning([...builder.indices.keys()], stated, file);
  const dispatchWarnings: string[] = [];
  if (builder.constraints.some(({ dependency }) => dependency)) {
    const uncertain = uncertainEvents(builder);
    dispatchWarnings.push(...leadWarning(builder, uncertain, file));
    letFinishesWait(builder, uncertain);
    dispatchWarnings.push(...earlyStartWarning(builder, file));
  }
  if (origin !== undefined) {
    for (const [event, index] of builder.indices) {
      if (index > 0)
        builder.order('origin', `${event} not before ${origin}`, 0, index, { line: draft.originLine });
    }
  }
  if (draft.deadline !== undefined && draft.deadline !== Infinity) addDeadline(builder, draft);
  return {
    origin,
    events: [...builder.indices.keys()],
    constraints: builder.constraints,
    warnings: [...warnings, ...dispatchWarnings],
    dispatchWarnings,
  };
}

/** An ordering that protects a PDDL fact is part of the plan's structure, as an `after` is, and is not a goal. */
function kindOf(constraint: ConstraintDraft, origin: string | undefined): Expanded['kind'] {
  const { fact, from, min = -Infinity, max, contingent } = constraint;
  const isOrdering = from !== origin && min >= 0 && max === undefined && !contingent;
  return fact !== undefined && isOrdering ? 'after' : 'constraint';
}

/**
 * Names an origin for a plan that needs one and has none. Dates, a deadline and progress all count from an event at
 * time 0.
 */
function impliedOrigin(draft: PlanDraft, declaresEvents: boolean): string | undefined {
  const { start, deadline = Infinity, progress, events = [], constraints = [] } = draft;
  const happened = progress?.happened ?? {};
  const named = (): Set<string> =>
    new Set(declaresEvents ? events : constraints.flatMap(({ from, to }) => [from, to]));
  // A log may name the origin that its own plan was given.
  const needsAnchor =
    progress && (!Object.values(happened).includes(0) || (happened.start === 0 && !named().has('start')));
  if (!needsAnchor && start === undefined && deadline === Infinity) return undefined;
  const taken = named();
  let name = 'start';
  for (let suffix = 1; taken.has(name); suffix++) name = suffix === 1 ? 'time zero' : `time zero (${suffix})`;
  return name;
}

/** Turns a `duration` or an `estimate` into bounds. */
function withBounds(
  builder: NetworkBuilder,
  activity: ActivityDraft,
  { risks = [] }: PlanDraft,
): ActivityDraft {
  const { name, duration, estimate, distribution, contingent, line } = activity;
  if (duration === undefined && !estimate) return activity;
  const refuse = (problem: string): never => builder.refuse(`activity "${name}": ${problem}`, line);
  const key = estimate ? 'an estimate' : 'a duration';
  if (estimate && duration !== undefined) refuse('it has both a duration and an estimate; keep one');
  if (activity.min !== undefined || activity.max !== undefined)
    refuse(`it has ${key}, so leave out min and max`);
  const [min, mode, max] = estimate ?? [duration!, duration!, duration!];
  if (!(min >= 0 && max < Infinity)) refuse(`${key} must be finite, and not negative`);
  if (!(min <= mode && mode <= max)) {
    refuse(`its estimate, ${estimate!.join(', ')}, must be in order: optimistic, most likely, pessimistic`);
  }
  if (!estimate) return { ...activity, min, max };
  if (contingent === false) refuse('an estimate is always an uncertain duration, so leave out "contingent"');
  if (min === max && !contingent) {
    // An exact duration has no end to report, unless something may change it.
    const mayChange =
      activity.latency !== undefined &&
      ((activity.chance ?? 1) < 1 ||
        activity.retry ||
        risks.some(({ to }) => to.some((each) => each === name || each === activity.id)));
    return {
      ...activity,
      min,
      max,
      distribution: undefined,
      latency: mayChange ? activity.latency : undefined,
    };
  }
  return {
    ...activity,
    min,
    max,
    contingent: true,
    distribution: distribution ?? { type: ESTIMATE_TYPE, mode },
  };
}

/** Adds the deadline as one constraint on a synthetic last event. See `finish.ts`. */
function addDeadline(builder: NetworkBuilder, { deadline, deadlineLine: line }: PlanDraft): void {
  const events = [...builder.indices.keys()];
  const followed = new Set([0]);
  for (const { kind, role, from, min = 0 } of builder.constraints) {
    if ((kind === 'activity' && min >= 0) || role === 'finish waits') followed.add(from);
  }
  const finish = builder.declareNew(FINISH);
  const name = [...builder.indices.keys()].at(-1)!;
  events.forEach((event, index) => {
    if (followed.has(index) && events.length > 1) return;
    builder.order('origin', `${name} after ${event}`, index, finish, { line, role: 'before finish' });
  });
  builder.add('constraint', builder.uniqueName('deadline'), 0, finish, {
    max: deadline,
    line,
    role: 'deadline',
  });
}

/**
 * Case is ignored only in names that hold a word, because `a` and `A`, or `c1` and `C1`, are often two events on
 * purpose.
 */
const WORD = /\p{L}{3}/u;

/**
 * Warns of two event names that look alike. Where events are not declared, a typing error makes a new, unconstrained
 * event, and so a false "controllable".
 */
function lookalikeWarning(
  events: readonly string[],
  constraints: readonly ConstraintDraft[],
  file: string | undefined,
): string[] {
  const spellings = new Map<string, string>();
  for (const event of events) {
    const seen = appearance(event);
    const key = WORD.test(seen) ? seen.toLowerCase().replace(/[.,;:]$/, '') : seen;
    const other = spellings.get(key);
    if (other !== undefined) {
      const line = constraints.find(({ from, to }) => from === event || to === event)?.line;
      return [atPlace({ file, line }, `"${event}" looks like "${other}", but they are two events`)];
    }
    spellings.set(key, event);
  }
  return [];
}
