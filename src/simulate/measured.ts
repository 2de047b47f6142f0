import { exact, rounded } from '../plan/words.js';

/** A time from a run, rounded for reading unless that would hide how it differs from one of `others`. */
export function measured(value: number, ...others: number[]): string {
  const short = rounded(value);
  const blurs = others.some((other) => other !== value && rounded(other) === short);
  // So few decimals are most likely the author's own.
  return blurs || Number(value.toFixed(3)) === value ? exact(value) : short;
}
