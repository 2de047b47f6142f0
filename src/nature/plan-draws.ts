import { type Tick, toTicks } from '../plan/time.js';
import type { Link } from './links.js';
import { pertDraw } from './pert.js';
import type { Random } from './random.js';
import { placeOf, uniformTicks } from './samplers.js';

const [UNIFORM, PERT, OTHER] = [0, 1, 2];

/**
 * Draws what each link's own `draw` or `quantile` would, in turn. The two usual shapes are read from flat arrays,
 * which on a large plan is several times as quick as a call for each link.
 */
export function planDraws(
  links: readonly Link[],
  tick: Tick,
): (random: Random, shares: Float64Array | null, outcome: Float64Array) => void {
  const column = (value: (link: Link) => number): Float64Array => Float64Array.from(links, value);
  const ends = Int32Array.from(links, ({ end }) => end);
  const shapes = Uint8Array.from(links, ({ constraint: { distribution, begun } }) =>
    begun
      ? OTHER
      : distribution?.type === 'pert'
        ? PERT
        : (distribution?.type ?? 'uniform') === 'uniform'
          ? UNIFORM
          : OTHER,
  );
  const [least, most] = [column(({ min }) => min), column(({ max }) => max)];
  const [mins, spans] = [
    column(({ constraint }) => constraint.min),
    column(({ constraint: { min, max } }) => max - min),
  ];
  const peaks = column(({ constraint: { distribution, min, max } }) =>
    distribution?.type === 'pert' ? placeOf(distribution.mode, min, max) : NaN,
  );
  return (random, shares, outcome) => {
    for (let at = 0; at < ends.length; at++) {
      const end = ends[at];
      if (shares !== null && shares[end] >= 0) outcome[end] = links[at].quantile(shares[end]);
      else if (shapes[at] === UNIFORM) outcome[end] = uniformTicks(least[at], most[at], random);
      else if (shapes[at] === OTHER) outcome[end] = links[at].draw(random);
      else {
        const ticks = toTicks(mins[at] + pertDraw(peaks[at], random) * spans[at], tick);
        outcome[end] = ticks > most[at] ? most[at] : ticks;
      }
    }
  };
}
