import type { PolicyChoice } from '../../dispatch/policies/policy.js';
import { isReady, type Prepared, type Ready } from '../../pipeline/prepare.js';
import { activitiesOf, originOf } from '../../plan/activities.js';
import type { TimeScale } from '../../plan/dates/dates.js';
import { realEvents } from '../../plan/network.js';
import type { Plan } from '../../plan/plan.js';
import { toUnits } from '../../plan/time.js';
import type { Failure } from '../../run/diagnosis/failure.js';
import type { RehearsalOptions } from '../../run/options.js';
import { rehearseOnce, resultOf } from '../../run/run.js';
import { createBatch } from '../../simulate/batch.js';
import type { SimulateOptions } from '../../simulate/simulate.js';
import { worksOf } from '../../simulate/statistics/activity-sample.js';
import { spreadOf } from '../../simulate/statistics/spread.js';
import { byPolicy, caveatsOf, type Result } from '../answer-phrases.js';
import type { Milestone } from '../charts/activities.js';
import type { FailedRun } from '../charts/failures.js';
import type { ResourceUse } from '../charts/resource-use.js';
import { timedRows } from '../charts/timeline-rows.js';

const MOST_ROWS = 30;
const ROWS_BEFORE_FAILURE = 12;
const MOST_BROKEN = 5;
const MOST_EXAMPLES = 3;
const REPLAYS = { least: 20, most: 1000, events: 1e6 };

interface ExampleRun extends FailedRun {
  readonly run: number;
  readonly failure: Failure;
}

/** What the charts need of a policy's runs beyond their statistics. It is plain data. */
export interface Evidence {
  readonly scale: TimeScale;
  readonly caveats: readonly string[];
  /** The lane of each activity that has one. */
  readonly lanes: ReadonlyMap<string, string>;
  readonly milestones: readonly Milestone[];
  readonly use?: ResourceUse;
  readonly examples: readonly ExampleRun[];
}

export function lanesOf({ constraints }: Plan): Map<string, string> {
  return new Map(
    constraints.flatMap(({ name, lane }) => (lane === undefined ? [] : [[name, lane] as const])),
  );
}

/** Gathers each policy's evidence, by playing a limited number of its runs again. Empty if no run was made. */
export async function gatherEvidence(rehearsal: Rehearsal): Promise<Evidence[]> {
  const { prepared, result, options, policies, firstRun = 0 } = rehearsal;
  if (!isReady(prepared) || result.runs === 0) return [];
  const { unit, start, calendar, events } = prepared.plan;
  const runs = Math.min(
    result.runs,
    REPLAYS.most,
    Math.max(REPLAYS.least, Math.floor(REPLAYS.events / events.length)),
  );
  const lanes = lanesOf(prepared.plan);
  const ofPlan = { lanes, scale: { unit, start, calendar }, caveats: caveatsOf(prepared.plan) };

  const evidence: Evidence[] = [];
  for (const [index, { failures }] of byPolicy(result).entries()) {
    const same = { seed: options.seed, nature: options.nature, policy: policies[index] };
    const examples: ExampleRun[] = [];
    for (const run of [...new Set(failures.map(({ exampleRun }) => exampleRun))].slice(0, MOST_EXAMPLES)) {
      const { times, failure } = await resultOf(rehearseOnce(prepared, { ...same, run }));
      // A user's policy that keeps state between runs may not fail the same way twice.
      if (failure) examples.push({ run, failure, ...pictureOfFailure(prepared.plan, times, failure) });
    }
    evidence.push({ ...ofPlan, ...(await replayRuns(prepared, same, firstRun, runs)), examples });
  }
  return evidence;
}

async function replayRuns(
  prepared: Ready,
  options: RehearsalOptions,
  firstRun: number,
  runs: number,
): Promise<Pick<Evidence, 'milestones' | 'use'>> {
  const { plan } = prepared;
  const drawn = new Set([
    originOf(plan),
    ...worksOf(plan).flatMap(({ start, done, end }) => [start, done, end]),
  ]);
  const lone = realEvents(plan.network).filter((event) => !drawn.has(event));
  const finished: Float64Array[] = [];
  if (lone.length > 0 || plan.resources) {
    (await createBatch(prepared, options)).play(firstRun, firstRun + runs, (_, times) => {
      if (!times.some(Number.isNaN)) finished.push(times.slice());
    });
  }
  if (finished.length === 0) return { milestones: [] };
  const milestones = lone.map((event) => ({
    name: plan.events[event],
    time: spreadOf(Float64Array.from(finished, (times) => toUnits(times[event], plan.tick))),
  }));
  return { milestones, use: resourceUse(plan, finished) };
}

