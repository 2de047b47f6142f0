import { bucketElimination } from '../../src/check/bucket-elimination.js';
import { buildDistanceGraph } from '../../src/check/distance-graph.js';

const [always, never] = [() => true, () => false];

const none = { leastHubPairs: Infinity, isHub: always, isDense: never, isAffordable: never };

/** Thresholds under which even the smallest plan takes a shortcut, or none. */
export const FORCED = {
  none,
  relays: { ...none, leastHubPairs: 1 },
  'dense core': { ...none, isDense: always },
  'relays, then the dense core': { ...none, leastHubPairs: 1, isDense: (_, nodes) => nodes <= 6 },
};
const ANY_ORDER = 'relays, stopping early';
export const SHORTCUTS = [...Object.keys(FORCED).slice(1), ANY_ORDER];

export const eliminateWith = (shortcut, network) =>
  bucketElimination(
    buildDistanceGraph(network),
    shortcut === ANY_ORDER ? { thresholds: FORCED.relays, anyOrder: true } : { thresholds: FORCED[shortcut] },
  );
