import { type Dispatched, isDispatched, type Prepared } from '../execute/prepare.js';
import { batchDriver } from '../execute/virtual/batch-driver.js';
import { outcomesOf } from '../nature/outcomes.js';
import { DEFAULT_SEED, lazyStream } from '../nature/random.js';
import { isOwnPolicy, openPolicy } from '../node/user-modules.js';
import { printable } from '../report/text/layout.js';
import type { BatchOptions } from '../simulate/batch.js';
import type { FailureGroup, Statistics } from '../simulate/simulate-result.js';
import { Scorer } from '../simulate/statistics/scorer.js';
import { summarise } from '../simulate/statistics/summarise.js';
import { tallyLabelsOf } from '../simulate/statistics/tally-labels.js';
import { printSection, printWarning } from './terminal.js';

const MOST_REPLAYED = 3;

/** The policies that have had their notes. Among many plans, once is enough. */
const noted = new Set<string>();

/**
 * Plays some of the failures of a user's policy again, each from a fresh load as their replay commands would.
 * Says why the policy could not go on, and warns if a run does not come out as it did.
 */
export async function printPolicyNotes(
  prepared: Prepared,
  options: BatchOptions,
  { policy, failures }: Pick<Statistics, 'failures'> & { readonly policy: string },
  inText: boolean,
): Promise<void> {
  if (!isOwnPolicy(policy) || !isDispatched(prepared) || noted.has(policy)) return;
  const stoppedFirst = failures.toSorted(
    (a, b) => Number(b.constraint === null) - Number(a.constraint === null),
  );
  const runs = [...new Set(stoppedFirst.map(({ exampleRun }) => exampleRun))];
  for (const run of runs.slice(0, MOST_REPLAYED)) {
    const { again, reason } = await replayed(prepared, options, policy, run);
    const listed = failures.filter(({ exampleRun }) => exampleRun === run);
    if (!listed.every((group) => again.some((other) => isSame(group, other)))) {
      noted.add(policy);
      return printWarning(
        `${policy}: run ${run} does not replay, so these figures cannot be trusted. The policy keeps state from one ` +
          'run to the next, or has randomness of its own. Set its state up in "begin", and use the view\'s "random"',
      );
    }
    if (reason === null) continue;
    noted.add(policy);
    const text = `${policy} could not go on in run ${run}: it ${reason}`;
    if (inText) printSection([printable(text)]);
    else printWarning(text);
  }
}

const isSame = (one: FailureGroup, other: FailureGroup): boolean =>
  one.constraint === other.constraint && one.cause === other.cause;

async function replayed(
  prepared: Dispatched,
  options: BatchOptions,
  name: string,
  run: number,
): Promise<{ again: readonly FailureGroup[]; reason: string | null }> {
  const policy = await openPolicy(name, { watched: true, quiet: true });
  try {
    const outcome = new Float64Array(prepared.plan.events.length);
    const { nature, seed = DEFAULT_SEED } = options;
    outcomesOf(prepared.plan, prepared.links, { nature, seed })(run, outcome);
    const played = batchDriver(prepared, policy)(outcome, lazyStream(seed, run, 'policy'));
    const scorer = new Scorer(prepared);
    scorer.score(run, outcome, played);
    return {
      again: summarise(tallyLabelsOf(prepared), scorer.take().toJSON()).failures,
      reason: played.error,
    };
  } finally {
    policy.close();
  }
}
