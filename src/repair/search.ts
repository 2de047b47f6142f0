import type { Highs } from 'highs';
import { type Judge, withinLimit } from '../check/judge.js';
import { bestFirst } from './best-first.js';
import { Greedy } from './greedy.js';
import { Knot } from './knot.js';
import type { Levers, Moves } from './levers.js';
import { neighbourhoods } from './neighbourhoods.js';
import { commonDivisor, type Pricing } from './pricing.js';
import type { Lesson } from './ways-out.js';

/** A knot's first turn. Turns grow, so that one hard knot cannot keep the others from theirs. */
const FIRST_TURN = 5e5;
const TURN_GROWTH = 5;

/**
 * Repairs each knot of conflicts by itself. Their costs add up to a lower bound, so once their repairs together
 * make the plan controllable, nothing is cheaper. Until then, the conflicts that remain grow and join the knots.
 */
export class Search {
  best: Moves | null = null;
  /** Where the latest greedy descent has got to. */
  draft: Moves = new Map();
  /** A knot that has no repair. */
  hopeless?: Knot;
  private readonly knots = new Set<Knot>();
  private readonly knotOf = new Map<number, Knot>();
  /** The work to give each knot whose cheapest repair is not yet known. */
  private readonly turns = new Map<Knot, number>();
  private exhaustive = true;

  constructor(
    private readonly highs: Highs,
    readonly levers: Levers,
    private readonly members: readonly number[],
  ) {}

  /** Says whether it ran to its end, so that `best` is the cheapest repair (or `any` one), or null if none exists. */
  run(pricing: Pricing, judge: Judge, goal: 'cheapest' | 'any' = 'cheapest'): boolean {
    for (const knot of this.knots) this.turns.set(knot, FIRST_TURN);
    const finished = withinLimit(() => {
      for (;;) {
        if (!this.giveTurns(pricing, judge)) return this.hopeless !== undefined;
        if ([...this.turns.keys()].some(({ best }) => !best)) continue;
        const isBound = this.turns.size === 0;
        const cost = pricing.costOf(this.combined());
        if (cost < pricing.toBeat(this.best)) this.descend(this.combined(), pricing, judge);
        if (goal === 'any' && this.best) return true;
        if (isBound && cost >= pricing.toBeat(this.best)) return this.exhaustive;
      }
    });
    return finished ?? false;
  }

  /** After a run that was cut short, makes a repair of what it has, if possible in the plan's own round numbers. */
  settle(pricing: Pricing, judge: Judge): void {
    const grain =
      commonDivisor([...this.levers.network.min, ...this.levers.network.max].filter(Number.isFinite)) || 1;
    withinLimit(() => {
      this.descend([...this.knots].every(({ best }) => best) ? this.combined() : this.draft, pricing, judge);
      if (!this.best) return;
      const rounded = [...this.best].map(
        ([lever, ticks]) => [lever, grain * Math.ceil(ticks / grain - 0.5)] as const,
      );
      this.descend(new Map(rounded.filter(([, ticks]) => ticks > 0)), pricing, judge);
    });
  }

  /** False once the search of a knot has ended with no repair. */
  private giveTurns(pricing: Pricing, judge: Judge): boolean {
    for (const [knot, turn] of [...this.turns].sort(([a], [b]) => a.members.size - b.members.size)) {
      const exhaustive = judge.share(turn, (deputy) =>
        bestFirst(this.highs, this.levers, knot, pricing, deputy),
      );
      if (exhaustive === undefined) {
        this.turns.set(knot, turn * TURN_GROWTH);
        continue;
      }
      this.turns.delete(knot);
      this.exhaustive &&= exhaustive;
      if (exhaustive && !knot.best) this.hopeless = knot;
      if (!knot.best) return false;
    }
    return true;
  }

  private combined(): Moves {
    return new Map([...this.knots].flatMap(({ best }) => [...(best ?? [])]));
  }

  private descend(moves: Moves, pricing: Pricing, judge: Judge): void {
    this.draft = moves;
    const greedy = new Greedy(this.levers, pricing, judge);
    const parts = this.best ? [this.members] : neighbourhoods(this.levers.network, this.members);
    for (const part of parts) {
      if (!greedy.descend(part, moves, Infinity, (lesson) => this.learn(lesson))) return;
    }
    if (pricing.costOf(moves) < pricing.toBeat(this.best)) this.best = new Map(moves);
    for (const knot of this.turns.keys()) {
      const shares = [knot.best ?? knot.shareOf(this.best!), knot.shareOf(moves)];
      knot.best = shares.reduce((best, share) =>
        pricing.costOf(share) < pricing.costOf(best) ? share : best,
      );
    }
  }

  private learn(lesson: Lesson): void {
    const movable = (each: Lesson): number[] =>
      each.constraints.filter((member) => this.levers.canMove(member));
    const tied = new Set(movable(lesson).flatMap((member) => this.knotOf.get(member) ?? []));
    const [knot = new Knot(), ...smaller] = [...tied].sort((a, b) => b.lessons.length - a.lessons.length);
    for (const each of [...smaller.flatMap(({ lessons }) => lessons), lesson]) {
      knot.learn(each);
      for (const member of movable(each)) this.knotOf.set(member, knot);
    }
    for (const absorbed of smaller) {
      this.knots.delete(absorbed);
      this.turns.delete(absorbed);
    }
    this.knots.add(knot);
    knot.best = this.best && knot.shareOf(this.best);
    this.turns.set(knot, this.turns.get(knot) ?? FIRST_TURN);
  }
}
