import { exact, listedUpTo, measured, withUnit } from '../../base/words.js';
import type { WindowViolation } from '../../dispatch/controller.js';
import { describeLinks } from '../../nature/links.js';
import type { Ready } from '../../pipeline/prepare.js';
import { toUnits } from '../../plan/time.js';
import type { BrokenConstraint, Failure, Miss } from '../../run/diagnosis/failure.js';
import type { RunResult, TraceEntry } from '../../run/run-events.js';
import { runResult } from '../../run/run-result.js';
import type { DispatchEvent, StoppedBy } from '../events.js';
import type { Journal } from './journal.js';

const MOST_NAMED = 5;
const STOPS: Record<StoppedBy, string> = {
  abort: 'The run was aborted',
  signal: 'The run was interrupted',
  'end of input': 'The observations ended',
  error: 'An error stopped the run',
};

/** How a run ended. Only the dispatcher that ran knows this, so a replay has none of it. */
interface Ending {
  readonly firstViolation?: WindowViolation | null;
  /** Why the policy could not go on. */
  readonly error?: string | null;
  readonly stoppedBy?: StoppedBy;
}

/** Lists the first few names in quotes, as in `"a", "b" and 3 more`. */
export function quoteSome(names: readonly string[]): string {
  return listedUpTo(
    MOST_NAMED,
    names.map((name) => `"${name}"`),
  );
}

/** Removes the floating-point noise from a sum or difference of times. */
export const roundOffNoise = (units: number): number => Number(units.toFixed(9));

/** Judges a live run by its last plan. */
export function liveResult(journal: Journal, { conflict, assumed }: Ready, ending: Ending = {}): RunResult {
  const { plan, times, now, entries, failures } = journal;
  const links = describeLinks(plan).filter(({ end }) => !failures.has(end));
  const result = runResult(
    { plan, links, conflict, assumed },
    {
      times,
      now,
      order: [...journal.happened],
      trace: entries.filter(isTraced),
      firstViolation: ending.firstViolation ?? null,
      error: journal.isComplete ? null : (ending.error ?? 'was stopped'),
    },
  );
  const realMisses = realMissesIn(journal);
  if (!result.failure) return { ...result, realMisses };

  const broken = [...result.failure.broken, ...boundsLostWaiting(journal)];
  const failure = {
    ...result.failure,
    broken,
    constraints: [...new Set(broken.map(({ constraint }) => constraint))],
  };
  const verdict = journal.isComplete
    ? reassignCause(journal, failure, result.unsafe !== null)
    : whyUnfinished(journal, ending);
  return { ...result, failure: { ...failure, ...verdict }, realMisses };
}

function isTraced(entry: DispatchEvent): entry is DispatchEvent & TraceEntry {
  return ['executed', 'observed', 'overrun', 'missed'].includes(entry.type);
}

function whyUnfinished(journal: Journal, { error, stoppedBy = 'error' }: Ending): Partial<Failure> {
  const failures = [...journal.failures.values()];
  const failed = failures.map(({ activity, time }) => `"${activity}" failed at ${measured(time)}.`);
  if (failed.length > 0) return { cause: 'activity', message: failed.slice(0, MOST_NAMED).join(' ') };
  if (error) return {};
  const running = journal.leftRunning();
  const when = measured(toUnits(journal.now, journal.plan.tick));
  return {
    cause: 'stopped',
    message: `${STOPS[stoppedBy]} at ${when}${running.length > 0 ? `, with ${quoteSome(running)} still running` : ''}.`,
  };
}

/** The bounds that were broken while waiting for an event that never came. `actual` is the time waited. */
function boundsLostWaiting(journal: Journal): BrokenConstraint[] {
  const { plan, requirements, times, now } = journal;
  return requirements.bounds.flatMap(({ constraint, bound, earlier, later, allowed }, index) => {
    if (!requirements.isLost(index) || journal.has(later)) return [];
    const { name, [bound]: limit } = plan.constraints[constraint];
    const gap = journal.units(now - times[earlier]);
    const by = journal.units(now - times[earlier] - allowed);
    const waited = `${plan.events[later]} had not come ${withUnit(measured(gap), plan.unit)} after ${plan.events[earlier]}`;
    const message = `${waited}, which breaks its ${bound} of ${exact(limit)}`;
    return { constraint: name, bound, limit, actual: bound === 'max' ? gap : 0 - gap, by, message };
  });
}

