// Finds the activities that a row of another table refers to, such as a range or a risk.

import { suggestion } from '../base/suggest.js';
import type { ActivityDraft } from '../plan/draft.js';

/** Looks activities up by ID or by name, ignoring case. In a pattern, `*` stands for any text. */
export class ActivityFinder {
  private readonly byId: Map<string, ActivityDraft[]>;
  private readonly byName: Map<string, ActivityDraft[]>;

  constructor(private readonly activities: readonly ActivityDraft[]) {
    this.byId = indexBy(activities, ({ id }) => (id === undefined ? [] : [id]));
    this.byName = indexBy(activities, namesOf);
  }

  find(pattern: string): ActivityDraft[] {
    const { byId, byName } = this;
    const key = fold(pattern);
    const parts = key.split('*');
    if (parts.length === 1) return byId.get(key) ?? byName.get(key) ?? [];
    return [...new Set([...byId, ...byName].flatMap(([text, some]) => (fits(text, parts) ? some : [])))];
  }

  /** The end of a message that suggests the nearest ID or name, if one is near, or says that there are no names. */
  hintFor(pattern: string): string {
    const hasWords = (text: string): boolean => /\p{L}/u.test(text);
    if (hasWords(pattern) && !this.activities.some(({ id = '', name }) => hasWords(id + name)))
      return '; the plan was read with a number for each activity, and no names';
    return suggestion(
      pattern,
      this.activities.flatMap(({ id, name }) => (id === undefined ? [name] : [id, name])),
    );
  }
}

const fold = (text: string): string => text.normalize('NFC').toLowerCase().replace(/\s+/g, ' ').trim();

/**
 * A reader adds the ID to a name that several tasks share, so the name is also known without it. A step of a PDDL plan
 * is also known by its action, with or without the arguments.
 */
function namesOf({ name, id, action }: ActivityDraft): string[] {
  if (action) {
    const ground = [action.name, ...action.arguments].join(' ');
    return [...new Set([name, action.name, ground, `(${ground})`])];
  }
  const suffix = ` (${id})`;
  return name.endsWith(suffix) ? [name, name.slice(0, -suffix.length)] : [name];
}

function indexBy(
  activities: readonly ActivityDraft[],
  keysOf: (activity: ActivityDraft) => string[],
): Map<string, ActivityDraft[]> {
  const index = new Map<string, ActivityDraft[]>();
  for (const activity of activities) {
    for (const key of keysOf(activity).map(fold))
      (index.get(key) ?? index.set(key, []).get(key)!).push(activity);
  }
  return index;
}

/** Whether the text is these parts with anything between them. A regular expression could take exponential time. */
function fits(text: string, parts: readonly string[]): boolean {
  if (!text.startsWith(parts[0])) return false;
  let at = parts[0].length;
  for (const part of parts.slice(1, -1)) {
    at = text.indexOf(part, at);
    if (at < 0) return false;
    at += part.length;
  }
  return text.slice(at).endsWith(parts.at(-1)!);
}
