import { type Tick, toTicks } from '../plan/time.js';
import type { Link } from './links.js';
import { KNOTS, pertDraw, pertKnots } from './pert.js';
import type { Random } from './random.js';
import { placeOf, uniformTicks } from './samplers.js';

const [UNIFORM, PERT, PERT_BY_RANK, OTHER] = [0, 1, 2, 3];
/**
 * A PERT draw by rejection takes five random numbers, and what it gives for a seed is promised. A plan with more
 * estimates than this has no such history, and draws each from one number.
 */
const MANY_ESTIMATES = 2000;

/** Draws every link in turn. The usual shapes are read from flat arrays, which is several times as quick as a call. */
export function planDraws(
  links: readonly Link[],
  tick: Tick,
): (random: Random, shares: Float64Array | null, outcome: Float64Array) => void {
  const column = (value: (link: Link) => number): Float64Array => Float64Array.from(links, value);
  const ends = Int32Array.from(links, ({ end }) => end);
  const hasMany =
    links.filter(({ constraint }) => constraint.spelling === 'estimate').length > MANY_ESTIMATES;
  const shapes = Uint8Array.from(links, ({ constraint: { distribution, begun } }) => {
    const type = distribution?.type ?? 'uniform';
    if (begun || (type !== 'uniform' && type !== 'pert')) return OTHER;
    return type === 'uniform' ? UNIFORM : hasMany ? PERT_BY_RANK : PERT;
  });
  const [least, most] = [column(({ min }) => min), column(({ max }) => max)];
  const [mins, spans] = [
    column(({ constraint }) => constraint.min),
    column(({ constraint: { min, max } }) => max - min),
  ];
  const peaks = column(({ constraint: { distribution, min, max } }) =>
    distribution?.type === 'pert' ? placeOf(distribution.mode, min, max) : NaN,
  );
  const knotsOf = links.map((_, at) => (shapes[at] === PERT_BY_RANK ? pertKnots(peaks[at]) : null));

  function byRank(at: number, share: number): number {
    const knots = knotsOf[at];
    const knot = (share * KNOTS) | 0;
    if (knots === null || knot === 0 || knot >= KNOTS - 1) return links[at].quantile(share);
    const place = knots[knot] + (share * KNOTS - knot) * (knots[knot + 1] - knots[knot]);
    return least[at] + Math.floor(place * (most[at] - least[at]) + 0.5);
  }

  return (random, shares, outcome) => {
    for (let at = 0; at < ends.length; at++) {
      const end = ends[at];
      if (shares !== null && shares[end] >= 0) outcome[end] = byRank(at, shares[end]);
      else if (shapes[at] === UNIFORM) outcome[end] = uniformTicks(least[at], most[at], random);
      else if (shapes[at] === PERT_BY_RANK) outcome[end] = byRank(at, random());
      else if (shapes[at] === OTHER) outcome[end] = links[at].draw(random);
      else {
        const ticks = toTicks(mins[at] + pertDraw(peaks[at], random) * spans[at], tick);
        outcome[end] = ticks > most[at] ? most[at] : ticks;
      }
    }
  };
}