function realMissesIn({ plan, real }: Journal): Miss[] {
  return plan.constraints.flatMap(({ name, min, max }, index) => {
    const actual = roundOffNoise(real[plan.network.to[index]] - real[plan.network.from[index]]);
    if (!(actual < min || actual > max)) return [];
    const [bound, limit] = actual < min ? (['min', min] as const) : (['max', max] as const);
    return { constraint: name, bound, limit, actual, by: roundOffNoise(Math.abs(actual - limit)) };
  });
}

/** A command, an activity or a report that was late. This cannot happen in a rehearsal. */
interface Lateness extends Pick<Failure, 'cause' | 'message'> {
  readonly event: string;
  readonly by: number;
}

/**
 * Attributes a failure to lateness where that explains it. The shared diagnosis knows only of nature, the policy and
 * the plan.
 */
function reassignCause(journal: Journal, failure: Failure, wasUnsafe: boolean): Partial<Failure> {
  if (wasUnsafe) return {};
  const { constraints, progress } = journal.plan;
  const names = new Set(failure.constraints);
  const involved = new Set(constraints.flatMap(({ name, from, to }) => (names.has(name) ? [from, to] : [])));
  const latenesses = findLateness(journal).sort((a, b) => b.by - a.by);
  const nearest = latenesses.find(({ event }) => involved.has(event));

  if (failure.cause !== 'policy') {
    if (!nearest) return {};
    const excess = failure.breaches.reduce(
      (most, { duration, min, max }) => Math.max(most, duration - max, min - duration),
      0,
    );
    const message = `${failure.message} ${nearest.message}`;
    return {
      cause: failure.cause === 'nature' && nearest.by > excess ? nearest.cause : failure.cause,
      message,
    };
  }
  const forced = [...journal.forcedEnds.values()].find(({ event }) => involved.has(event));
  const { cause, message } = nearest ?? longestPause(journal) ?? latenesses[0] ?? {};
  if (cause) return { cause, message };
  if (forced) return { cause: 'activity', message: `"${forced.event}" could not wait: ${forced.reason}.` };
  return progress
    ? { cause: 'plan', message: 'That bound was already broken when this plan took over.' }
    : {};
}

/** The longest pause of the run, as the cause of a failure. */
function longestPause({ entries }: Journal): Pick<Failure, 'cause' | 'message'> | undefined {
  let from = 0;
  let longest: { from: number; to: number } | undefined;
  for (const entry of entries) {
    if (entry.type === 'paused') from = entry.time;
    else if (entry.type === 'continued' && entry.time - from > (longest ? longest.to - longest.from : 0))
      longest = { from, to: entry.time };
  }
  return (
    longest && {
      cause: 'stopped',
      message: `The run was paused from ${measured(longest.from)} to ${measured(longest.to)}.`,
    }
  );
}

function findLateness({ plan, entries, indexOf, linkInto }: Journal): Lateness[] {
  const span = (units: number): string => withUnit(measured(roundOffNoise(units)), plan.unit);
  const commandedAt = new Map<string, number>();
  return entries.flatMap((entry): Lateness[] => {
    if (entry.type === 'executed') {
      const { event, time, due = time } = entry;
      commandedAt.set(event, time);
      const message = `The dispatcher acted late: "${event}" left ${span(time - due)} after it was due.`;
      return time > due ? [{ cause: 'policy', event, by: time - due, message }] : [];
    }
    if (entry.type === 'confirmed') {
      const { event, time } = entry;
      const by = time - (commandedAt.get(event) ?? time);
      const message = `"${event}" really happened at ${measured(time)}, ${span(by)} after it was commanded.`;
      return by > 0 ? [{ cause: 'activity', event, by, message }] : [];
    }
    if (entry.type !== 'observed') return [];
    const { event, link, time, heardAt = time } = entry;
    const latency = toUnits(plan.network.delays?.most[linkInto[indexOf.get(event)!]] ?? 0, plan.tick);
    const by = roundOffNoise(heardAt - time - latency);
    const allowed = latency > 0 ? `a latency of ${exact(latency)}` : 'no latency';
    const message = `The observation of "${link}" was late: it came ${span(heardAt - time)} after the end, and the plan allows for ${allowed}.`;
    return by > 0 ? [{ cause: 'report', event, by, message }] : [];
  });
}
