import { bucketElimination } from '../../src/check/bucket-elimination.js';
import { buildDistanceGraph } from '../../src/check/distance-graph.js';

const [always, never] = [() => true, () => false];

/** Thresholds under which even the smallest plan takes a shortcut, or none. */
export const FORCED = {
  none: { isHub: never, isDense: never, isAffordable: never },
  relays: { isHub: always, isDense: never, isAffordable: never },
  'dense core': { isHub: never, isDense: always, isAffordable: never },
  'relays, then the dense core': { isHub: always, isDense: (_, nodes) => nodes <= 6, isAffordable: never },
};
export const SHORTCUTS = Object.keys(FORCED).slice(1);

export const eliminateWith = (shortcut, network) =>
  bucketElimination(buildDistanceGraph(network), { thresholds: FORCED[shortcut] });
