import type { PlanProgress } from '../../plan/draft.js';
import { InputError } from '../../plan/input-error.js';
import type { DispatchEvent } from './events.js';

/** What a log says has happened. Its present is the last time that it mentions. */
export function progressIn(log: readonly DispatchEvent[], file?: string): PlanProgress {
  if (log[0]?.type !== 'started')
    throw new InputError('a log begins with a "started" entry', { file, line: 1 });
  const happened = new Map<string, number>();
  let now = 0;
  for (const entry of log) {
    if (!entry || !('time' in entry)) continue;
    now = Math.max(now, entry.time, entry.type === 'observed' ? (entry.heardAt ?? 0) : 0);
    if (entry.type === 'executed' || entry.type === 'observed') happened.set(entry.event, entry.time);
  }
  return { now, happened: Object.fromEntries(happened) };
}
