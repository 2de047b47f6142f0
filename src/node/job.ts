import type { Conflict } from '../explain/conflict.js';
import type { Policy, PolicyName } from '../dispatch/policies/policy.js';
import type { Network } from '../plan/network.js';
import type { Plan } from '../plan/plan.js';
import { type RowLayout, runRow } from '../report/runs-csv.js';
import type { Batch, BatchOptions, Engine } from '../simulate/batch.js';
import type { Prepared } from '../execute/prepare.js';
import type { Seed } from '../nature/random.js';
import type { TallyData } from '../simulate/statistics/tally.js';
import { resolveNature } from './natures.js';
import { resolvePolicy } from './user-modules.js';

/** Options as text, which can be sent to a worker where a function cannot. */
export interface NamedOptions {
  /** A built-in name or a module's path. */
  readonly policy?: string;
  /** A built-in name, or the path of a CSV file or a module. */
  readonly nature?: string;
  readonly seed?: Seed;
  readonly force?: boolean;
  readonly engine?: Engine;
}

/** All that a worker needs in order to play any of a simulation's runs. */
export interface Job {
  readonly plan: Plan;
  readonly conflict: Conflict | null;
  readonly guards: Network | null;
  readonly options: NamedOptions;
  readonly layout?: RowLayout;
}

export interface Range {
  readonly from: number;
  /** Exclusive. */
  readonly to: number;
}

/** A worker's answer. An `InputError` does not keep its class between threads, so it travels as text. */
export type Answer =
  | { readonly tally: TallyData; readonly rows: string; readonly milliseconds: number }
  | { readonly refusal: string };

export async function resolveOptions(
  plan: Plan,
  options: NamedOptions,
): Promise<BatchOptions & { policy: PolicyName | Policy }> {
  const { seed, force, engine } = options;
  const [policy, nature] = [await resolvePolicy(options.policy), await resolveNature(plan, options.nature)];
  return { policy, nature, seed, force, engine };
}

/** Plays a range of runs, and gives their CSV rows if there is a layout for them. */
export function playRange(prepared: Prepared, batch: Batch, { from, to }: Range, layout?: RowLayout): string {
  const row = layout && runRow(prepared, batch, layout);
  let rows = '';
  batch.play(from, to, row && ((run) => (rows += row(run))));
  return rows;
}
