import { type Network, NONE } from '../plan/network.js';
import { isUncertain, takenBothWays } from './outcomes.js';
import { lengthOf, type Stride } from './refutation.js';

/** Part of a cycle in which each link has one duration, so that it describes an outcome that can occur. */
export interface Stretch {
  readonly strides: readonly Stride[];
  /** The link that it starts with, if it ends at an event that comes before that link does. Otherwise `NONE`. */
  readonly unforeseen: number;
}

/** Splits a cycle into the part that pushes an event latest, and the part that should have allowed for it. */
export function splitAtLongestDelay(walk: readonly Stride[]): { delay: Stride[]; limit: Stride[] } {
  // The most negative run of a ring is one that does not wrap, or what the most positive such run leaves.
  const [least, most] = [extremeRun(walk, -1), extremeRun(walk, 1)];
  const inside = ({ start, end }: Run): Stride[] => walk.slice(start, end);
  const outside = ({ start, end }: Run): Stride[] => [...walk.slice(end), ...walk.slice(0, start)];
  const wraps = lengthOf(outside(most)) < lengthOf(inside(least));
  const [delay, limit] = wraps ? [outside(most), inside(most)] : [inside(least), outside(least)];
  // Orderings at either end of the limit read better as part of the delay.
  const [first, last] = [
    limit.findIndex(({ weight }) => weight > 0),
    limit.findLastIndex(({ weight }) => weight > 0),
  ];
  if (first >= 0) {
    return {
      delay: [...limit.slice(last + 1), ...delay, ...limit.slice(0, first)],
      limit: limit.slice(first, last + 1),
    };
  }
  return { delay, limit };
}

interface Run {
  readonly start: number;
  readonly end: number;
}

function extremeRun(walk: readonly Stride[], sign: number): Run {
  let best = { start: 0, end: 0, sum: 0 };
  let [start, sum] = [0, 0];
  walk.forEach(({ weight }, index) => {
    if (sum <= 0) [start, sum] = [index, 0];
    sum += sign * weight;
    if (sum > best.sum) best = { start, end: index + 1, sum };
  });
  return best;
}

/** Cuts round each link that is taken at its shortest but cannot be waited for. Null where those entangle. */
export function dynamicStretches(network: Network, walk: readonly Stride[]): Stretch[] | null {
  const bothWays = takenBothWays(network, walk);
  const stretches: Stretch[] = [];
  let rest = 0;
  for (let start = 0; start < walk.length; start++) {
    const { constraint, forwards } = walk[start];
    if (start < rest || !forwards || !bothWays.has(constraint)) continue;
    let end = start + 1;
    for (let sum = 0; sum >= 0; sum += walk[end++].weight) if (end === walk.length) return null;
    const strides = walk.slice(start, end);
    if (takenBothWays(network, strides).size > 0) return null;
    stretches.push(
      { strides: walk.slice(rest, start), unforeseen: NONE },
      { strides, unforeseen: constraint },
    );
    rest = end;
  }
  const [opening, ...others] = stretches;
  if (!opening) return null;
  const closing = { strides: [...walk.slice(rest), ...opening.strides], unforeseen: NONE };
  return [...others, closing].filter(({ strides }) => strides.length > 0);
}

/** Cuts at timetabled events, and only where a link would otherwise have two durations. */
export function strongStretches(network: Network, walk: readonly Stride[]): Stretch[] {
  const ends = new Set(network.to.filter((_, constraint) => network.contingent[constraint] === 1));
  const stretches: Stride[][] = [[]];
  const direction = new Map<number, boolean>();
  let start = 0;
  walk.forEach(({ constraint, forwards }, index) => {
    if (ends.has((forwards ? network.to : network.from)[constraint])) return;
    const leg = walk.slice(start, index + 1);
    const links = leg.filter((stride) => isUncertain(network, stride.constraint));
    if (links.some((link) => direction.get(link.constraint) === !link.forwards)) {
      stretches.push([]);
      direction.clear();
    }
    for (const link of links) direction.set(link.constraint, link.forwards);
    for (const stride of leg) stretches.at(-1)!.push(stride);
    start = index + 1;
  });
  return stretches.map((strides) => ({ strides, unforeseen: NONE }));
}
