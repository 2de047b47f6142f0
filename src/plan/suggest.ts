import { distance } from 'fastest-levenshtein';

const LONGEST_COMPARED = 200;

/** `; did you mean "x"?` for the nearest known name, or nothing when none is near. */
export function suggestion(typed: string, known: Iterable<string>): string {
  const wanted = typed.slice(0, LONGEST_COMPARED).toLowerCase();
  let nearest: string | undefined;
  let least = Math.max(2, Math.floor(wanted.length / 2)) + 1;
  for (const name of known) {
    const candidate = name.slice(0, LONGEST_COMPARED).toLowerCase();
    const edits = candidate.startsWith(`${wanted}.`) ? 1 : distance(wanted, candidate);
    if (edits < least) [nearest, least] = [name, edits];
  }
  return nearest === undefined ? '' : `; did you mean "${nearest}"?`;
}
