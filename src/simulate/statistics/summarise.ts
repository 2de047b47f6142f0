import { NONE } from '../../plan/network.js';
import { type Tick, toUnits } from '../../plan/time.js';
import { rateInterval } from './intervals.js';
import type { TallyLabels } from './tally-labels.js';
import type { Bin, LinkRisk, Makespan, Slack, Statistics } from '../simulate-result.js';
import type { SketchData } from './quantile-sketch.js';
import type { TallyData } from './tally.js';

const MOST_LISTED = 10;
const MOST_BINS = 16;

export function summarise(labels: TallyLabels, tally: TallyData): Statistics {
  const { runs, successes, unsafeRuns } = tally;
  return {
    runs,
    successes,
    successRate: runs > 0 ? successes / runs : null,
    interval: runs > 0 ? rateInterval(successes, runs) : null,
    unsafeRuns,
    makespan: makespanOf(tally.makespan, labels.tick),
    histogram: histogramOf(tally.makespan, labels.tick),
    slack: leastSlack(labels, tally),
    failures: tally.failures.map(({ constraint, cause, count, exampleRun }) => ({
      constraint: constraint === NONE ? null : labels.constraints[constraint],
      cause,
      count,
      exampleRun,
    })),
    risks: risksOf(labels, tally),
  };
}

function makespanOf({ min, sum, buckets }: SketchData, tick: Tick): Makespan | null {
  if (min === null) return null;
  const total = buckets.reduce((count, bucket) => count + bucket[1], 0);
  const percentile = (percent: number): number => {
    let below = 0;
    return toUnits(buckets.find(([, count]) => 100 * (below += count) >= percent * total)![0], tick);
  };
  const [whole, remainder] = [BigInt(sum) / BigInt(total), BigInt(sum) % BigInt(total)];
  return {
    min: toUnits(min, tick),
    mean: toUnits(Number(whole) + Number(remainder) / total, tick),
    p50: percentile(50),
    p90: percentile(90),
    p99: percentile(99),
    max: percentile(100),
  };
}

/** Equal bins, 1, 2 or 5 times a power of ten ticks wide. */
function histogramOf({ min, buckets }: SketchData, tick: Tick): Bin[] {
  if (min === null) return [];
  const max = buckets.at(-1)![0];
  let width = 1;
  for (let step = 0; Math.floor(max / width) - Math.floor(min / width) >= MOST_BINS; step++) {
    width *= step % 3 === 1 ? 2.5 : 2;
  }
  const first = Math.floor(min / width);
  const counts = Array<number>(Math.floor(max / width) - first + 1).fill(0);
  for (const [value, count] of buckets) counts[Math.floor(value / width) - first] += count;
  const edge = (bin: number): number => toUnits((first + bin) * width, tick);
  return counts.map((count, bin) => ({ from: edge(bin), to: edge(bin + 1), count }));
}

function leastSlack({ constraints, limits, tick }: TallyLabels, tally: TallyData): Slack[] {
  const ranked = limits
    .flatMap(([constraint, bound, allowed, structural], limit) => {
      const least = tally.leastSlack[limit];
      if (least === null || (structural && least >= 0)) return [];
      // Acting the moment a lower bound allows is a choice, and no close call.
      return [{ constraint, bound, allowed, least, chosen: allowed <= 0 && least === 0 }];
    })
    .sort((a, b) => Number(a.chosen) - Number(b.chosen) || a.least - b.least);

  const listed = new Map<number, Slack>();
  for (const { constraint, bound, allowed, least } of ranked) {
    if (listed.size === MOST_LISTED) break;
    if (listed.has(constraint)) continue;
    const limit = toUnits(bound === 'max' ? allowed : -allowed, tick);
    listed.set(constraint, {
      constraint: constraints[constraint],
      bound,
      limit,
      least: toUnits(least, tick),
    });
  }
  return [...listed.values()];
}

function risksOf({ ordinary }: TallyLabels, tally: TallyData): LinkRisk[] {
  const failed = tally.runs - tally.successes;
  return tally.outside
    .flatMap((runs, index): LinkRisk[] => {
      const failures = tally.outsideAndFailed[index];
      const usualRate = runs < tally.runs ? (failed - failures) / (tally.runs - runs) : 0;
      const excessFailures = Math.round(failures - runs * usualRate);
      // Leaves out what chance alone would give, at three standard errors.
      const overall = failed / tally.runs;
      const noise =
        runs < tally.runs ? Math.sqrt((runs * overall * (1 - overall)) / (1 - runs / tally.runs)) : 0;
      if (!(excessFailures > 3 * noise)) return [];
      const { link, min, max } = ordinary[index >> 1];
      const long = index % 2 === 1;
      return [
        { link, side: long ? 'long' : 'short', threshold: long ? max : min, runs, failures, excessFailures },
      ];
    })
    .sort((a, b) => b.excessFailures - a.excessFailures)
    .slice(0, MOST_LISTED);
}
