import { availableParallelism } from 'node:os';
import type { Plan } from '../plan/plan.js';
import type { RowLayout } from '../report/runs-csv.js';
import { type BatchOptions, createBatch } from '../simulate/batch.js';
import { requireWhole } from '../execute/options.js';
import { isDispatched, prepare, type Prepared } from '../execute/prepare.js';
import { Scorer } from '../simulate/statistics/scorer.js';
import type { SimulateResult } from '../simulate/simulate-result.js';
import { DEFAULT_RUNS, simulateResult } from '../simulate/simulate.js';
import { inSlices, type Pacing } from '../simulate/pacing.js';
import type { TallyData } from '../simulate/statistics/tally.js';
import { type NamedOptions, playRange, type Range, resolveOptions } from './job.js';
import { playOnPool } from './pool.js';

/** How long the runs are timed before choosing, and how much work must be left for threads to pay. */
const TRIAL_MS = 300;
const WORTH_THREADS_MS = 1500;
const MOST_WORKERS = 256;

export interface WorkerOptions extends NamedOptions, Pacing {
  /** Default 10,000. */
  readonly runs?: number;
  /** By default, one for each core if the work proves long enough, and otherwise none. */
  readonly workers?: number;
}

/** `simulate` on worker threads, with the same result. A policy or a nature of your own goes by its path. */
export async function simulateWithWorkers(plan: Plan, options: WorkerOptions = {}): Promise<SimulateResult> {
  const runs = requireWhole('runs', options.runs ?? DEFAULT_RUNS, 1);
  const resolved = await resolveOptions(plan, options);
  const prepared = prepare(plan, options);
  const tally = await tallyRuns(prepared, { from: 0, to: runs }, options, resolved);
  return simulateResult(prepared, resolved, tally, runs);
}

/** @internal */
export async function tallyRuns(
  prepared: Prepared,
  range: Range,
  options: WorkerOptions,
  resolved: BatchOptions,
  table?: { readonly layout: RowLayout; readonly write: (rows: string) => Promise<void> },
): Promise<TallyData> {
  const { policy, nature, seed, engine, signal, onProgress } = options;
  const workers = Math.min(
    MOST_WORKERS,
    requireWhole('workers', options.workers ?? availableParallelism(), 1),
  );
  if (!isDispatched(prepared)) return new Scorer(prepared).take().toJSON();
  const batch = await createBatch(prepared, resolved);
  const layout = table?.layout;

  const started = performance.now();
  const threadsWouldPay = (done: number): boolean => {
    const spent = performance.now() - started;
    // Each worker compiles the plan for itself, which takes about as long as a few hundred runs.
    const left = range.to - done - 300;
    return workers > 1 && spent > TRIAL_MS && (spent * left) / (done - range.from) > WORTH_THREADS_MS;
  };
  const here = workers > 1 && options.workers !== undefined ? range.from : range.to;
  const next = await inSlices(range.from, here, options, async (from, to) => {
    const rows = playRange(prepared, batch, { from, to }, layout);
    await table?.write(rows);
    return !threadsWouldPay(to);
  });

  const tally = batch.scorer.take();
  if (next < range.to && !signal?.aborted) {
    const { plan, conflict, guards } = prepared;
    const job = { plan, conflict, guards, options: { policy, nature, seed, engine }, layout };
    const threads = Math.min(workers, range.to - next);
    await playOnPool(job, { from: next, to: range.to }, threads, options, async (part, rows) => {
      tally.merge(part);
      await table?.write(rows);
      onProgress?.(tally.runs, range.to - range.from);
    });
  }
  return tally.toJSON();
}
