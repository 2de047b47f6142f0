import { type Levers, type Moves, partnerOf } from './levers.js';
import { type Demand, type Lesson, shortfall } from './ways-out.js';

/** `moves`, with the cheapest further moves that take one way out of the conflict. Null if no room is left. */
export function cheapestEscape(
  levers: Levers,
  moves: Moves,
  { ways }: Lesson,
  appearances: ReadonlyMap<number, number>,
): Moves | null {
  const options = ways.flatMap((way) => {
    const extra = cheapestExtra(levers, moves, way, appearances);
    return extra ? [{ extra, cost: levers.costOf(extra) }] : [];
  });
  if (options.length === 0) return null;
  const { extra } = options.reduce((best, option) => (option.cost < best.cost ? option : best));
  const sum = new Map(moves);
  for (const [lever, ticks] of extra) sum.set(lever, (sum.get(lever) ?? 0) + ticks);
  return sum;
}

function cheapestExtra(
  levers: Levers,
  moves: Moves,
  way: Demand,
  appearances: ReadonlyMap<number, number>,
): Moves | null {
  const { price, rank } = levers;
  // A lever that has been in many conflicts is likely to be in the next.
  const helpful = [...way.gains]
    .filter(([, gain]) => gain > 0)
    .sort(
      ([a, gainA], [b, gainB]) =>
        price[a] / gainA - price[b] / gainB || appearances.get(b)! - appearances.get(a)! || rank[a] - rank[b],
    );
  const extra: Moves = new Map();
  let missing = shortfall(way, moves);
  for (const [lever, gain] of helpful) {
    const taken = levers.isOfLink(lever) ? (extra.get(partnerOf(lever)) ?? 0) : 0;
    const ticks = Math.min(Math.ceil(missing / gain), levers.roomLeft(moves, lever) - taken);
    if (ticks > 0) extra.set(lever, ticks);
    missing -= gain * ticks;
    if (missing <= 0) return extra.size > 0 ? extra : null;
  }
  return null;
}
