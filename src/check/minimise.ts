import { type Network, subnetwork } from '../plan/network.js';
import { type Judge, withinLimit } from './judge.js';

/** Drops each of the conflicting `suspects` in turn, and leaves it out if the rest still conflict. */
export function minimise(
  network: Network,
  suspects: readonly number[],
  judge: Judge,
): { members: readonly number[]; minimal: boolean } {
  let members = suspects;
  const needed = new Set<number>();
  const minimal = withinLimit(() => {
    if (isPlainRing(subnetwork(network, members))) return true;
    for (;;) {
      const candidate = members.find((member) => !needed.has(member));
      if (candidate === undefined) return true;
      const rest = members.filter((member) => member !== candidate);
      const refutation = judge.refute(subnetwork(network, rest));
      if (refutation) members = refutation.constraints().map((index) => rest[index]);
      else needed.add(candidate);
    }
  });
  return { members, minimal: minimal ?? false };
}

/** A ring with no uncertainty is minimal at any size: without one constraint it is a chain, which has a schedule. */
function isPlainRing({ eventCount, from, to, min, max, contingent }: Network): boolean {
  const degree = new Int32Array(eventCount);
  for (let index = 0; index < from.length; index++) {
    if (min[index] > max[index] || (contingent[index] && min[index] < max[index])) return false;
    degree[from[index]]++;
    degree[to[index]]++;
  }
  // The constraints of a cycle are connected, so they cannot be two rings.
  return degree.every((count) => count === 2);
}
