import { exact, percent, rounded } from '../base/words.js';
import type { Interval } from '../simulate/statistics/intervals.js';

export function span([low, high]: Interval, say: (value: number) => string): string {
  return `${say(low)} to ${say(high)}`;
}

/** A share of the runs. Where a run may fail, a sample with no failure is `all`, since `100%` reads as a promise. */
export function rateWords(rate: number, mayFail: boolean, decimals?: number): string {
  return rate === 1 && mayFail ? 'all' : percent(rate, decimals);
}

/** An interval of success rates, with enough digits to tell its ends apart. */
export function percentSpan([low, high]: Interval, mayFail: boolean): string {
  if (high === 1 && mayFail) return `${percent(low)} or more`;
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

/** Tells equal names apart by their places among themselves: `plan (1)`, `plan (2)`. */
export function numberedIfAlike(names: readonly string[]): string[] {
  const seen = new Map<string, number>();
  return names.map((name) => {
    seen.set(name, (seen.get(name) ?? 0) + 1);
    return names.indexOf(name) === names.lastIndexOf(name) ? name : `${name} (${seen.get(name)})`;
  });
}

/** A measured length with about three digits: `0.125`, `4.25`, `32.7`, `466`. */
export function roughly(length: number): string {
  const size = Math.abs(length);
  return size < 10 ? rounded(length) : exact(Number(length.toFixed(size < 100 ? 1 : 0)));
}

export const twoPlaces = (value: number): string => value.toFixed(2).replace('-0.00', '0.00');
