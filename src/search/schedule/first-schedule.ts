import { Branching, type DeadEnd, type Found } from './branching.js';
import { findCycleStructures, runInTurn, withOnlyJobs } from './cycle-structures.js';
import type { WorkBudget, Search } from './work-budget.js';
import { chain } from './orderings/chain.js';
import { findEnergyOverload, type EnergyOverload } from './energy-overload.js';
import { checkOrderings, type Problem } from './problem.js';
import { Evolution } from './timetable/evolution.js';
import type { Project } from './timetable/project.js';

/** The constraints and resources that prevent a schedule. If `proved` is false, they are a guess. */
export interface Obstacle {
  readonly proved: boolean;
  readonly constraints: readonly number[];
  readonly resources: readonly number[];
  readonly needsForesight: boolean;
  readonly energyOverload?: EnergyOverload;
}

const FIRST_STEPS_PER_JOB = 2000;
const GROWTH = 1.4;
const SETUP_STEPS_PER_CONSTRAINT = 100;
/** Most plans have a schedule by this turn, and a search of the whole plan gives a shorter one. */
const TURNS_BEFORE_SPLITTING = 4;

/**
 * Finds any schedule. The genetic search and the complete search take ever longer turns, since either may be the
 * quicker. If neither is quick, each group of jobs that maximum lags bind together is searched alone.
 */
export function* firstSchedule(problem: Problem, budget: WorkBudget): Search<Found | Obstacle> {
  const evolution = new Evolution(problem, problem.network.max, budget.left / 10);
  const branching = new Branching(problem);
  let [enough, steps] = [Infinity, FIRST_STEPS_PER_JOB * problem.jobs.length];
  for (let turn = 0; turn === 0 || budget.left > 0; turn++, steps *= GROWTH) {
    yield* evolution.run(budget.upTo(steps / 2), enough);
    const { times, lateness, makespan } = evolution.best;
    if (lateness === 0) {
      const orderings = chain(problem, times, budget);
      if (!checkOrderings(problem, orderings, budget).cycle) return { orderings, times };
      enough = makespan - 1;
    }
    const energyOverload = turn === 0 && findEnergyOverload(problem, budget.share(0.1));
    if (energyOverload) {
      const { constraints, resource } = energyOverload;
      return { proved: true, constraints, resources: [resource], needsForesight: false, energyOverload };
    }
    if (turn === TURNS_BEFORE_SPLITTING) {
      const joined = yield* searchEachStructure(problem, evolution.project, budget.share(0.8));
      if (joined && 'proved' in joined) return joined;
      if (joined) evolution.adoptRepaired(joined);
      if (joined && evolution.best.lateness === 0) continue;
    }
    const outcome = yield* branching.run(budget.upTo(steps));
    if (outcome) return 'orderings' in outcome ? outcome : obstacleOf(outcome, true);
  }
  return obstacleOf(branching.nearestProof, false);
}

/**
 * Finds a schedule for each cycle structure alone, and returns times in which they run one after another. A proof that
 * one of them has no schedule holds for the whole plan. Returns null if there is neither.
 */
function* searchEachStructure(
  problem: Problem,
  project: Project,
  budget: WorkBudget,
): Search<Float64Array | Obstacle | null> {
  const timetables = new Map<number, Float64Array>();
  for (const [component, jobs] of findCycleStructures(project)) {
    if (budget.left === 0) return null;
    budget.spend(SETUP_STEPS_PER_CONSTRAINT * problem.network.from.length);
    const found = yield* firstSchedule(withOnlyJobs(problem, jobs), budget);
    if ('orderings' in found) timetables.set(component, found.times);
    else if (!found.proved) return null;
    else {
      const overload = found.energyOverload;
      return {
        ...found,
        energyOverload: overload && { ...overload, jobs: overload.jobs.map((job) => jobs[job]) },
      };
    }
  }
  return timetables.size > 0 ? runInTurn(project, timetables) : null;
}

function obstacleOf({ constraints, resources, needsForesight }: DeadEnd, proved: boolean): Obstacle {
  const members = (set: bigint): number[] =>
    [...set.toString(2)].reverse().flatMap((digit, index) => (digit === '1' ? index : []));
  return { proved, constraints: members(constraints), resources: members(resources), needsForesight };
}
