// A cycle structure is a group of events that maximum lags bind together: a strong component of the lags. Without
// deadlines, a plan has a timetable if each structure has one alone, since they can run one after another (Bartusch,
// Möhring and Radermacher). A search of one structure never wastes work on the choices of another.

import { Precedence } from './orderings/precedence.js';
import type { Problem } from './problem.js';
import type { Project } from './timetable/project.js';

/** The jobs of each structure that has several, by its component. It is empty if one structure holds every job. */
export function findCycleStructures({ jobs, componentOf }: Project): [number, number[]][] {
  const structures = groupByComponent(jobs.map(({ start }) => componentOf[start]));
  return structures.filter(([, { length }]) => length > 1 && length < jobs.length);
}

/** For each component in rising order, the indices at which it is found. */
function groupByComponent(components: ArrayLike<number>): [number, number[]][] {
  const groups = new Map<number, number[]>();
  for (let index = 0; index < components.length; index++) {
    if (!groups.has(components[index])) groups.set(components[index], []);
    groups.get(components[index])!.push(index);
  }
  return [...groups].sort(([a], [b]) => a - b);
}

/** The problem of ordering only some jobs. Events, constraints and resources keep their indices. */
export function withOnlyJobs(problem: Problem, kept: readonly number[]): Problem {
  const jobs = kept.map((job) => problem.jobs[job]);
  const resources = problem.resources.map((resource) => {
    const amounts = Float64Array.from(kept, (job) => resource.amounts[job]);
    const users = [...amounts.keys()].filter((job) => amounts[job] > 0);
    return { ...resource, amounts, users, shares: users.map((job) => amounts[job]) };
  });
  return { ...problem, jobs, resources, precedence: Precedence.of(problem.trusted, jobs) };
}

/**
 * Times by event in which the structures run one after another. `timetables` has the times of each structure that
 * needed a search, by its component.
 */
export function runInTurn(project: Project, timetables: ReadonlyMap<number, Float64Array>): Float64Array {
  const { componentOf, earliest, arcs, origin, jobs, offset, nodeOf } = project;
  const jobAt = new Map(jobs.map((job) => [job.start, job]));
  const times = earliest.slice();
  let allFree = 0;
  for (const [component, group] of groupByComponent(componentOf)) {
    const own = timetables.get(component) ?? earliest;
    const shift = group.reduce(
      (least, event) => Math.max(least, Math.max(times[event], jobAt.has(event) ? allFree : 0) - own[event]),
      -Infinity,
    );
    for (const event of group) times[event] = own[event] + shift;
    for (const event of group) {
      const job = jobAt.get(event);
      if (job)
        allFree = Math.max(allFree, times[event] + job.length, times[nodeOf[job.end]] + offset[job.end]);
      for (let arc = arcs.start[event]; arc < arcs.start[event + 1]; arc++) {
        const next = arcs.target[arc];
        if (next !== origin) times[next] = Math.max(times[next], times[event] + arcs.weight[arc]);
      }
    }
  }
  return times;
}
