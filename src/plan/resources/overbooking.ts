import { CriticalPath } from '../critical-path/critical-path.js';
import { linksOf } from '../network.js';
import { atPlace } from '../../base/input-error.js';
import type { Plan } from '../plan.js';
import { toUnits } from '../time.js';
import { exact, listed, measured } from '../../base/words.js';
import { demandsOf } from './demands.js';
import { LoadSweep } from './overloads.js';

/** The first moment at which a resource is over its capacity, in the plan's unit. */
export interface Overbooking {
  readonly resource: string;
  readonly capacity: number;
  readonly load: number;
  readonly at: number;
  readonly activities: readonly string[];
  readonly message: string;
}

/** The first overbooking of each resource at the given times, which are in ticks. */
export function overbookings(plan: Plan, times: Float64Array, demands = demandsOf(plan)): Overbooking[] {
  const sweep = new LoadSweep(demands);
  const firsts = sweep
    .overloads(times)
    .filter((each, place, all) => each.resource !== all[place - 1]?.resource);
  return firsts.map((overload) => {
    const { name: resource, scale } = demands.resources[overload.resource];
    const capacity = plan.resources![resource];
    const load = Number((overload.load / scale).toPrecision(9));
    const activities = sweep.holders(overload).map((job) => demands.jobs[job].name);
    const at = toUnits(overload.at, plan.tick);
    const holders = listed(activities.map((name) => `"${name}"`));
    const message = `at ${measured(at)}, ${holders} held ${exact(load)} of "${resource}", whose capacity is ${exact(capacity)}`;
    return { resource, capacity, load, at, activities, message };
  });
}

/** Names the resources that a plan overbooks by ignoring them, or that work under way overbooks already. */
export function overbookingWarning(plan: Plan): string[] {
  const { ignoresResources, progress, file } = plan;
  if (!ignoresResources && !progress) return [];
  const demands = demandsOf(plan);
  const found = new Map(demands.runningOverloads.map(({ name }) => [name, ' (by work under way)']));
  if (ignoresResources && demands.resources.length > 0) {
    const pass = new CriticalPath(plan);
    for (const outcome of likelyAndLongest(plan)) {
      const early = pass.run(outcome) && pass.times.map((moment) => pass.timeline.ticksOf(moment));
      for (const { resource, load, capacity } of early ? overbookings(plan, early, demands) : []) {
        if (!found.has(resource))
          found.set(resource, ` (needs ${measured(load, capacity)}, has ${measured(capacity, load)})`);
      }
    }
  }
  if (found.size === 0) return [];
  const names = listed([...found].map(([resource, detail]) => `"${resource}"${detail}`));
  const remedy = ignoresResources
    ? '"--resources use" makes activities take turns'
    : 'other users wait until that work ends';
  return [atPlace({ file }, `${names} ${found.size > 1 ? 'are' : 'is'} overbooked; ${remedy}`)];
}

/** The outcomes to try. The first is undefined, which stands for the most likely durations. */
function likelyAndLongest({ network }: Plan): (Float64Array | undefined)[] {
  const links = linksOf(network);
  const longest = new Float64Array(network.eventCount);
  for (const link of links) longest[network.to[link]] = network.max[link];
  return links.length > 0 ? [undefined, longest] : [undefined];
}
