import { deserialise, isSameSource, serialise, type Source } from './source.js';

/** What each browser tab stores: the source shown, the page's state, and a digest of the plan last given by `rehearse play`. */
type Slot = 'shown' | 'place' | 'given';

/** The prefix of a draft's key, which ends with the time of its first edit. Drafts are shared by all browser tabs. */
const DRAFT = 'rehearse.edited';

interface Draft {
  readonly key: string;
  readonly source: Source;
  readonly begun: Date | undefined;
}

/** Runs a storage operation. Returns undefined if storage is full or disabled. */
function attempt<Result>(job: () => Result): Result | undefined {
  try {
    return job();
  } catch {
    return undefined;
  }
}

/** If the text does not fit, the slot is left empty, so that a reload does not bring back something older. */
export function remember(slot: Slot, text: string): boolean {
  attempt(() => sessionStorage.removeItem(`rehearse.${slot}`));
  return attempt(() => (sessionStorage.setItem(`rehearse.${slot}`, text), true)) ?? false;
}

export function recall(slot: Slot): string | null {
  return attempt(() => sessionStorage.getItem(`rehearse.${slot}`)) ?? null;
}

/** Each draft as it was last parsed. A project file can take megabytes, and the drafts are listed after every key press. */
const parsed = new Map<string, { json: string | null; source: Source | undefined }>();

function sourceAt(key: string): Source | undefined {
  const json = localStorage.getItem(key);
  if (parsed.get(key)?.json !== json) parsed.set(key, { json, source: deserialise(json) });
  return parsed.get(key)!.source;
}

/** Lists the saved drafts, newest first. */
export function drafts(): Draft[] {
  const keys = attempt(() => Object.keys(localStorage).filter((key) => key.startsWith(DRAFT))) ?? [];
  return keys
    .sort()
    .reverse()
    .flatMap((key) => {
      const source = sourceAt(key);
      const time = Number(key.slice(DRAFT.length + 1));
      return source ? { key, source, begun: time ? new Date(time) : undefined } : [];
    });
}

export function draftOf(source: Source): Draft | undefined {
  return drafts().find((draft) => isSameSource(draft.source, source));
}

/** Saves an edit over the draft that it was made to, or as a new draft. Other drafts are never overwritten. */
export function saveEdit(before: Source, after: Source): boolean {
  const key = draftOf(before)?.key ?? `${DRAFT}.${Date.now()}`;
  const json = serialise(after);
  parsed.set(key, { json, source: after });
  return attempt(() => (localStorage.setItem(key, json), true)) ?? false;
}

export function discard(source: Source): void {
  const draft = draftOf(source);
  if (draft) localStorage.removeItem(draft.key);
}

const LESSON = 'rehearse.lesson';

/** The lesson's goals that have been met in this browser. */
export function recallGoals(): string[] {
  return attempt(() => localStorage.getItem(LESSON)?.split(' ')) ?? [];
}

export function rememberGoals(goals: Iterable<string>): void {
  attempt(() => localStorage.setItem(LESSON, [...new Set([...recallGoals(), ...goals])].join(' ')));
}

/** The FNV-1a hash and the length of a text. Storage may not have room for a second copy of a large file. */
function digestOf(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return `${hash} ${text.length}`;
}

/**
 * Fetches the plan that `rehearse play` was given. Returns undefined if
 * this tab has already opened that version, and has kept what it was showing.
 */
export async function fetchGivenPlan(): Promise<Source | undefined> {
  const json = await fetch('given-plan.json')
    .then((response) => response.text())
    .catch(() => '');
  const source = deserialise(json);
  if (!source) return undefined;
  const digest = digestOf(json);
  if (digest === recall('given') && recall('shown') !== null) return undefined;
  remember('given', digest);
  return source;
}
