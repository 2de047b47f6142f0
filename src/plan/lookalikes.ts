import { atPlace } from './input-error.js';

/** `a` and `A` are often two events on purpose, and so are `c1` and `C1`. */
const SHORTEST_WORD = /\p{L}{3}/u;

/** Where events are not declared, a slip in a name makes a free event, and so a false "controllable". */
export function lookalikeWarning(events: Iterable<string>, file: string | undefined): string[] {
  const spellings = new Map<string, string>();
  for (const event of events) {
    const seen = event.normalize('NFC').replace(/[\s\p{Cf}]/gu, '');
    const key = SHORTEST_WORD.test(seen) ? seen.toLowerCase() : seen;
    const other = spellings.get(key);
    if (other !== undefined) {
      return [atPlace({ file }, `"${other}" and "${event}" look alike, but are two events`)];
    }
    spellings.set(key, event);
  }
  return [];
}
