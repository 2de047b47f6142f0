import { progressIn } from '../execute/live/log-progress.js';
import type { DispatchEvent } from '../execute/live/events.js';
import { decodeText } from '../formats/decode-text.js';
import type { PlanProgress } from '../plan/draft.js';
import { InputError } from '../plan/input-error.js';
import { displayName, readBytes } from './files.js';

/** A dispatch log, an entry for each line. A last line that was cut short is left out. */
export async function loadLog(path: string): Promise<DispatchEvent[]> {
  const file = displayName(path);
  const lines = decodeText(await readBytes(path), file).split('\n');
  return lines.map((text, index) => {
    try {
      return (text.trim() ? JSON.parse(text) : {}) as DispatchEvent;
    } catch {
      if (index === lines.length - 1) return {} as DispatchEvent;
      throw new InputError('this is not a whole line of JSON', { file, line: index + 1 });
    }
  });
}

export async function loadProgress(path: string): Promise<PlanProgress> {
  return progressIn(await loadLog(path), displayName(path));
}
