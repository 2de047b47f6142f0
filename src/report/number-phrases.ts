import type { Interval } from '../simulate/statistics/intervals.js';

/** A share as a percentage. Only none shows as 0%, and only all as 100%. */
export function percent(share: number, leastDecimals = 2): string {
  let text = '';
  for (let decimals = leastDecimals; decimals <= 10; decimals++) {
    text = String(Number((100 * share).toFixed(decimals)));
    if (Number.isInteger(share) || !['0', '100', '-100'].includes(text)) break;
  }
  return `${text}%`;
}

export function span([low, high]: Interval, say: (value: number) => string): string {
  return `${say(low)} to ${say(high)}`;
}

/** An interval of shares, with enough digits to tell its ends apart. */
export function percentSpan([low, high]: Interval): string {
  let decimals = 2;
  while (decimals < 10 && low < high && percent(low, decimals) === percent(high, decimals)) decimals++;
  return span([low, high], (share) => percent(share, decimals));
}

/** `+1.5`, `-2`, `0`. */
export function signed(say: (value: number) => string): (value: number) => string {
  return (value) => (value > 0 ? `+${say(value)}` : say(value));
}

/** A hyphen is easily taken for a dash or missed on a page, so a negative number gets a true minus sign. */
export const withMinus = (number: string): string => number.replace(/^-/, '−');

export const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
