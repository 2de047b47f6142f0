import { type Judge, withinLimit } from '../check/judge.js';
import { leastLoosening } from '../check/loosen.js';
import { boundOf, constraintOf, type Levers, type Moves } from './levers.js';

/**
 * Takes back what it can of a repair of `members`, for as long as the work lasts: whole groups of the
 * `suspects` first, then part of each.
 */
export function trimmed(
  levers: Levers,
  members: readonly number[],
  repair: Moves,
  suspects: readonly number[],
  judge: Judge,
): Moves {
  let moves = repair;
  const dearestFirst = suspects.toSorted((a, b) => levers.price[b] - levers.price[a] || a - b);
  withinLimit(() => {
    // The loop also visits the halves that it appends, so the large groups all have their turn first.
    const groups = dearestFirst.length > 0 ? [dearestFirst] : [];
    for (const group of groups) {
      const fewer = new Map(moves);
      for (const lever of group) fewer.delete(lever);
      const half = group.length >> 1;
      if (!judge.refute(levers.partAfter(members, fewer))) moves = fewer;
      else if (half > 0) groups.push(group.slice(0, half), group.slice(half));
    }
    for (const lever of dearestFirst.filter((each) => moves.has(each))) {
      const range = { atLeast: 1, atMost: moves.get(lever)!, suffices: true };
      const part = levers.partAfter(members, new Map(moves).set(lever, 0));
      const ticks = leastLoosening(part, members.indexOf(constraintOf(lever)), boundOf(lever), range, judge)!;
      moves = new Map(moves).set(lever, ticks);
    }
  });
  return moves;
}
