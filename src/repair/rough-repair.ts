import type { Judge } from '../check/judge.js';
import { withoutNature } from '../check/outcomes.js';
import { strongTimetable } from '../check/strong.js';
import { linksOf } from '../plan/network.js';
import { MAX_TOTAL_TICKS } from '../plan/time.js';
import { leverOf, type Levers, type Moves } from './levers.js';

const GROWTH = 8;

/**
 * Any repair at all, in a few checks, for when the search has run out of work with none: `draft`, with every
 * requirement widened alike, and if need be with every link narrowed to one duration.
 */
export function roughRepair(levers: Levers, draft: Moves, judge: Judge): Moves | null {
  const widened = (moves: Moves, by: number): Moves => {
    const wider = new Map(moves);
    for (let lever = 0; lever < levers.room.length; lever++) {
      const ticks = levers.isOfLink(lever) ? 0 : Math.min(by, levers.roomLeft(moves, lever));
      if (ticks > 0) wider.set(lever, (moves.get(lever) ?? 0) + ticks);
    }
    return wider;
  };
  const passes = (moves: Moves): boolean => !judge.refute(levers.after(moves));

  const base = passes(widened(draft, Infinity))
    ? draft
    : withCertainLinks(levers, widened(new Map(), Infinity));
  if (!base || !passes(widened(base, Infinity))) return null;
  const largestMove = [...draft.values()].reduce((most, ticks) => Math.max(most, ticks), 1);
  for (let by = largestMove; by < MAX_TOTAL_TICKS; by *= GROWTH) {
    if (passes(widened(base, by))) return widened(base, by);
  }
  return null;
}

/** Narrows each link that may move to its duration in some schedule of the `widest` requirements. */
function withCertainLinks(levers: Levers, widest: Moves): Moves | null {
  const { from, to, min, max } = levers.network;
  const times = strongTimetable(withoutNature(levers.after(widest)));
  if (!times) return null;
  const moves: Moves = new Map();
  for (const link of linksOf(levers.network)) {
    if (levers.room[leverOf(link, 'min')] === 0) continue;
    const duration = times[to[link]] - times[from[link]];
    if (duration > min[link]) moves.set(leverOf(link, 'min'), duration - min[link]);
    if (duration < max[link]) moves.set(leverOf(link, 'max'), max[link] - duration);
  }
  return moves;
}
