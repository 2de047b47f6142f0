import type { Interval } from '../simulate/statistics/intervals.js';

/** A share as a percentage. Only none shows as 0%, and only all as 100%. */
export function percent(share: number): string {
  let text = '';
  for (let decimals = 2; decimals <= 10; decimals++) {
    text = String(Number((100 * share).toFixed(decimals)));
    if (Number.isInteger(share) || !['0', '100', '-100'].includes(text)) break;
  }
  return `${text}%`;
}

export function span([low, high]: Interval, say: (value: number) => string): string {
  return `${say(low)} to ${say(high)}`;
}

/** `+1.5`, `-2`, `0`. */
export function signed(say: (value: number) => string): (value: number) => string {
  return (value) => (value > 0 ? `+${say(value)}` : say(value));
}
