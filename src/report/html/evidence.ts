import type { Plan } from '../../plan/plan.js';
import { toUnits } from '../../plan/time.js';
import { createBatch } from '../../simulate/batch.js';

import type { Failure } from '../../execute/diagnosis/failure.js';
import type { RehearsalOptions } from '../../execute/options.js';
import { type Dispatched, isDispatched } from '../../execute/prepare.js';
import { rehearseOnce, resultOf } from '../../execute/run.js';

import type { BandedRow, FailedRun } from '../charts/gantt.js';
import { spreadRows, timelineRows } from '../charts/timeline-rows.js';
import { byPolicy, type Rehearsal } from './rehearsal.js';

const MOST_ROWS = 30;
const ROWS_BEFORE_FAILURE = 12;
const MOST_BROKEN = 5;
const MOST_EXAMPLES = 3;
const PERCENTILES = [5, 25, 50, 75, 95];
const BAND_RUNS = { least: 20, most: 1000, events: 1e6 };

interface ExampleRun extends FailedRun {
  readonly run: number;
  readonly failure: Failure;
}

/** What the charts need of a policy's runs beyond their statistics. It is plain data. */
export interface Evidence {
  /** How many runs the bands come from. */
  readonly runs: number;
  readonly bands: readonly BandedRow[];
  readonly rowCount: number;
  readonly examples: readonly ExampleRun[];
}

/** Plays a bounded number of the same runs again. Empty if none was made. */
export async function gatherEvidence(rehearsal: Rehearsal): Promise<Evidence[]> {
  const { prepared, result, options, policies, firstRun = 0 } = rehearsal;
  if (!isDispatched(prepared) || result.runs === 0) return [];
  const affordable = Math.max(BAND_RUNS.least, Math.floor(BAND_RUNS.events / prepared.plan.events.length));
  const runs = Math.min(result.runs, BAND_RUNS.most, affordable);

  const evidence: Evidence[] = [];
  for (const [index, { failures }] of byPolicy(result).entries()) {
    const same = { seed: options.seed, nature: options.nature, policy: policies[index] };
    const examples: ExampleRun[] = [];
    for (const run of [...new Set(failures.map(({ exampleRun }) => exampleRun))].slice(0, MOST_EXAMPLES)) {
      const { times, failure } = await resultOf(rehearseOnce(prepared, { ...same, run }));
      // A user's policy that keeps state between runs may not fail the same way twice.
      if (failure) examples.push({ run, failure, ...pictureOfFailure(prepared.plan, times, failure) });
    }
    evidence.push({ ...(await bandsOf(prepared, same, firstRun, runs)), examples });
  }
  return evidence;
}

async function bandsOf(
  prepared: Dispatched,
  options: RehearsalOptions,
  firstRun: number,
  runs: number,
): Promise<Omit<Evidence, 'examples'>> {
  const { plan } = prepared;
  const finished: Float64Array[] = [];
  (await createBatch(prepared, options)).play(firstRun, firstRun + runs, (_, times) => {
    if (!times.some(Number.isNaN)) finished.push(times.slice());
  });
  if (finished.length === 0) return { runs: 0, bands: [], rowCount: 0 };

  const percentiles = plan.events.map((_, event) => {
    const sorted = Float64Array.from(finished, (times) => times[event]).sort();
    return PERCENTILES.map((rank) => toUnits(sorted[Math.ceil((rank * sorted.length) / 100) - 1], plan.tick));
  });
  const rows = timelineRows(
    plan,
    percentiles.map((times) => times[PERCENTILES.indexOf(50)]),
  );
  const bands = spreadRows(rows, MOST_ROWS).map((row) => ({
    ...row,
    starts: percentiles[row.from],
    ends: percentiles[row.to],
  }));
  return { runs: finished.length, bands, rowCount: rows.length };
}

/** A large plan is cut down to the first constraint that broke and the rows just before it. */
export function pictureOfFailure(
  plan: Plan,
  byName: Readonly<Record<string, number>>,
  failure: Failure,
): FailedRun {
  const timeOf = (event: string): number => (Object.hasOwn(byName, event) ? byName[event] : NaN);
  const named = new Map(plan.constraints.map((constraint) => [constraint.name, constraint]));
  const settledAt = ({ start, end }: { start: number; end: number }): number => Math.max(start, end);
  const broken = failure.broken
    .map(({ constraint: name, limit }) => {
      const { from, to } = named.get(name)!;
      return { name, start: timeOf(from), end: timeOf(to), allowed: timeOf(from) + limit };
    })
    .sort((a, b) => settledAt(a) - settledAt(b));

  const times = plan.events.map(timeOf);
  const all = timelineRows(plan, times).map((row) => ({
    ...row,
    start: times[row.from],
    end: times[row.to],
  }));
  const rowCount = all.length;
  if (rowCount <= MOST_ROWS) return { rows: all, rowCount, broken: broken.slice(0, MOST_BROKEN) };
  const moment = broken.length > 0 ? settledAt(broken[0]) : Infinity;
  const before = all.filter(({ start }) => start <= moment);
  return { rows: before.slice(-ROWS_BEFORE_FAILURE), rowCount, broken: broken.slice(0, 1) };
}
