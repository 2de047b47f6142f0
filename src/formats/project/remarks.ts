import { quoted } from '../refuse.js';
import { warningFor } from '../written.js';

/** Makes one sentence of some names, such as `"a", "b" and 3 more`. */
type Sentence = (some: string) => string;

/** Gathers the tasks that one thing is to be said of, so that it is said once. */
export class Remarks {
  private readonly subjects = new Map<Sentence, Set<string>>();

  /** Remarks are grouped by the identity of `sentence`, so pass a constant. */
  add(sentence: Sentence, name: string): void {
    const names = this.subjects.get(sentence) ?? this.subjects.set(sentence, new Set()).get(sentence)!;
    names.add(name);
  }

  say(text: string): void {
    this.add(() => text, '');
  }

  get sentences(): string[] {
    return [...this.subjects].flatMap(([sentence, names]) => warningFor([...names].map(quoted), sentence));
  }
}

/** What a reader has to say: warnings of what is not honoured, and notes on how the file was read. */
export interface Voice {
  readonly warnings: Remarks;
  readonly notes: Remarks;
}

export const newVoice = (): Voice => ({ warnings: new Remarks(), notes: new Remarks() });

export const asLateAsPossible: Sentence = (some) =>
  `"as late as possible" is not honoured, and such work starts as soon as it can: ${some}`;
export const unknownPredecessor: Sentence = (some) =>
  `a link from a task that is not in the file is ignored, at ${some}`;
export const resourceCalendars: Sentence = (some) =>
  `the calendars of resources are not honoured, and may move ${some}`;
export const NO_CALENDAR =
  'it has no project calendar, so work is Monday to Friday, 08:00-12:00 and 13:00-17:00';
