// Dates are local and have no zone, so they are counted as UTC, in which every day has 24 hours.
import { DAY_MINUTES } from './calendar.js';

const DATE = /^(\d{4})-(\d\d?)-(\d\d?)(?:(?:T|\s+)(.+))?$/i;
const CLOCK = /^(\d\d?):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?$/;
const DAY_MS = DAY_MINUTES * 60_000;

/** A date, a clock time, or both. */
export interface LocalTime {
  /** Days since 1970. */
  readonly day?: number;
  /** Minutes since midnight. */
  readonly minute?: number;
}

/** Reads `2026-03-02T08:00`, `2026-03-02` or `08:00`. Undefined for any other text, and for the 30th of February. */
export function parseLocalTime(text: string): LocalTime | undefined {
  const date = DATE.exec(text);
  const clock = CLOCK.exec(date ? (date[4] ?? '') : text);
  const minute = clock ? 60 * Number(clock[1]) + Number(clock[2]) + Number(clock[3] ?? 0) / 60 : undefined;
  if (minute !== undefined && minute > DAY_MINUTES) return undefined;
  if (!date) return clock ? { minute } : undefined;
  const [year, month, day] = date.slice(1, 4).map(Number);
  const utc = new Date(Date.UTC(year, month - 1, day));
  const exists = utc.getUTCFullYear() === year && utc.getUTCMonth() === month - 1;
  return exists && (clock || !date[4]) ? { day: utc.getTime() / DAY_MS, minute } : undefined;
}

/** `2026-03-02`. */
export function dateText(day: number): string {
  return new Date(day * DAY_MS).toISOString().split('T')[0];
}

/** `08:00`, or `08:00:30` where there are seconds. */
export function clockText(minute: number): string {
  const seconds = Math.round(60 * minute);
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return parts
    .slice(0, parts[2] === 0 ? 2 : 3)
    .map((part) => String(part).padStart(2, '0'))
    .join(':');
}
