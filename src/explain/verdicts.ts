import { classify } from './conflict-kind.js';
import { quickChecker, workOf } from './metered-checker.js';
import { withoutLatency } from '../lower/latency.js';
import type { Network } from '../plan/network.js';

/**
 * Three answers to whether every requirement can always be met: by one timetable, by reacting, and with the durations
 * known beforehand.
 */
export interface Verdicts {
  readonly strong: boolean;
  readonly dynamic: boolean;
  /** Null where there are too many outcomes to try. */
  readonly known: boolean | null;
}

const WORK = 1e7;

export function verdictsOf(network: Network): Verdicts {
  const dynamic = !quickChecker('dynamic').refute(network);
  const strong = dynamic && !quickChecker('strong').refute(network);
  return { strong, dynamic, known: dynamic || worksIfKnown(withoutLatency(network)) };
}

function worksIfKnown(network: Network): boolean | null {
  const refutation = quickChecker('dynamic').refute(network);
  if (!refutation) return true;
  const checker = quickChecker('dynamic', WORK + 3 * workOf(network));
  const { kind, onlyForesight } = classify(network, refutation, checker);
  return kind === 'foresight' && (onlyForesight || null);
}
