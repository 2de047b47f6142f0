// A project file in its own terms, whichever tool wrote it. Durations are minutes of work.
import { type Calendar, DAY_MINUTES } from '../../plan/dates/calendar.js';
import type { Side } from '../../plan/dates/dates.js';
import { clockText, dateText, type LocalTime, parseLocalTime } from '../../plan/dates/local-time.js';
import type { ActivityDraft, Dependency } from '../../plan/draft.js';
import { quoted, refuse } from '../refuse.js';

/** Minutes since 1970 began, in local time. */
export type Moment = number;

export interface NamedCalendar extends Calendar {
  readonly name: string;
}

export interface ScheduleDependency {
  readonly key: string;
  readonly type: NonNullable<Dependency['type']>;
  readonly lag: number;
  /** The calendar that the lag is counted in. */
  readonly calendar: NamedCalendar;
}

export interface DateRule {
  readonly event: Side;
  readonly bound: 'no earlier than' | 'no later than' | 'on';
  readonly date: Moment;
  /** The lag to add to an earliest date, where that is the date of a predecessor. */
  readonly delay?: Pick<ScheduleDependency, 'lag' | 'calendar'>;
  /** Whether the date wins over a dependency that would move the task later. */
  readonly overridesLinks?: boolean;
}

export interface ScheduleTask {
  readonly key: string;
  readonly id: string;
  readonly name: string;
  readonly line: number;
  readonly parent?: string;
  readonly lane?: string;
  /** The remaining duration. */
  readonly duration: number;
  readonly calendar: NamedCalendar;
  readonly side?: Side;
  readonly after: readonly ScheduleDependency[];
  readonly rules: readonly DateRule[];
  readonly actualStart?: Moment;
  readonly actualFinish?: Moment;
  /**
   * The remaining work of a started task resumes no earlier than this, and no earlier than `worked` minutes after
   * its start.
   */
  readonly resume?: Moment;
  readonly worked?: number;
  /** Working minutes for which a split task pauses, besides its duration. */
  readonly pause?: number;
  /** The remaining duration is whatever makes the task finish then. */
  readonly expectedFinish?: Moment;
  readonly usesFloat?: ActivityDraft['usesFloat'];
  readonly uses?: Readonly<Record<string, number>>;
  /** The finish that the tool computed. It is only compared with ours. */
  readonly storedFinish?: Moment;
}

export interface Schedule {
  readonly tool: 'Microsoft Project' | 'Primavera';
  readonly name?: string;
  readonly start: Moment;
  readonly deadline?: Moment;
  /** Primavera's data date: nothing that is unfinished comes before it. */
  readonly dataDate?: Moment;
  /** Microsoft Project's status date, which moves nothing. */
  readonly statusDate?: Moment;
  /** Retained logic: if a task started out of sequence, its remaining work still waits for its predecessors. */
  readonly retainsLogic: boolean;
  /** Whether what follows a task that finished out of sequence also waits for that task's predecessors. */
  readonly retainsFinishedLogic?: boolean;
  readonly calendar: NamedCalendar;
  readonly tasks: readonly ScheduleTask[];
  readonly resources: Readonly<Record<string, number>>;
}

// The messages that apply to both tools' files. The names of the tasks follow the first four.
export const UNDATED_CONSTRAINT = 'a constraint with no date is ignored, at';
export const UNKNOWN_CALENDAR = "a calendar that is not in the file is replaced by the project's own, at";
export const UNKNOWN_PREDECESSOR = 'a dependency on a task that is not in the file is ignored, at';
export const RESOURCE_CALENDARS = 'the calendars of resources are not honoured, and may move';
export const NO_CALENDAR =
  'it has no project calendar, so work is Monday to Friday, 08:00-12:00 and 13:00-17:00';

/** Removes a time zone. Both tools keep local time, and ignore a zone that another program has added. */
export const withoutZone = (text: string): string =>
  text.replace(/(?<=:\d\d(?:\.\d{1,9})?)(?:Z|[+-]\d\d:?\d\d)$/, '');

/**
 * Parses a date and time. It is undefined for empty text, and for a year before 1900, which some programs write for
 * "no date".
 */
export function parseMoment(text: string | undefined, what: string, line: number): Moment | undefined {
  if (!text || /^(0\d|1[0-8])\d\d-/.test(text)) return undefined;
  const { day, minute = 0 } = parseLocalTime(withoutZone(text)) ?? {};
  if (day === undefined) refuse(`${quoted(what)} is ${quoted(text)}; write a date as 2026-03-02T08:00`, line);
  return day * DAY_MINUTES + Math.round(minute);
}

export const dayOf = (moment: Moment): number => Math.floor(moment / DAY_MINUTES);

export function localTimeOf(moment: Moment): LocalTime {
  return { day: dayOf(moment), minute: moment - dayOf(moment) * DAY_MINUTES };
}

export function momentText(moment: Moment): string {
  return `${dateText(dayOf(moment))}T${clockText(localTimeOf(moment).minute!)}`;
}
