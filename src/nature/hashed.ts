// Random numbers that are worked out from a key and a run's number, with no state. They are as cheap to start as to
// continue, so each risk, and each duration of a forecast, can have a stream of its own.
import { scramble, shareOf } from '../base/scramble.js';
import type { Random, Seed } from './random.js';

/** 32 bits that depend on every character of the text. Each `salt` gives other bits. */
export function hashOf(text: string, salt = 0): number {
  let bits = scramble(salt + 1);
  for (let at = 0; at < text.length; at++) bits = scramble(bits + text.charCodeAt(at));
  return bits;
}

/** 32 bits for a run. No two of the first four billion runs have the same. */
export const runBits = (run: number, key: number): number =>
  scramble(scramble(run ^ key) + Math.floor(run * 2 ** -32));

/** Makes one purpose's streams. Each call restarts the same function at the stream of another run. */
export function hashedStreams(seed: Seed, purpose: string): (run: number) => Random {
  const [runKey, countKey] = [0, 1].map((salt) => hashOf(`${purpose} ${seed}`, salt));
  let ofRun = 0;
  let count = 0;
  const random = (): number => shareOf(scramble(ofRun ^ scramble(countKey + count++)));
  return (run) => {
    ofRun = runBits(run, runKey);
    count = 0;
    return random;
  };
}
