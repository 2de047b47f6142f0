import { piecesOfWork } from '../../plan/activities.js';
import { pertPeak } from '../../plan/distribution.js';
import type { Plan } from '../../plan/plan.js';
import type { ActivityStatistics } from '../simulate-result.js';
import type { Page } from './sample-page.js';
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

/** The first runs of a simulation. Those that did not finish are left out. */
export interface Sample {
  readonly pages: readonly Page[];
  /** For each activity, in how many of the runs it was critical. */
  readonly critical: readonly number[];
}

export const NO_SAMPLE: Sample = { pages: [], critical: [] };

/** Each activity's figures, computed from a sample. Times are in ticks. */
export interface Figures {
  readonly runs: number;
  readonly activities: readonly Pick<ActivityStatistics, 'criticality' | 'sensitivity' | 'start' | 'end'>[];
}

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
  // A plan of mostly PERT estimates gets a larger sample, because its author relies on these figures.
  const isProject = 2 * links.filter((link) => pertPeak(link) !== undefined).length > links.length;
  const keptTimes = isProject ? 6e6 : 1.25e6;
  return Math.ceil(Math.min(10_000, Math.max(keptTimes / length, Math.min(500, 2.5e7 / length))));
}

export function figuresOf(works: readonly Work[], sample: Sample): Figures {
  // Floating-point sums depend on their order, so the pages are put in the order of their runs.
  const pages = sample.pages.toSorted((a, b) => a.firstRun - b.firstRun);
  const makespans = Float64Array.from(pages.flatMap((page) => page.makespans));
  const runs = makespans.length;
  if (runs === 0) return { runs, activities: [] };
  const mean = makespans.reduce((sum, makespan) => sum + (makespan - makespans[0]), 0) / runs;
  const deviations = makespans.map((makespan) => makespan - makespans[0] - mean);
  const squares = deviations.reduce((sum, deviation) => sum + deviation * deviation, 0);
  const gatherers = Array.from({ length: GATHERED }, () => new Gatherer(deviations));
  const activities = works.map((_, at) => {
    if (at % GATHERED === 0) gather(pages, works.slice(at, at + GATHERED), gatherers);
    const gatherer = gatherers[at % GATHERED];
    return {
      criticality: (sample.critical[at] ?? 0) / runs,
      sensitivity: gatherer.correlation(squares),
      start: spreadOf(gatherer.starts),
      end: spreadOf(gatherer.ends),
    };
  });
  return { runs, activities };
}

/** The pages are far apart in memory, so each visit to one collects the times of this many activities. */
const GATHERED = 8;

function gather(pages: readonly Page[], works: readonly Work[], gatherers: readonly Gatherer[]): void {
  let first = 0;
  for (const page of pages) {
    for (let at = 0; at < works.length; at++) gatherers[at].take(page, works[at], first);
    first += page.makespans.length;
  }
}

/** Collects one activity's times from each page in turn, and the sums that its sensitivity needs. */
class Gatherer {
  readonly starts: Float64Array;
  readonly ends: Float64Array;
  /** The sums are of each duration less this one, which keeps them precise. */
  private firstDuration = NaN;
  private sum = NaN;
  private squares = NaN;
  private products = NaN;

  /** `deviations` has each run's makespan less their mean. */
  constructor(private readonly deviations: Float64Array) {
    this.starts = new Float64Array(deviations.length);
    this.ends = new Float64Array(deviations.length);
  }

  /** `first` is the place of the page's first run in the sample. At 0, a new activity begins. */
  take({ makespans, times, differences }: Page, work: Work, first: number): void {
    const { starts, ends, deviations } = this;
    const further = makespans.length - 1;
    const start = (starts[first] = times[work.start]);
    const done = times[work.done];
    const end = (ends[first] = times[work.end]);
    if (first === 0) {
      this.firstDuration = done - start;
      this.sum = this.squares = this.products = 0;
    }
    const { firstDuration } = this;
    let excess = done - start - firstDuration;
    let sum = this.sum + excess;
    let squares = this.squares + excess * excess;
    let products = this.products + excess * deviations[first];
    const startsAt = work.start * further;
    const donesAt = work.done * further;
    const endsAt = work.end * further;
    for (let run = 0; run < further; run++) {
      const at = (first + run + 1) | 0;
      const time = (starts[at] = start + differences[(startsAt + run) | 0]);
      ends[at] = end + differences[(endsAt + run) | 0];
      excess = done + differences[(donesAt + run) | 0] - time - firstDuration;
      sum += excess;
      squares += excess * excess;
      products += excess * deviations[at];
    }
    this.sum = sum;
    this.squares = squares;
    this.products = products;
  }

  /** Pearson's correlation of the duration with the makespan, or 0 where either never varies. */
  correlation(deviationSquares: number): number {
    const { sum, squares, products, starts } = this;
    const scale = Math.sqrt((squares - (sum * sum) / starts.length) * deviationSquares);
    return scale > 0 ? Math.max(-1, Math.min(1, products / scale)) : 0;
  }
}
