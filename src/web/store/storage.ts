import { deserialise, isSame, serialise, type Source } from './source.js';

/** What this tab shows, where in the page it is, and what `rehearse play` last gave it. */
type Slot = 'shown' | 'place' | 'given';

/** Edits belong to the browser and not to a tab. Each has this key, followed by when it was begun. */
const DRAFT = 'rehearse.edited';

export interface Draft {
  readonly key: string;
  readonly source: Source;
  readonly begun: Date | undefined;
}

/** Undefined if the browser has no room, or allows no storage. */
function attempt<Result>(job: () => Result): Result | undefined {
  try {
    return job();
  } catch {
    return undefined;
  }
}

export function remember(slot: Slot, text: string): boolean {
  return attempt(() => (sessionStorage.setItem(`rehearse.${slot}`, text), true)) ?? false;
}

export function recall(slot: Slot): string | null {
  return attempt(() => sessionStorage.getItem(`rehearse.${slot}`)) ?? null;
}

/** The newest first. */
export function drafts(): Draft[] {
  const keys = attempt(() => Object.keys(localStorage).filter((key) => key.startsWith(DRAFT))) ?? [];
  return keys
    .sort()
    .reverse()
    .flatMap((key) => {
      const source = deserialise(localStorage.getItem(key));
      const time = Number(key.slice(DRAFT.length + 1));
      return source ? { key, source, begun: time ? new Date(time) : undefined } : [];
    });
}

export function draftOf(source: Source): Draft | undefined {
  return drafts().find((draft) => draft.source.text === source.text && draft.source.file === source.file);
}

/** An edit replaces only the draft that it was made to, so no other text, in this tab or another, is lost. */
export function saveEdit(before: Source, after: Source): boolean {
  const key = draftOf(before)?.key ?? `${DRAFT}.${Date.now()}`;
  return attempt(() => (localStorage.setItem(key, serialise(after)), true)) ?? false;
}

export function discard(source: Source): void {
  const draft = draftOf(source);
  if (draft) localStorage.removeItem(draft.key);
}

/** The plan that `rehearse play` was given, unless this tab has already opened it as it now stands. */
export async function newlyGiven(): Promise<Source | undefined> {
  const given = await fetch('given-plan.json')
    .then(async (response) => deserialise(await response.text()))
    .catch(() => undefined);
  if (!given || isSame(given, deserialise(recall('given')))) return undefined;
  remember('given', serialise(given));
  return given;
}
