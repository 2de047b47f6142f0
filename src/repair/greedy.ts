import type { Judge } from '../check/judge.js';
import { type Levers, type Moves, partnerOf } from './levers.js';
import type { Pricing } from './pricing.js';
import { type Demand, type Lesson, nextLesson, shortfall } from './ways-out.js';

/** Takes the cheapest way out of one conflict after another. That finds a repair soon, and many conflicts. */
export class Greedy {
  /** A lever that has been in many conflicts is likely to be in the next. */
  private readonly appearances = new Map<number, number>();

  constructor(
    private readonly levers: Levers,
    private readonly pricing: Pricing,
    private readonly judge: Judge,
  ) {}

  /** Adds to `moves` until `members` pass. False if it runs out of room first, or has to add `allowance` or more. */
  descend(
    members: readonly number[],
    moves: Moves,
    allowance: number,
    learn?: (lesson: Lesson) => void,
  ): boolean {
    for (let added = 0; added === 0 || added < allowance;) {
      const lesson = nextLesson(this.levers, members, moves, this.judge);
      if (!lesson) return true;
      learn?.(lesson);
      for (const lever of new Set(lesson.ways.flatMap(({ gains }) => [...gains.keys()]))) {
        this.appearances.set(lever, (this.appearances.get(lever) ?? 0) + 1);
      }
      const options = lesson.ways.flatMap((way) => this.cheapestExtra(moves, way) ?? []);
      if (options.length === 0) return false;
      const { extra, cost } = options.reduce((best, option) => (option.cost < best.cost ? option : best));
      for (const [lever, ticks] of extra) moves.set(lever, (moves.get(lever) ?? 0) + ticks);
      added += cost;
    }
    return false;
  }

  private cheapestExtra(moves: Moves, way: Demand): { extra: Moves; cost: number } | undefined {
    const { levers, pricing, appearances } = this;
    const helpful = [...way.gains]
      .filter(([, gain]) => gain > 0)
      .sort(
        ([a, gainA], [b, gainB]) =>
          pricing.price[a] / gainA - pricing.price[b] / gainB ||
          appearances.get(b)! - appearances.get(a)! ||
          levers.rank[a] - levers.rank[b],
      );
    const extra: Moves = new Map();
    let missing = shortfall(way, moves);
    for (const [lever, gain] of helpful) {
      const taken = levers.isOfLink(lever) ? (extra.get(partnerOf(lever)) ?? 0) : 0;
      const ticks = Math.min(Math.ceil(missing / gain), levers.roomLeft(moves, lever) - taken);
      if (ticks > 0) extra.set(lever, ticks);
      missing -= gain * ticks;
      if (missing <= 0) return extra.size > 0 ? { extra, cost: pricing.costOf(extra) } : undefined;
    }
    return undefined;
  }
}
