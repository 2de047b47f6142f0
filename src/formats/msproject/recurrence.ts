import { weekdayOf } from '../../plan/dates/dates.js';
import { weekdayOfType } from '../project/calendars.js';
import type { Element } from './elements.js';

const DAY_MS = 86_400_000;
const LAST = 4;

const dateOf = (day: number): Date => new Date(day * DAY_MS);
const monthOf = (day: number): number => 12 * dateOf(day).getUTCFullYear() + dateOf(day).getUTCMonth();
const sinceSunday = (day: number): number => (weekdayOf(day) + 1) % 7;

/** Whether a calendar's exception, whose dates begin on the day `first`, falls on a given day among them. */
export function recurrenceOf(exception: Element, first: number): (day: number) => boolean {
  const number = (name: string): number => exception.number(name) ?? 0;
  const period = number('Period') || 1;
  const [month, monthDay, item, position] = ['Month', 'MonthDay', 'MonthItem', 'MonthPosition'].map(number);
  const weekdays = number('DaysOfWeek');
  const byDate = (day: number): boolean => {
    const date = dateOf(day).getUTCDate();
    return date === monthDay || (date < monthDay && monthOf(day + 1) > monthOf(day));
  };
  const isItem = (day: number): boolean => {
    if (item > 2) return weekdayOf(day) === weekdayOfType(item - 2);
    // Any day, a weekday, or a day of the weekend.
    return [true, weekdayOf(day) < 5, weekdayOf(day) >= 5][item];
  };
  const byPosition = (day: number): boolean => {
    if (!isItem(day)) return false;
    const step = position === LAST ? 1 : -1;
    let others = 0;
    for (let other = day + step; monthOf(other) === monthOf(day); other += step) if (isItem(other)) others++;
    return others === position % LAST;
  };
  const inItsMonth = (day: number): boolean => monthOf(day) % 12 === month;
  const everyFewMonths = (day: number): boolean => (monthOf(day) - monthOf(first)) % period === 0;
  const everyFewWeeks = (day: number): boolean =>
    Math.floor((day - first + sinceSunday(first)) / 7) % period === 0;

  switch (exception.text('Type')) {
    case '2':
      return (day) => inItsMonth(day) && byDate(day);
    case '3':
      return (day) => inItsMonth(day) && byPosition(day);
    case '4':
      return (day) => everyFewMonths(day) && byDate(day);
    case '5':
      return (day) => everyFewMonths(day) && byPosition(day);
    case '6':
      return (day) => everyFewWeeks(day) && (weekdays & (1 << sinceSunday(day))) > 0;
    case '8':
      return (day) => weekdayOf(day) < 5;
    default:
      return (day) => (day - first) % period === 0;
  }
}
