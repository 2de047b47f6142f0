import { lowestLane } from '../base/block/lanes.js';
import { InputError } from '../base/input-error.js';
import { once } from '../base/once.js';
import { outcomesOf } from '../nature/outcomes.js';
import { DEFAULT_SEED, lazyStream } from '../nature/random.js';
import type { Ready } from '../pipeline/prepare.js';
import { policyLabel, type RehearsalOptions } from '../run/options.js';
import { batchDriver } from '../run/virtual/batch-driver.js';
import { earliestBlocks } from './earliest-blocks.js';
import { Scorer } from './statistics/scorer.js';

export const ENGINES = ['batch', 'reactive'] as const;
export type Engine = (typeof ENGINES)[number];

export interface BatchOptions extends RehearsalOptions {
  /** Both give the same result. `reactive` plays every run through the event loop, and is slower. */
  readonly engine?: Engine;
}

/** Plays and scores any range of one simulation's runs. */
export interface Batch {
  readonly scorer: Scorer;
  readonly outcome: Float64Array;
  /** Plays the runs from `from` up to `to`. `afterRun` may read the scorer and the outcome. */
  readonly play: (
    from: number,
    to: number,
    afterRun?: (run: number, times: Float64Array, error: string | null) => void,
  ) => void;
}

export async function createBatch(prepared: Ready, options: BatchOptions): Promise<Batch> {
  const { engine = 'batch', policy, nature, seed = DEFAULT_SEED } = options;
  policyLabel(policy);
  if (!ENGINES.includes(engine))
    throw new InputError(`unknown engine "${engine}"; use ${ENGINES.join(' or ')}`);
  // RxJS and XState take longer to load than a small batch takes to run.
  const makeDriver =
    engine === 'batch' ? batchDriver : (await import('../run/virtual/reactive-driver.js')).reactiveDriver;
  const outcomes = outcomesOf(prepared.plan, prepared.links, { nature, seed });
  const driver = makeDriver(prepared, policy);
  const scorer = new Scorer(prepared, outcomes.risks);
  const outcome = new Float64Array(prepared.plan.events.length);
  const playOne = (run: number, afterRun?: Parameters<Batch['play']>[2]): void => {
    outcomes(run, outcome);
    const played = driver(outcome, lazyStream(seed, run, 'policy'));
    scorer.score(run, outcome, played);
    afterRun?.(run, played.times, played.error);
  };
  const blocks = engine === 'batch' && (policy ?? 'earliest') === 'earliest' ? outcomes.blocks : undefined;
  const blockPlayer = once(() => blocks && earliestBlocks(prepared, blocks.block, scorer));
  const play: Batch['play'] = (from, to, afterRun) => {
    for (let run = from; run < to;) {
      const playBlock = afterRun ? undefined : blockPlayer();
      if (!playBlock) {
        playOne(run++, afterRun);
        continue;
      }
      const count = blocks!.draw(run, to - run);
      for (let left = playBlock(run, count); left !== 0; left &= left - 1) playOne(run + lowestLane(left));
      run += count;
    }
  };
  return { scorer, outcome, play };
}
