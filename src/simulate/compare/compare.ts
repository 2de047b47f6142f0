import { DEFAULT_POLICIES, type Policy, type PolicyName } from '../../dispatch/policies/policy.js';
import { InputError } from '../../plan/input-error.js';
import type { Plan } from '../../plan/plan.js';
import { type Tick, toUnits } from '../../plan/time.js';
import { type Batch, createBatch } from '../batch.js';
import { type Interval, pairedRateInterval, RunningMean } from '../statistics/intervals.js';
import { describeRehearsal, isGoal, tallyLabelsOf } from '../statistics/tally-labels.js';
import { requireWhole } from '../../execute/options.js';
import { isDispatched, prepare, type Prepared } from '../../execute/prepare.js';
import { policyLabel } from '../../execute/choose-policy.js';
import type { Rehearsed, Statistics } from '../simulate-result.js';
import { DEFAULT_RUNS, type SimulateOptions } from '../simulate.js';
import { inSlices } from '../pacing.js';
import { summarise } from '../statistics/summarise.js';

export interface CompareOptions extends Omit<SimulateOptions, 'policy'> {
  /** The first is the one that the others are measured against. Default: `earliest`, `greedy` and `fixed`. */
  readonly policies?: readonly (PolicyName | Policy)[];
}

/** A policy's figure minus the first policy's, run by run, with its 95% interval. */
export interface Difference {
  readonly mean: number;
  readonly interval: Interval | null;
}

export interface PolicyResult extends Statistics {
  readonly policy: string;
  /** The mean over finished runs of the least slack to any deadline. Null if the plan has no deadline. */
  readonly meanSlack: number | null;
  /** Null for the first policy. Makespan and slack are over the runs that both finished. */
  readonly difference: null | {
    readonly success: Difference;
    readonly makespan: Difference | null;
    readonly slack: Difference | null;
  };
}

export interface CompareResult extends Omit<Rehearsed, 'policy'> {
  readonly runs: number;
  /** Empty if the plan is not controllable and not forced. */
  readonly policies: readonly PolicyResult[];
  readonly interrupted?: true;
}

/** Rehearses several policies on identical outcomes. */
export async function compare(plan: Plan, options: CompareOptions = {}): Promise<CompareResult> {
  return comparePrepared(prepare(plan, options), options);
}

/** @internal */
export async function comparePrepared(prepared: Prepared, options: CompareOptions): Promise<CompareResult> {
  const { policies = DEFAULT_POLICIES } = options;
  const runs = requireWhole('runs', options.runs ?? DEFAULT_RUNS, 1);
  if (policies.length === 0) throw new InputError('there are no policies to compare');
  const labels = policies.map(policyLabel);
  const { version, controllable, conflict, unit, nature, seed, force, guards } = describeRehearsal(
    prepared,
    options,
  );
  const rehearsed = { version, controllable, conflict, unit, nature, seed, force, guards };
  if (!isDispatched(prepared)) return { ...rehearsed, runs: 0, policies: [] };

  const entrants: Entrant[] = [];
  for (const policy of policies) {
    entrants.push(new Entrant(prepared, await createBatch(prepared, { ...options, policy }), entrants[0]));
  }
  const done = await inSlices(0, runs, options, (from, to) => {
    for (let run = from; run < to; run++) for (const entrant of entrants) entrant.play(run);
  });
  return {
    ...rehearsed,
    runs: done,
    policies: entrants.map((entrant, index) => entrant.result(labels[index])),
    ...(done < runs && { interrupted: true }),
  };
}

/** One policy's runs, each paired with the same run of the baseline, which is played first. */
class Entrant {
  private readonly deadlines: number[];
  private slack = NaN;
  private readonly meanSlack = new RunningMean();
  private readonly makespanGain = new RunningMean();
  private readonly slackGain = new RunningMean();
  private wins = 0;
  private losses = 0;

  constructor(
    private readonly prepared: Prepared,
    private readonly batch: Batch,
    private readonly baseline: Entrant | undefined,
  ) {
    this.deadlines = batch.scorer.validator.limits.flatMap(({ constraint, allowed }, limit) =>
      allowed > 0 && isGoal(prepared.plan.constraints[constraint]) ? [limit] : [],
    );
  }

  play(run: number): void {
    const { batch, baseline } = this;
    const { scorer } = batch;
    batch.play(run, run + 1, (_, times) => {
      this.slack = Infinity;
      for (const limit of this.deadlines)
        this.slack = Math.min(this.slack, scorer.validator.slack(limit, times));
    });
    addIfFinite(this.meanSlack, this.slack);
    if (!baseline) return;
    const other = baseline.batch.scorer;
    if (scorer.success && !other.success) this.wins++;
    if (other.success && !scorer.success) this.losses++;
    addIfFinite(this.makespanGain, scorer.makespan - other.makespan);
    addIfFinite(this.slackGain, this.slack - baseline.slack);
  }

  result(policy: string): PolicyResult {
    const { prepared, wins, losses } = this;
    const { scorer } = this.batch;
    const { tick } = prepared.plan;
    const statistics = summarise(tallyLabelsOf(prepared), scorer.take().toJSON());
    const { runs } = statistics;
    const difference = {
      success: { mean: (wins - losses) / runs, interval: pairedRateInterval(wins, losses, runs) },
      makespan: inUnits(this.makespanGain, tick),
      slack: inUnits(this.slackGain, tick),
    };
    const meanSlack = inUnits(this.meanSlack, tick)?.mean ?? null;
    return { policy, ...statistics, meanSlack, difference: this.baseline && runs > 0 ? difference : null };
  }
}

function addIfFinite(mean: RunningMean, value: number): void {
  if (Number.isFinite(value)) mean.add(value);
}

function inUnits(ticks: RunningMean, tick: Tick): Difference | null {
  if (ticks.count === 0) return null;
  const interval = ticks.interval();
  return {
    mean: toUnits(ticks.mean, tick),
    interval: interval && [toUnits(interval[0], tick), toUnits(interval[1], tick)],
  };
}
