import { exact, listed, listedWithOthers, measured, withUnit } from '../../base/words.js';
import type { Conflict } from '../../explain/conflict.js';
import type { Constraint, Plan } from '../../plan/plan.js';
import { toUnits } from '../../plan/time.js';
import { traitsOf } from '../../plan/traits.js';
import { firstSchedule, type Obstacle } from './first-schedule.js';
import type { Problem } from './problem.js';
import type { Search, WorkBudget } from './work-budget.js';

const MOST_NAMED = 6;
const UNPROVED =
  'The search reached its limit before it found orderings that work, but some may exist. "rehearse schedule --limit" can search further.';

/** `"a", "b" and 3 others`. */
function someOf(names: readonly string[]): string {
  const quoted = names.map((name) => `"${name}"`);
  return listedWithOthers(MOST_NAMED, quoted, 'other');
}

/** Tells the author which resources and activities are in the way, and what capacities would do. */
export function describeShortage(
  plan: Plan,
  problem: Problem,
  obstacle: Obstacle,
  enough: readonly number[],
): Conflict {
  const { proved, needsForesight, energyOverload } = obstacle;
  const blamed = new Set(obstacle.constraints);
  const resources = problem.resources.flatMap(({ name, users, capacity, scale }, resource) => {
    const isRaised = enough[resource] > capacity;
    if (!isRaised && !(proved && obstacle.resources.includes(resource))) return [];
    const all = users.map((job) => problem.jobs[job]);
    const involved =
      energyOverload?.jobs.map((job) => problem.jobs[job]) ?? all.filter(({ index }) => blamed.has(index));
    const stated = plan.resources![name];
    return {
      resource: name,
      capacity: stated,
      activities: (obstacle.resources.includes(resource) ? involved : all).map((job) => job.name),
      enough: isRaised ? Number((enough[resource] / scale).toPrecision(12)) : stated,
    };
  });

  const members = plan.constraints.filter((_, index) => blamed.has(index));
  const links = members.filter(({ contingent, min, max }) => contingent && min < max);
  const inProof = new Set(obstacle.resources.map((resource) => problem.resources[resource].name));
  const raises = resources
    .filter((each) => each.enough > each.capacity)
    .map((each) => `${exact(each.enough)} for "${each.resource}"`);
  const explanation = [
    ...resources
      .filter(({ resource }) => !proved || inProof.has(resource))
      .map(
        ({ resource, capacity, activities }) =>
          `${someOf(activities)} share "${resource}", whose capacity is ${exact(capacity)}.`,
      ),
    proved ? proofOf(plan, obstacle, members, links.length > 0) : UNPROVED,
    ...(raises.length > 0 ? [`There is a schedule with a capacity of ${listed(raises)}.`] : []),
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

function proofOf(
  plan: Plan,
  { energyOverload, needsForesight }: Obstacle,
  members: readonly Constraint[],
  isUncertain: boolean,
): string {
  const when = !isUncertain ? '' : needsForesight ? 'For some durations, ' : 'At the longest durations, ';
  const sentence = (text: string): string => (when ? when + text : text[0].toUpperCase() + text.slice(1));
  if (energyOverload) {
    const times = [energyOverload.needed, energyOverload.window].map((ticks) => toUnits(ticks, plan.tick));
    const [needed, window] = times.map((time) => withUnit(measured(time, ...times), plan.unit));
    return sentence(`they need all of it for ${needed}, and have only ${window}.`);
  }
  const limits = members.filter((each) => traitsOf(each).isGoal && (each.max < Infinity || each.min < 0));
  const broken = `${limits.length > 1 ? 'one of ' : ''}${someOf(limits.map(({ name }) => name))}`;
  const otherwise = plan.past ? 'what has happened, or a constraint above' : 'a constraint above';
  return sentence(
    `every way to take turns ${limits.length > 0 ? `breaks ${broken}` : `contradicts ${otherwise}`}.`,
  );
}

const FIRST_RISE = 0.1;

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/**
 * Finds capacities at which there is a schedule. All are raised together until there is one. Each is then lowered as
 * far as the search can take it, the `suspects` last.
 */
export function* findSufficientCapacity(
  problem: Problem,
  suspects: readonly number[],
  budget: WorkBudget,
): Search<number[]> {
  const { resources } = problem;
  // Count in multiples of the greatest common divisor of the demands, since only such a capacity can be used in full.
  const units = resources.map(({ amounts }) => amounts.reduce(gcd));
  const stated = resources.map(({ capacity }, resource) => Math.floor(capacity / units[resource]));
  const plenty = resources.map(({ amounts }, resource) => amounts.reduce((a, b) => a + b) / units[resource]);
  const attempt = budget.left / (6 + 3 * suspects.length);
  function* works(counts: readonly number[]): Search<boolean> {
    if (counts.every((count, resource) => count >= plenty[resource])) return true;
    const raised = resources.map((each, resource) => ({
      ...each,
      capacity: counts[resource] * units[resource],
    }));
    return 'orderings' in (yield* firstSchedule({ ...problem, resources: raised }, budget.upTo(attempt)));
  }

  let counts = stated;
  for (let rise = FIRST_RISE; counts === stated || !(yield* works(counts)); rise *= 2) {
    counts = counts.map((count, resource) =>
      Math.min(plenty[resource], count + Math.ceil(rise * stated[resource])),
    );
  }
  const onlySuspects = counts.map((count, resource) =>
    suspects.includes(resource) ? count : stated[resource],
  );
  if (yield* works(onlySuspects)) counts = onlySuspects;
  for (const resource of new Set([
    ...[...resources.keys()].filter((each) => !suspects.includes(each)),
    ...suspects,
  ])) {
    let tooFew = stated[resource] - 1;
    for (
      let count = stated[resource];
      counts[resource] - tooFew > 1;
      count = Math.floor((tooFew + counts[resource]) / 2)
    ) {
      if (yield* works(counts.with(resource, count))) counts[resource] = count;
      else tooFew = count;
    }
  }
  return counts.map((count, resource) => Math.max(resources[resource].capacity, count * units[resource]));
}
