import { piecesOfWork } from '../../plan/activities.js';
import { pertPeak } from '../../plan/distribution.js';
import type { Plan } from '../../plan/plan.js';
import type { ActivityStatistics } from '../simulate-result.js';
import { spreadOf } from './spread.js';

/**
 * An activity, or an uncertain duration that is written as a constraint, by its events. Its work ends at `done`. A
 * dependency on its finish can hold `end` later.
 */
export interface Work {
  readonly name: string;
  readonly id?: string;
  readonly start: number;
  readonly done: number;
  readonly end: number;
  /**
   * False for a constraint, which can share its start with others. A critical chain through that event need not
   * include it.
   */
  readonly ownsStart: boolean;
}

/** The first runs of a simulation, kept whole. Those that did not finish are left out. */
export interface Sample {
  /** Each is a run's number, its makespan, and then the time of each event. */
  readonly rows: readonly ArrayLike<number>[];
  /** For each activity, in how many of them it was critical. */
  readonly critical: readonly number[];
}

/** Each activity's figures, computed from a sample. Times are in ticks. */
export interface Figures {
  readonly runs: number;
  readonly activities: readonly Pick<ActivityStatistics, 'criticality' | 'sensitivity' | 'start' | 'end'>[];
}

export const ROW_HEAD = 2;

export function worksOf(plan: Plan): Work[] {
  const { constraints, network } = plan;
  return piecesOfWork(plan).map(({ index, start, end }) => {
    const { name, id, kind } = constraints[index];
    return { name, id, start, done: network.to[index], end, ownsStart: kind === 'activity' };
  });
}

/**
 * How many runs the sample keeps. Keeping a run costs more than playing it, so the number is limited. It depends on
 * the plan alone, so that any split of the runs keeps the same ones.
 */
export function sampleSize({ events: { length }, constraints }: Plan): number {
  const links = constraints.filter(({ contingent }) => contingent);
  // A plan of mostly PERT estimates gets a larger sample. Its author relies on these figures, and its slower draws
  // hide the cost.
  const isProject = 2 * links.filter((link) => pertPeak(link) !== undefined).length > links.length;
  const keptTimes = isProject ? 6e6 : 1.25e6;
  return Math.ceil(Math.min(10_000, Math.max(keptTimes / length, Math.min(500, 2.5e7 / length))));
}

export function sampleRow(run: number, makespan: number, times: Float64Array): Float64Array {
  const row = new Float64Array(ROW_HEAD + times.length);
  row[0] = run;
  row[1] = makespan;
  row.set(times, ROW_HEAD);
  return row;
}

export function figuresOf(works: readonly Work[], sample: Sample): Figures {
  // Floating-point sums depend on their order, so the rows are put in the order of their runs.
  const rows = [...sample.rows].sort((a, b) => a[0] - b[0]);
  const runs = rows.length;
  if (runs === 0) return { runs, activities: [] };
  const correlation = correlationWith(Float64Array.from(rows, (row) => row[1]));
  const columns = Array.from({ length: GATHERED }, () => ({
    starts: new Float64Array(runs),
    ends: new Float64Array(runs),
    durations: new Float64Array(runs),
  }));
  const activities = works.map((_, at) => {
    if (at % GATHERED === 0) gather(rows, works.slice(at, at + GATHERED), columns);
    const { starts, ends, durations } = columns[at % GATHERED];
    const criticality = (sample.critical[at] ?? 0) / runs;
    return { criticality, sensitivity: correlation(durations), start: spreadOf(starts), end: spreadOf(ends) };
  });
  return { runs, activities };
}

/** The rows are far apart in memory, so each visit to one collects the times of this many activities. */
const GATHERED = 8;

function gather(
  rows: readonly ArrayLike<number>[],
  works: readonly Work[],
  columns: readonly Record<'starts' | 'ends' | 'durations', Float64Array>[],
): void {
  for (let run = 0; run < rows.length; run++) {
    const row = rows[run];
    for (let at = 0; at < works.length; at++) {
      const { start, done, end } = works[at];
      const { starts, ends, durations } = columns[at];
      starts[run] = row[ROW_HEAD + start];
      ends[run] = row[ROW_HEAD + end];
      durations[run] = row[ROW_HEAD + done] - starts[run];
    }
  }
}

/** Makes a function that gives Pearson's correlation with `ys`, or 0 where either side never varies. */
function correlationWith(ys: Float64Array): (xs: Float64Array) => number {
  const mean = ys.reduce((sum, y) => sum + (y - ys[0]), 0) / ys.length;
  const deviations = ys.map((y) => y - ys[0] - mean);
  const ySquares = deviations.reduce((sum, y) => sum + y * y, 0);
  return (xs) => {
    let sum = 0;
    let squares = 0;
    let products = 0;
    for (let run = 0; run < xs.length; run++) {
      const x = xs[run] - xs[0];
      sum += x;
      squares += x * x;
      products += x * deviations[run];
    }
    const scale = Math.sqrt((squares - (sum * sum) / xs.length) * ySquares);
    return scale > 0 ? Math.max(-1, Math.min(1, products / scale)) : 0;
  };
}
