import { InputError } from '../../base/input-error.js';
import { quote } from '../../base/quote.js';
import { measured } from '../../base/words.js';
import type { PlanProgress } from '../../plan/draft.js';
import type { DispatchEvent, Failed, Observed, Started } from '../events.js';
import { latestTimeIn } from './journal.js';

/** The `started` entry of a log. Throws unless the log holds exactly one run, in a version that this release reads. */
export function headerOf(log: readonly DispatchEvent[], file?: string): Started {
  const line = log.findIndex((entry) => entry?.type !== undefined) + 1 || 1;
  const header = log[line - 1] as { type: string; version: unknown } | undefined;
  if (header?.type !== 'started') {
    const advice = header?.type === 'resumed' ? '; put the lines from before it was resumed first' : '';
    throw new InputError(`a log begins with a "started" entry${advice}`, { file, line });
  }
  if (header.version !== 1 && header.version !== 2)
    throw new InputError(
      `this log is version ${quote(header.version)}, and this release reads versions 1 and 2`,
      {
        file,
        line,
      },
    );
  const second = log.findIndex((entry, index) => index >= line && entry?.type === 'started');
  if (second >= 0)
    throw new InputError('a second run starts here, and a log holds one', { file, line: second + 1 });
  return header as Started;
}

/** Passes each entry to `take`. If `take` refuses one, the error gets that entry's line number. */
export function followLog(
  log: readonly DispatchEvent[],
  file: string | undefined,
  take: (entry: DispatchEvent) => void,
): void {
  log.forEach((entry, index) => {
    try {
      if (entry?.type !== undefined) take(entry);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`the log does not fit this plan: ${error.reason}`, { file, line: index + 1 });
    }
  });
}

const TIMED_ENTRIES = ['executed', 'confirmed', 'observed', 'assumed'];

/**
 * What a log says has happened, by event name, so that it applies to any plan with those events. `now` is the last
 * time in the log. Failed work counts as not begun, as it does for an amendment.
 */
export function progressIn(
  log: readonly DispatchEvent[],
  file?: string,
  note?: (text: string) => void,
): PlanProgress {
  const { progress } = headerOf(log, file);
  const happened = new Map(Object.entries(progress?.happened ?? {}));
  let now = progress?.now ?? 0;
  let failures: Failed[] = [];
  let amendedAt: number | undefined;
  const forget = (failed: readonly Failed[]): void =>
    failed.flatMap(({ event, undone }) => [event, ...undone]).forEach((event) => happened.delete(event));

  log.forEach((entry, index) => {
    if (!entry) return;
    now = Math.max(now, latestTimeIn(entry));
    if (entry.type === 'executed' && entry.restart) return;
    if (TIMED_ENTRIES.includes(entry.type)) {
      const { event, time, soonest = time } = entry as Observed;
      if (typeof event !== 'string' || !Number.isFinite(time) || !Number.isFinite(soonest))
        throw new InputError('this entry has no usable event and time', { file, line: index + 1 });
      happened.set(event, soonest < time ? [soonest, time] : time);
    } else if (entry.type === 'failed') failures.push(entry);
    else if (entry.type === 'retried') {
      forget(failures.filter(({ event }) => event === entry.event));
      failures = failures.filter(({ event }) => event !== entry.event);
    } else if (entry.type === 'amended') {
      forget(failures);
      failures = [];
      amendedAt = entry.time;
    }
  });
  forget(failures);
  if (amendedAt !== undefined)
    note?.(`the run in the log was amended at ${measured(amendedAt)}; the answer is for the plan given here`);
  for (const { activity } of failures) note?.(`"${activity}" failed in the log, and counts as not yet begun`);
  return { now, happened: Object.fromEntries(happened) };
}
