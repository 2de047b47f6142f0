// Transitive reduction: drops each ordering that a chain of others implies.
//
// A chain may run through an action, from its start to its end, and counts that as no time, since durations may be
// changed later. It may not run through any other ordering on an end. Nature can break such an ordering, and what
// follows must then still wait for its own facts.

import FlatQueue from 'flatqueue';
import type { Happening } from './history.js';
import type { Ordering } from './orderings.js';

/** How many orderings the searches may look at in all. A redundant ordering that is missed does no harm. */
const MOST_WORK = 1e7;
const LEAST_WORK_EACH = 64;

interface Node {
  readonly happening: Happening;
  readonly place: number;
  /** The orderings into it, at most one from each happening. */
  readonly incoming: Map<Node, Ordering>;
  /** The orderings that were kept, and through which a chain may reach it. */
  readonly chains: { readonly from: Node; readonly gap: number }[];
  /** Its tightest orderings after and before a timed literal. */
  release?: Ordering;
  due?: Ordering;
  /** The tightest limits on its time that its own orderings, or its neighbours', imply. */
  earliest: number;
  latest: number;
  /** The node whose search last reached this one, and the longest chain that the search found from here. */
  searchedFor?: Node;
  distance: number;
}

export const releaseTime = ({ earlier, gap }: Ordering): number => earlier.happening.time + gap;
export const dueTime = ({ later, gap }: Ordering): number => later.happening.time - gap;

/** Returns the orderings that are needed, in the planned order of their later happenings. */
export function reduce(happenings: readonly Happening[], orderings: readonly Ordering[]): Ordering[] {
  const nodes = happenings
    .toSorted((a, b) => a.rank - b.rank)
    .map((happening, place): Node => {
      return {
        happening,
        place,
        incoming: new Map(),
        chains: [],
        earliest: 0,
        latest: Infinity,
        distance: 0,
      };
    });
  const nodeOf = new Map(nodes.map((node) => [node.happening, node]));
  for (const ordering of orderings) {
    const from = nodeOf.get(ordering.earlier.happening)!;
    const to = nodeOf.get(ordering.later.happening)!;
    if (from.happening.kind === 'timed') {
      if (!to.release || releaseTime(ordering) > releaseTime(to.release)) to.release = ordering;
    } else if (to.happening.kind === 'timed') {
      if (!from.due || dueTime(ordering) < dueTime(from.due)) from.due = ordering;
    } else to.incoming.set(from, merged(to.incoming.get(from), ordering));
  }

  const workEach = Math.max(LEAST_WORK_EACH, MOST_WORK / nodes.length);
  for (const node of nodes) {
    const { kind, step } = node.happening;
    if (kind === 'end') node.chains.push({ from: nodeOf.get(step!.first)!, gap: 0 });
    dropImplied(node, workEach);
    for (const [from, { gap }] of kind === 'end' ? [] : node.incoming)
      if (from.place < node.place) node.chains.push({ from, gap });
    for (const { from, gap } of node.chains)
      if (from.earliest > 0) node.earliest = Math.max(node.earliest, from.earliest + gap);
    if (node.release && releaseTime(node.release) > node.earliest) node.earliest = releaseTime(node.release);
    else node.release = undefined;
  }
  for (const node of nodes.toReversed()) {
    if (node.due && dueTime(node.due) < node.latest) node.latest = dueTime(node.due);
    else node.due = undefined;
    for (const { from, gap } of node.chains) from.latest = Math.min(from.latest, node.latest - gap);
  }
  return nodes.flatMap(({ release, incoming, due }) =>
    [release ?? [], [...incoming.values()], due ?? []].flat(),
  );
}

/** Of two reasons for one ordering, "this supplies what that needs" explains it best. */
function merged(known: Ordering | undefined, added: Ordering): Ordering {
  if (!known) return added;
  const clarity = ({ earlier, later }: Ordering): number =>
    Number(later.access?.needs !== undefined || later.invariant !== undefined) * 2 +
    Number(earlier.access?.needs !== undefined || earlier.invariant !== undefined);
  return { ...(clarity(added) > clarity(known) ? added : known), gap: Math.max(known.gap, added.gap) };
}

/**
 * Searches backwards from `node`, latest first, so that a node's distance is final when it is reached. An ordering
 * that points backwards joins two happenings of one instant, and is always kept.
 */
function dropImplied(node: Node, work: number): void {
  const open = new FlatQueue<Node>();
  const reach = (from: Node, distance: number): void => {
    if (from.searchedFor !== node) {
      from.searchedFor = node;
      from.distance = distance;
      open.push(from, -from.place);
    } else from.distance = Math.max(from.distance, distance);
  };
  let undecided = 0;
  for (const from of node.incoming.keys()) {
    if (from.place > node.place) continue;
    reach(from, -Infinity);
    undecided++;
  }
  for (const { from, gap } of node.chains) reach(from, gap);

  for (let left = work + 4 * undecided; undecided > 0;) {
    const next = open.pop()!;
    const direct = node.incoming.get(next);
    if (direct) {
      undecided--;
      if (next.distance >= direct.gap) node.incoming.delete(next);
      else next.distance = direct.gap;
    }
    if (next.chains.length > left) continue;
    left -= next.chains.length;
    for (const { from, gap } of next.chains) reach(from, next.distance + gap);
  }
}
