import { DAY_MINUTES } from '../../plan/dates/calendar.js';
import { clockText, dateText, type LocalTime, parseLocalTime } from '../../plan/dates/local-time.js';
import { quoted, refuse } from '../refuse.js';
import type { Moment } from './schedule.js';

/** Both tools keep local time, so a zone that another writer adds means nothing to them. */
export const withoutZone = (text: string): string =>
  text.replace(/(?<=:\d\d(?:\.\d{1,9})?)(?:Z|[+-]\d\d:?\d\d)$/, '');

/** Undefined for no text, and for a year before 1900, which some writers give for no date. */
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
