import type { Conflict } from '../explain/conflict.js';
import type { Plan } from '../plan/plan.js';
import { toUnits } from '../plan/time.js';
import { counted, exact, listed, measured, withUnit } from '../plan/words.js';
import type { Obstacle } from './first-schedule.js';
import type { Problem } from './problem.js';

const MOST_NAMED = 6;

/** `"a", "b" and 3 more`. */
export function someOf(names: readonly string[]): string {
  const shown = names.length > MOST_NAMED ? names.slice(0, MOST_NAMED - 1) : names;
  const more = names.length - shown.length;
  return listed([...shown.map((name) => `"${name}"`), ...(more > 0 ? [counted(more, 'other')] : [])]);
}

/** Tells the author which resources and activities are in the way, and what capacities would do. */
export function describeShortage(
  plan: Plan,
  problem: Problem,
  obstacle: Obstacle,
  enough: readonly number[],
): Conflict {
  const { proved, needsForesight, overwork } = obstacle;
  const blamed = new Set(obstacle.constraints);
  const resources = problem.resources.flatMap(({ name, users, capacity, scale }, resource) => {
    const isRaised = enough[resource] > capacity;
    if (!isRaised && !(proved && obstacle.resources.includes(resource))) return [];
    const all = users.map((job) => problem.jobs[job]);
    const guilty =
      overwork?.jobs.map((job) => problem.jobs[job]) ?? all.filter(({ index }) => blamed.has(index));
    const stated = plan.resources![name];
    return {
      resource: name,
      capacity: stated,
      activities: (obstacle.resources.includes(resource) ? guilty : all).map((job) => job.name),
      enough: isRaised ? Number((enough[resource] / scale).toPrecision(12)) : stated,
    };
  });

  const members = plan.constraints.filter((_, index) => blamed.has(index));
  const links = members.filter(({ contingent, min, max }) => contingent && min < max);
  const limits = members.filter(
    ({ kind, max }) => kind === 'constraint' || (kind === 'after' && max < Infinity),
  );
  const broken = limits.some(({ max }) => max < Infinity)
    ? limits.filter(({ max }) => max < Infinity)
    : limits;
  const breaks =
    broken.length > 0
      ? `breaks ${broken.length > 1 ? 'one of ' : ''}${someOf(broken.map(({ name }) => name))}`
      : 'contradicts the constraints above';
  const when =
    links.length === 0 ? '' : needsForesight ? ' for some durations' : ' when each takes its longest';
  const time = (ticks: number, other: number): string =>
    withUnit(measured(toUnits(ticks, plan.tick), toUnits(other, plan.tick)), plan.unit);
  const raises = resources.filter((each) => each.enough > each.capacity);
  const explanation = [
    ...resources.map(
      ({ resource, capacity, activities }) =>
        `${someOf(activities)} share "${resource}", whose capacity is ${exact(capacity)}.`,
    ),
    !proved
      ? 'No orderings were found within the limit on work, and none are ruled out. "rehearse schedule --limit" can search further.'
      : overwork
        ? `They need it for ${time(overwork.needed, overwork.window)}${when}, and have only ${time(overwork.window, overwork.needed)}.`
        : `Every way to put them in order ${breaks}${when}.`,
    ...(raises.length > 0
      ? [
          `There is a schedule with a capacity of ${listed(raises.map((each) => `${exact(each.enough)} for "${each.resource}"`))}.`,
        ]
      : []),
  ];
  const kind = needsForesight ? 'foresight' : links.length > 0 ? 'durations' : 'inconsistent';
  return {
    constraints: members
      .filter(({ kind, role }) => kind !== 'origin' || role === 'fact')
      .map(({ name }) => name),
    minimal: false,
    kind,
    durations: kind === 'durations' ? Object.fromEntries(links.map(({ name, max }) => [name, max])) : null,
    explanation,
    inequalities: [],
    fixes: [],
    complete: proved,
    shortage: { proved, resources },
  };
}
