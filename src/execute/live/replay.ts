import { linkStarts } from '../../dispatch/compile/dispatchable.js';
import { POLICY_NAMES, type PolicyChoice } from '../../dispatch/policies/policy.js';
import { InputError } from '../../plan/input-error.js';
import { NONE } from '../../plan/network.js';
import type { Plan } from '../../plan/plan.js';
import { quote } from '../../plan/quote.js';
import { toTicks } from '../../plan/time.js';
import { rejection } from '../diagnosis/diagnosis.js';
import { isDispatched, prepare } from '../prepare.js';
import type { RunResult, TraceEntry } from '../run-events.js';
import { rejectedResult, runResult } from '../run-result.js';
import type { DispatchEvent, Started } from './events.js';

export interface ReplayOptions {
  /** Not needed, since a log holds its own decisions. A built-in one must be the one that the log names. */
  readonly policy?: PolicyChoice;
  /** The log's name, for messages. */
  readonly file?: string;
}

const TRACED = ['executed', 'observed', 'overrun', 'missed'];

/** Judges a log's own decisions and observations by the plan. No policy is asked, so none can disagree. */
export function replay(plan: Plan, log: readonly DispatchEvent[], options: ReplayOptions = {}): RunResult {
  const { file, policy } = options;
  const header = headerOf(log, file);
  const refuse = (problem: string, index: number): never => {
    throw new InputError(`the log does not fit this plan and policy: ${problem}`, { file, line: index + 1 });
  };
  if (POLICY_NAMES.some((name) => name === policy && name !== header.policy))
    refuse(`it holds what ${quote(header.policy)} did, and not what ${quote(policy)} would execute`, 0);

  const prepared = prepare(plan, { force: header.force });
  const indexOf = new Map<unknown, number>(plan.events.map((event, index) => [event, index]));
  const startOf = linkStarts(plan.network);
  const times = new Float64Array(plan.events.length).fill(NaN);
  const [order, trace]: [number[], TraceEntry[]] = [[], []];
  let now = 0;
  log.forEach((line, index) => {
    if (!TRACED.includes(line?.type)) return;
    const entry = line as TraceEntry;
    const event = indexOf.get(entry.event) ?? refuse(`${quote(entry.event)} is not an event`, index);
    const time = typeof entry.time === 'number' ? toTicks(entry.time, plan.tick) : NaN;
    if (!Number.isSafeInteger(time)) refuse('this entry has no usable time', index);
    if (!isDispatched(prepared)) refuse('the plan is not controllable', index);
    trace.push(entry);
    if (entry.type === 'missed') return;
    if (!Number.isNaN(times[event])) refuse(`"${entry.event}" has already happened`, index);
    if (entry.type !== 'executed') {
      if (!(times[startOf[event]] <= time)) refuse(`no running link ends at "${entry.event}"`, index);
    } else if (startOf[event] !== NONE) refuse(`"${entry.event}" is nature's to report`, index);
    else if (time < now) refuse(`"${entry.event}" is executed in the past`, index);
    if (entry.type === 'overrun') return;
    times[event] = time;
    now = Math.max(now, time);
    order.push(event);
  });
  if (!isDispatched(prepared)) return rejectedResult(rejection(prepared.conflict!));

  const last = log.findLastIndex((entry) => entry?.type === 'finished');
  const logged = (log[last] as { result?: RunResult } | undefined)?.result;
  const isWhole = order.length === times.length;
  if (!isWhole && logged?.makespan !== null)
    throw new InputError('the log ends before the run does', { file });
  const error = isWhole ? null : 'could not go on';
  const result = runResult(prepared, { times, order, now, trace, error, firstMisstep: null });
  if (!logged) return result;

  const moved = plan.events.find((event) => logged.times?.[event] !== result.times[event]);
  if (moved) refuse(`its result has another time for "${moved}" than its entries have`, last);
  if (logged.success !== result.success)
    refuse(
      `its run ${logged.success ? 'succeeded, and would fail' : 'failed, and would succeed'} here`,
      last,
    );
  // Only the dispatcher that ran knew its windows, and so who was to blame.
  const failure = result.failure && { ...result.failure, ...logged.failure, broken: result.failure.broken };
  return { ...result, unsafe: logged.unsafe ?? null, failure };
}

function headerOf(log: readonly DispatchEvent[], file?: string): Started {
  const header = log[0] as (Omit<Started, 'version'> & { version: unknown }) | undefined;
  if (header?.type !== 'started')
    throw new InputError('a log begins with a "started" entry', { file, line: 1 });
  if (header.version === 1) return header as Started;
  throw new InputError(`this log is version ${quote(header.version)}, and this release reads version 1`, {
    file,
    line: 1,
  });
}
