import FlatQueue from 'flatqueue';
import type { Highs } from 'highs';
import type { Judge } from '../check/judge.js';
import { Greedy } from './greedy.js';
import type { Knot } from './knot.js';
import type { Levers, Moves } from './levers.js';
import { LinearProgram } from './linear-program.js';
import { NEAR, type Pricing } from './pricing.js';
import { trimmed } from './trim.js';
import { atMostMet, commonDemand, type Demand, keyOf, type Lesson, shortfall } from './ways-out.js';

const WORK_BEFORE_GUESSING = 2e5;
/** The search's work for each unit spent on guessing. */
const WORK_PER_GUESSING = 3;

/**
 * Improves `knot.best` until no repair of the knot is cheaper; it stays null if there is none. A node demands one
 * way out of each of some conflicts, and its linear program gives the least cost of that. Returns false if the
 * solver's rounding left part of the search undone.
 */
export function bestFirst(highs: Highs, levers: Levers, knot: Knot, pricing: Pricing, judge: Judge): boolean {
  const members = [...knot.members];
  const program = new LinearProgram(highs, levers, pricing);
  const greedy = new Greedy(levers, pricing, judge);
  const open = new FlatQueue<readonly Demand[]>();
  let toBeat = pricing.toBeat(knot.best);
  let taught = 0;
  let exhaustive = true;

  const offer = (repair: Moves): void => {
    if (pricing.costOf(repair) < toBeat) [knot.best, toBeat] = [repair, pricing.toBeat(repair)];
  };
  // Best-first search reaches a repair last of all, so one that may be cut short also guesses now and then.
  let nextGuess = WORK_BEFORE_GUESSING;
  const guess = (relaxed: Moves): void => {
    const [moves, before] = [roundedUp(levers, relaxed), judge.spent];
    if (greedy.descend(members, moves, Infinity))
      offer(trimmed(levers, members, moves, [...moves.keys()], judge));
    nextGuess = judge.spent + WORK_PER_GUESSING * (judge.spent - before);
  };

  const expand = (demands: readonly Demand[]): void => {
    for (; taught < knot.lessons.length; taught++) {
      const demand = commonDemand(knot.lessons[taught].ways);
      if (demand) program.require(demand);
    }
    const relaxed = program.solve(demands, judge);
    if (relaxed === 'unknown') exhaustive = false;
    if (typeof relaxed === 'string') return;
    const bound = pricing.costOf(relaxed);
    if (bound >= toBeat) return;
    if (judge.spent > nextGuess) guess(relaxed);

    let choices = unmetWays(knot.lessons, relaxed, judge);
    if (!choices) {
      const moves = roundedUp(levers, relaxed);
      if (greedy.descend(members, moves, toBeat - bound, (lesson) => knot.learn(lesson))) offer(moves);
      if (bound >= toBeat) return;
      if (taught < knot.lessons.length) return open.push(demands, bound);
      choices = eitherSideOfFraction(relaxed);
    }
    // Only rounding errors bring a node back to a choice that it has made, or leave it none.
    const made = new Set(demands.map(keyOf));
    if (!choices || choices.some((choice) => made.has(keyOf(choice)))) exhaustive = false;
    else {
      // Each branch leaves the earlier ways to their own, or many would search the same ground.
      const declined = choices.map(atMostMet);
      choices.forEach((choice, index) => open.push([...demands, ...declined.slice(0, index), choice], bound));
    }
  };

  try {
    open.push([], 0);
    while (open.length > 0 && !knot.deadEnd && open.peekValue()! < toBeat) expand(open.pop()!);
    return exhaustive || knot.deadEnd !== undefined;
  } finally {
    program.dispose();
  }
}

/** The ways out of the known conflict that `moves` are furthest from escaping. */
function unmetWays(lessons: readonly Lesson[], moves: Moves, judge: Judge): readonly Demand[] | undefined {
  let worst: readonly Demand[] | undefined;
  let furthest = NEAR;
  for (const { ways } of lessons) {
    if (ways.length < 2) continue;
    judge.spend(ways.reduce((terms, { gains }) => terms + gains.size, 0));
    const distance = ways.reduce((least, way) => Math.min(least, shortfall(way, moves)), Infinity);
    if (distance > furthest) [worst, furthest] = [ways, distance];
  }
  return worst;
}

function roundedUp(levers: Levers, relaxed: Moves): Moves {
  const moves: Moves = new Map();
  for (const [lever, ticks] of relaxed) {
    const whole = Math.min(Math.ceil(ticks - NEAR), levers.roomLeft(moves, lever));
    if (whole > 0) moves.set(lever, whole);
  }
  return moves;
}

/** Splits the search at the move that is furthest from a whole number of ticks. */
function eitherSideOfFraction(relaxed: Moves): Demand[] | undefined {
  const fraction = (ticks: number): number => Math.abs(ticks - Math.round(ticks));
  const [lever, ticks] = [...relaxed].reduce((a, b) => (fraction(b[1]) > fraction(a[1]) ? b : a), [0, 0]);
  if (fraction(ticks) === 0) return undefined;
  return [
    { gains: new Map([[lever, 1]]), need: Math.ceil(ticks) },
    { gains: new Map([[lever, -1]]), need: -Math.floor(ticks) },
  ];
}
