import { originOf } from '../activities.js';
import { atPlace } from '../input-error.js';
import type { Plan } from '../plan.js';
import { factsOf } from '../progress/facts.js';
import { restNetwork } from '../progress/rest-network.js';
import { toTicks, toUnits } from '../time.js';
import { counted, exact, listed, measured } from '../words.js';
import { demandsOf } from './demands.js';
import { arcsAt, LagGraph } from './lag-graph.js';
import { LoadSweep } from './overloads.js';

const MOST_NAMED = 4;

/** The first moment at which a resource is over its capacity, in the plan's unit. */
export interface Overbooking {
  readonly resource: string;
  readonly capacity: number;
  readonly load: number;
  readonly at: number;
  readonly activities: readonly string[];
  readonly message: string;
}

/** For each resource that some times, in ticks, overbook. */
export function overbookings(plan: Plan, times: Float64Array): Overbooking[] {
  const demands = demandsOf(plan);
  const sweep = new LoadSweep(demands);
  const firsts = sweep
    .overloads(times)
    .filter((each, place, all) => each.resource !== all[place - 1]?.resource);
  return firsts.map((overload) => {
    const { name: resource, scale } = demands.resources[overload.resource];
    const [capacity, load] = [plan.resources![resource], Number((overload.load / scale).toPrecision(9))];
    const activities = sweep.holders(overload).map((job) => demands.jobs[job].name);
    const at = toUnits(overload.at, plan.tick);
    const holders = listed(activities.map((name) => `"${name}"`));
    const message = `at ${measured(at)}, ${holders} held ${exact(load)} of "${resource}", whose capacity is ${exact(capacity)}`;
    return { resource, capacity, load, at, activities, message };
  });
}

/** Names the resources that work under way overbooks, and those that a plan overbooks by ignoring them. */
export function overbookingWarning(plan: Plan): string[] {
  const { ignoresResources, progress, file } = plan;
  if (!ignoresResources && !progress) return [];
  const { resources, backlogs } = demandsOf(plan);
  const already = backlogs.map(({ name, running }) => {
    const by =
      running.length > MOST_NAMED
        ? counted(running.length, 'activity', 'activities')
        : listed(running.map((each) => `"${each.name}"`));
    const wait = ignoresResources ? '' : '; its other users wait until that work ends';
    return atPlace({ file, line: progress?.line }, `"${name}" is overbooked already, by ${by}${wait}`);
  });
  return ignoresResources && resources.length > 0 ? [...already, ...ignoredWarning(plan)] : already;
}

/** Goes by the earliest times at the likely, the longest and the shortest durations. */
function ignoredWarning(plan: Plan): string[] {
  const network = plan.progress ? restNetwork(plan.network, factsOf(plan)).network : plan.network;
  const { eventCount, min, max, contingent } = network;
  const likely = max.map((longest, index) => {
    const distribution = plan.constraints[index]?.distribution;
    const mode = distribution && 'mode' in distribution ? toTicks(distribution.mode, plan.tick) : undefined;
    return Math.max(min[index], mode ?? Math.round((min[index] + longest) / 2));
  });
  const origin = originOf(plan);
  const found = new Map<string, Overbooking>();
  for (const durations of contingent.includes(1) ? [likely, max, min] : [max]) {
    // A deadline that is missed moves nothing.
    const graph = new LagGraph(
      eventCount,
      arcsAt(network, durations).filter(({ to }) => to !== origin),
    );
    for (const each of graph.isConsistent ? overbookings(plan, graph.times) : []) {
      if (!found.has(each.resource)) found.set(each.resource, each);
    }
  }
  if (found.size === 0) return [];
  const names = [...found.values()].map(
    ({ resource, load, capacity }) => `"${resource}" (needs ${exact(load)}, has ${exact(capacity)})`,
  );
  const text = `${listed(names)} ${found.size > 1 ? 'are' : 'is'} overbooked; "--resources use" makes activities take turns`;
  return [atPlace({ file: plan.file }, text)];
}
