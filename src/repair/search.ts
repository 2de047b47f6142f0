import FlatQueue from 'flatqueue';
import type { Highs } from 'highs';
import { type Judge, withinLimit } from '../check/judge.js';
import { cheapestEscape } from './greedy.js';
import type { Levers, Moves } from './levers.js';
import { LinearProgram } from './linear-program.js';
import { commonDemand, type Demand, keyOf, type Lesson, lessonOf, shortfall } from './ways-out.js';

/** The solver's answers are taken as whole ticks when this near. Whatever is kept is then checked exactly. */
const NEAR = 1e-3;
const COST_PRECISION = 1e-13;
const PRICE_DECIMALS = 1e6;

interface Goal {
  /** By lever, where not the plan's own. */
  readonly price?: Float64Array;
  /** Stop at the first repair. */
  readonly anyWillDo?: boolean;
}

/** Holds the conflicts met and the best repair found, from one search to the next. */
export class Searcher {
  best: Moves | null = null;
  /** Where the first greedy descent has got to. */
  draft: Moves = new Map();
  readonly lessons: Lesson[] = [];
  private readonly known = new Set<string>();
  private readonly appearances = new Map<number, number>();

  constructor(
    private readonly highs: Highs,
    readonly levers: Levers,
  ) {}

  /**
   * Best-first search. A node demands one way out of each of some conflicts, and its linear program gives the least
   * cost of that. Returns whether it ran to its end, so that `best` is the cheapest repair, or null if none exists.
   */
  search(judge: Judge, { price = this.levers.price, anyWillDo = false }: Goal = {}): boolean {
    const program = new LinearProgram(this.highs, this.levers, price);
    const costOf = (moves: Moves): number =>
      [...moves].reduce((sum, [lever, ticks]) => sum + price[lever] * ticks, 0);
    const step = priceStep(price);
    let bestCost = this.best ? costOf(this.best) : Infinity;
    const isWorthwhile = (cost: number): boolean =>
      !this.best || (!anyWillDo && cost < bestCost - Math.max(step * (1 - NEAR), bestCost * COST_PRECISION));

    const open = new FlatQueue<readonly Demand[]>();
    let taught = 0;
    let exhaustive = true;
    const expand = (demands: readonly Demand[]): void => {
      for (; taught < this.lessons.length; taught++) {
        const demand = commonDemand(this.lessons[taught].ways);
        if (demand) program.require(demand);
      }
      const relaxed = program.solve(demands, judge);
      if (relaxed === 'unknown') exhaustive = false;
      if (typeof relaxed === 'string' || !isWorthwhile(costOf(relaxed))) return;

      let choices = this.unmetWays(relaxed, judge);
      if (!choices) {
        const repair = this.descend(this.roundedUp(relaxed), judge, (moves) => isWorthwhile(costOf(moves)));
        if (repair) [this.best, bestCost] = [repair, costOf(repair)];
        if (!isWorthwhile(costOf(relaxed))) return;
        if (taught < this.lessons.length) return open.push(demands, costOf(relaxed));
        choices = eitherSideOfFraction(relaxed);
      }
      // Only the solver's rounding errors bring a node back to a choice that it has made, or leave it none.
      const made = new Set(demands.map(keyOf));
      if (!choices || choices.some((choice) => made.has(keyOf(choice)))) exhaustive = false;
      else for (const choice of choices) open.push([...demands, choice], costOf(relaxed));
    };

    try {
      open.push([], 0);
      const finished = withinLimit(() => {
        while (open.length > 0 && !this.deadEnd() && isWorthwhile(open.peekValue()!)) expand(open.pop()!);
        return true;
      });
      return finished === true && (exhaustive || this.deadEnd() !== undefined);
    } finally {
      program.dispose();
    }
  }

  /** A conflict with no way out. The search stops at the first. */
  deadEnd(): Lesson | undefined {
    const last = this.lessons.at(-1);
    return last?.ways.length === 0 ? last : undefined;
  }

  /** Escapes from one conflict after another, learning each, until the network passes or the cost is too high. */
  private descend(start: Moves, judge: Judge, isWorthwhile: (moves: Moves) => boolean): Moves | null {
    const isFirst = this.lessons.length === 0;
    for (let moves: Moves | null = start; moves && (moves === start || isWorthwhile(moves));) {
      if (isFirst) this.draft = moves;
      const refutation = this.levers.refute(moves, judge);
      if (!refutation) return isWorthwhile(moves) ? moves : null;
      const lesson = lessonOf(this.levers, moves, refutation, judge);
      this.learn(lesson);
      moves = cheapestEscape(this.levers, moves, lesson, this.appearances);
    }
    return null;
  }

  private learn(lesson: Lesson): void {
    const key = lesson.ways.map(keyOf).join('|');
    if (this.known.has(key)) return;
    this.known.add(key);
    this.lessons.push(lesson);
    for (const lever of new Set(lesson.ways.flatMap(({ gains }) => [...gains.keys()]))) {
      this.appearances.set(lever, (this.appearances.get(lever) ?? 0) + 1);
    }
  }

  /** The ways out of the known conflict that `moves` are furthest from escaping. */
  private unmetWays(moves: Moves, judge: Judge): readonly Demand[] | undefined {
    let worst: readonly Demand[] | undefined;
    let furthest = NEAR;
    for (const { ways } of this.lessons) {
      if (ways.length < 2) continue;
      judge.spend(ways.reduce((terms, { gains }) => terms + gains.size, 0));
      const distance = ways.reduce((least, way) => Math.min(least, shortfall(way, moves)), Infinity);
      if (distance > furthest) [worst, furthest] = [ways, distance];
    }
    return worst;
  }

  private roundedUp(relaxed: Moves): Moves {
    const moves: Moves = new Map();
    for (const [lever, ticks] of relaxed) {
      const whole = Math.min(Math.ceil(ticks - NEAR), this.levers.roomLeft(moves, lever));
      if (whole > 0) moves.set(lever, whole);
    }
    return moves;
  }
}

/** Splits the search at a move that is not a whole number of ticks. */
function eitherSideOfFraction(relaxed: Moves): Demand[] | undefined {
  const [lever, ticks] = [...relaxed].find(([, ticks]) => Math.abs(ticks - Math.round(ticks)) > NEAR) ?? [];
  if (lever === undefined || ticks === undefined) return undefined;
  return [
    { gains: new Map([[lever, 1]]), need: Math.ceil(ticks) },
    { gains: new Map([[lever, -1]]), need: -Math.floor(ticks) },
  ];
}

/** Every repair's cost is a multiple of this, so a cheaper one is cheaper by that much. 0 where none is known. */
function priceStep(prices: Float64Array): number {
  let step = 0;
  for (const price of new Set(prices.filter(Number.isFinite))) {
    let whole = Math.round(price * PRICE_DECIMALS);
    if (whole / PRICE_DECIMALS !== price) return 0;
    while (whole > 0) [step, whole] = [whole, step % whole];
  }
  return step / PRICE_DECIMALS;
}