/** A large plan is cut down to the first constraint that broke and the rows just before it. */
function pictureOfFailure(plan: Plan, byName: Readonly<Record<string, number>>, failure: Failure): FailedRun {
  const timeOf = (event: string): number => (Object.hasOwn(byName, event) ? byName[event] : NaN);
  const named = new Map(plan.constraints.map((constraint) => [constraint.name, constraint]));
  const settledAt = ({ start, end }: { start: number; end: number }): number =>
    Number.isNaN(end - start) ? Infinity : Math.max(start, end);
  const broken = failure.broken
    .map(({ constraint: name, limit }) => {
      const { from, to } = named.get(name)!;
      return { name, start: timeOf(from), end: timeOf(to), allowed: timeOf(from) + limit };
    })
    .sort((a, b) => settledAt(a) - settledAt(b));

  const all = timedRows(plan, byName);
  const rowCount = all.length;
  if (rowCount <= MOST_ROWS) return { rows: all, rowCount, broken: broken.slice(0, MOST_BROKEN) };
  const moment = broken.length > 0 ? settledAt(broken[0]) : Infinity;
  const started = all.filter(({ start }) => start <= moment).length;
  // A run that could not go on leads up to the first row that it never started.
  const before = all.slice(0, moment === Infinity ? started + 1 : started);
  return { rows: before.slice(-ROWS_BEFORE_FAILURE), rowCount, broken: broken.slice(0, 1) };
}

const STEPS = 160;

/** How much of each resource some runs held, given the times of each run. Undefined if nothing uses a resource. */
function resourceUse(plan: Plan, runs: readonly Float64Array[]): ResourceUse | undefined {
  const users = new Map<string, { start: number; end: number; amount: number }[]>();
  let until = 0;
  for (const { index, start, end } of activitiesOf(plan)) {
    for (const [name, amount] of Object.entries(plan.constraints[index].uses ?? {})) {
      if (!users.get(name)?.push({ start, end, amount })) users.set(name, [{ start, end, amount }]);
      for (const times of runs) until = Math.max(until, times[end]);
    }
  }
  if (until === 0) return undefined;

  const resources = [...users].map(([name, own]) => {
    const mean = Array<number>(STEPS).fill(0);
    const most = Array<number>(STEPS).fill(0);
    for (const times of runs) {
      const changes = own
        .flatMap(({ start, end, amount }) => [
          { at: (times[start] * STEPS) / until, by: amount },
          { at: (times[end] * STEPS) / until, by: -amount },
        ])
        .sort((a, b) => a.at - b.at);
      let held = 0;
      let since = 0;
      for (const { at, by } of changes) {
        // A load counts in every step that it reaches, however briefly. Work that only touches makes no load.
        for (let step = Math.floor(since); at > since && step < Math.min(at, STEPS); step++) {
          mean[step] += (held * (Math.min(at, step + 1) - Math.max(since, step))) / runs.length;
          most[step] = Math.max(most[step], held);
        }
        held += by;
        since = Math.max(since, at);
      }
    }
    // Floating-point sums leave tiny errors, which must not read as overbooking.
    return { name, capacity: plan.resources![name], mean, most: most.map((held) => Number(held.toFixed(6))) };
  });
  return {
    runs: runs.length,
    until: toUnits(until, plan.tick),
    isEnforced: !plan.ignoresResources,
    resources,
  };
}

/** A finished simulation or comparison, and what it takes to play its runs again. */
export interface Rehearsal {
  readonly prepared: Prepared;
  readonly result: Result;
  readonly options: Pick<SimulateOptions, 'seed' | 'nature'>;
  /** In the result's order. */
  readonly policies: readonly PolicyChoice[];
  /** Where a shard's runs start. */
  readonly firstRun?: number;
}
