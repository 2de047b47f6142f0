import type { Plan } from '../plan/plan.js';
import { createBatch } from './batch.js';
import { describeRehearsal, legendOf } from './legend.js';
import { type RehearsalOptions, requireWhole } from './options.js';
import { isDispatched, prepare, type Prepared } from './prepare.js';
import { Scorer } from './scorer.js';
import type { SimulateResult } from './simulate-result.js';
import { inSlices, type Pacing } from './slices.js';
import { summarise } from './summarise.js';

export const DEFAULT_RUNS = 10_000;

export interface SimulateOptions extends RehearsalOptions, Pacing {
  /** Default 10,000. */
  readonly runs?: number;
  /** Both give the same result. `reactive` plays every run through the event loop, and is slower. */
  readonly engine?: 'batch' | 'reactive';
}

/** Rehearses the plan many times. A plan that is not controllable gets no runs unless it is forced. */
export async function simulate(plan: Plan, options: SimulateOptions = {}): Promise<SimulateResult> {
  return simulatePrepared(prepare(plan, options), options);
}

/** @internal */
export async function simulatePrepared(
  prepared: Prepared,
  options: SimulateOptions,
): Promise<SimulateResult> {
  const runs = requireWhole('runs', options.runs ?? DEFAULT_RUNS, 1);
  const rehearsed = describeRehearsal(prepared, options);
  const batch = isDispatched(prepared) ? await createBatch(prepared, options) : undefined;
  const done = batch ? await inSlices(0, runs, options, (from, to) => batch.play(from, to)) : runs;
  const scorer = batch?.scorer ?? new Scorer(prepared);
  const statistics = summarise(legendOf(prepared, scorer.validator.limits), scorer.take().toJSON());
  return { ...rehearsed, ...statistics, ...(done < runs && { interrupted: true }) };
}
