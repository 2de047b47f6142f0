import { InputError } from '../base/input-error.js';
import { quote } from '../base/quote.js';
import { BUILT_IN_POLICIES, type PolicyChoice } from '../dispatch/policies/policy.js';
import { isReady, prepare } from '../pipeline/prepare.js';
import { requireIntact } from '../plan/intact.js';
import type { Plan } from '../plan/plan.js';
import type { RunResult } from '../run/run-events.js';
import { rejectedResult } from '../run/run-result.js';
import type { DispatchEvent, Finished } from './events.js';
import { amendedJournal, isAmendment } from './log/amendment.js';
import { Journal } from './log/journal.js';
import { liveResult } from './log/live-result.js';
import { followLog, headerOf } from './log/read-log.js';

export interface ReplayOptions {
  /** Not needed, since a log holds its own decisions. A built-in one must be the one that the log names. */
  readonly policy?: PolicyChoice;
  /** The log's name, for messages. */
  readonly file?: string;
}

/** Judges the decisions and observations in a log against the plan. No policy is asked. */
export function replay(plan: Plan, log: readonly DispatchEvent[], options: ReplayOptions = {}): RunResult {
  return replayToEnd(plan, log, options).result;
}

/** @internal */
export function replayToEnd(
  plan: Plan,
  log: readonly DispatchEvent[],
  { file, policy }: ReplayOptions,
): Finished {
  requireIntact(plan);
  const header = headerOf(log, file);
  if (BUILT_IN_POLICIES.some((name) => name === policy && name !== header.policy)) {
    const problem = `it holds what ${quote(header.policy)} did, and not what ${quote(policy)} would execute`;
    throw new InputError(`the log does not fit this policy: ${problem}`, { file, line: 1 });
  }
  const prepared = prepare(plan, header);
  let journal = new Journal(plan);
  let finished: Finished | undefined;
  const resultNow = (): RunResult =>
    isReady(prepared) ? liveResult(journal, prepared) : rejectedResult(prepared.conflict);

  followLog(log, file, (entry) => {
    if (entry.type === 'executed' && !isReady(prepared)) throw new InputError('the plan is not controllable');
    if (entry.type === 'rejected' && isReady(prepared))
      throw new InputError('its plan was rejected, and this one is not');
    if (isAmendment(entry)) journal = amendedJournal(journal, entry);
    journal.enter(entry);
    if (entry.type === 'resumed') finished = undefined;
    if (entry.type === 'finished') finished = verifyFinished(entry, resultNow());
  });
  const leftRunning = journal.leftRunning();
  if (finished) return { ...finished, leftRunning };
  if (isReady(prepared) && !journal.isComplete)
    throw new InputError('the log ends before the run does', { file });
  const result = resultNow();
  return { type: 'finished', state: stateOf(result), leftRunning, result };
}

function stateOf({ success, makespan, failure }: RunResult): Finished['state'] {
  return success ? 'completed' : makespan === null && failure?.cause === 'plan' ? 'rejected' : 'failed';
}

/**
 * Checks that the logged times and verdict agree with the replay's, and merges the two results. The logged cause is
 * kept, because only the dispatcher that ran could know it.
 */
function verifyFinished(finished: Finished, result: RunResult): Finished {
  const logged: Partial<RunResult> = finished.result ?? {};
  const times = { ...logged.times };
  const moved = Object.keys({ ...times, ...result.times }).find(
    (event) => times[event] !== result.times[event],
  );
  if (moved) throw new InputError(`its result has another time for "${moved}" than its entries have`);
  if (logged.success !== result.success)
    throw new InputError(
      `its run ${logged.success ? 'succeeded, and would fail' : 'failed, and would succeed'} here`,
    );

  const { constraints = [], broken = [] } = result.failure ?? {};
  const failure = result.failure && { ...result.failure, ...logged.failure, constraints, broken };
  const state = finished.state === 'aborted' ? 'aborted' : stateOf(result);
  return { ...finished, state, result: { ...result, ...logged, failure } };
}
