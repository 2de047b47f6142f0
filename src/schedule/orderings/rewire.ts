import type { Effort } from '../effort.js';
import { type Arc, arcBetween, LagGraph, mirrored } from '../../plan/resources/lag-graph.js';
import type { Pair, Problem } from '../problem.js';
import { meteredClash, precedenceWith } from './prune.js';

const TOURNAMENT = 6;
const MOST_REPAIRS = 30;

/**
 * A neighbour of some orderings: one that is likely to hold the plan up is taken out, and the clashes that it
 * leaves are settled in the ways that have most slack. `arcs` are the plan's own. Null at a dead end.
 */
export function rewired(
  problem: Problem,
  arcs: readonly Arc[],
  pairs: readonly Pair[],
  effort: Effort,
): Pair[] | null {
  const { jobs, network, origin, random } = problem;
  const arcOf = ({ before, after }: Pair): Arc => arcBetween(jobs[before].end, jobs[after].start);
  const graphsWith = (some: readonly Pair[]): [heads: LagGraph, tails: LagGraph] => {
    const all = [...arcs, ...some.map(arcOf)];
    const heads = new LagGraph(network.eventCount, all);
    const tails = new LagGraph(network.eventCount, all.filter(({ to }) => to !== origin).map(mirrored));
    effort.spend(10 * all.length + heads.steps + tails.steps);
    return [heads, tails];
  };
  let [heads, tails] = graphsWith(pairs);
  /** The longest chain of work through an ordering. */
  const span = ({ before, after }: Pair): number =>
    heads.times[jobs[before].end] + tails.times[jobs[after].start];

  const picks = Array.from({ length: TOURNAMENT }, () => pairs[Math.floor(random() * pairs.length)]);
  const target = picks.reduce((a, b) => (span(b) > span(a) ? b : a));
  // Now and then one of its jobs is cut loose altogether, to find a new place.
  const loose = [target.before, target.after][Math.floor(4 * random())];
  const kept = pairs.filter((pair) => pair !== target && pair.before !== loose && pair.after !== loose);
  [heads, tails] = graphsWith(kept);

  const base = precedenceWith(problem, kept, effort);
  const precedence = base.with([]);
  let added: Pair[] = [];
  for (let clash; (clash = meteredClash(problem, precedence, effort));) {
    const { resource, jobs: members } = clash;
    const pair = members
      .flatMap((before) => members.map((after) => ({ before, after, resource })))
      .filter(({ before, after }) => before !== after && (before !== target.before || after !== target.after))
      .sort((a, b) => span(a) - span(b))
      .find((each) => !heads.add(arcOf(each)));
    effort.spend(30 * members.length ** 2);
    if (!pair || added.push(pair) > MOST_REPAIRS) return null;
    tails.add(mirrored(arcOf(pair)));
    precedence.add(pair.before, pair.after);
  }
  for (const pair of added.slice(0, -1)) {
    const others = added.filter((other) => other !== pair);
    if (!meteredClash(problem, base.with(others), effort)) added = others;
  }
  return [...kept, ...added];
}
