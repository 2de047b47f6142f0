// The shards of a forecast. They are those of a simulation, with the labels of the milestones added, and they are
// checked and joined by the same code.
import { z } from 'zod';
import type { Place } from '../base/input-error.js';
import { datesOf } from '../plan/dates/dates.js';
import { completeGroups, joinShards } from '../simulate/shards/merge.js';
import {
  checkedAgainst,
  type Shard,
  type ShardLine,
  type ShardResult,
  shardSchema,
} from '../simulate/shards/shard.js';
import { type ForecastBasis, type ForecastResult, HEALTH_CHECKS } from './forecast-result.js';
import { type ForecastLabels, summariseForecast } from './summarise-forecast.js';

/** The `shard` field of a forecast's result. It is stored, so a change to it needs a new version and a migration. */
export type ForecastShard = Shard & ForecastLabels;

export interface ForecastShardResult extends ShardResult<ForecastBasis> {
  readonly shard: ForecastShard;
}

const ownLabels = z.object({
  isElapsed: z.boolean(),
  deadline: z.number().optional(),
  milestones: z.array(
    z.object({
      name: z.string(),
      id: z.string().optional(),
      atStart: z.literal(true).optional(),
      finished: z.literal(true).optional(),
      side: z.enum(['start', 'finish']),
      planned: z.number(),
      due: z.number().optional(),
    }),
  ),
});

const resultSchema = z.object({
  file: z.string(),
  version: z.literal(1),
  unit: z.string().nullable(),
  seed: z.string(),
  planned: z.object({ makespan: z.number(), date: z.string().nullable() }),
  resourceMethod: z.enum(['orderings', 'priority']).optional(),
  health: z.array(z.object({ check: z.enum(HEALTH_CHECKS), activities: z.array(z.string()) })),
  notes: z.array(z.string()).optional(),
  shard: z.intersection(shardSchema, ownLabels).refine(({ tally, milestones, legend, isElapsed }) => {
    const { watched = [], runs } = tally;
    const isWhole = watched.every(
      ({ times, met }, at) =>
        met <= runs &&
        times.buckets.reduce((sum, [, count]) => sum + count, 0) === (at > 0 || isElapsed ? runs : 0),
    );
    return (
      isWhole &&
      watched.length === milestones.length + 1 &&
      (!isElapsed || datesOf(legend.scale ?? {})?.hasDays)
    );
  }, 'its parts disagree'),
});

export function readForecastShard(line: ShardLine, place: Place): ForecastShardResult {
  const { file, shard, ...basis } = checkedAgainst(resultSchema, line, place);
  return { place, file, shard, rehearsed: basis };
}

/** Joins shards, in any order, into one result for each plan. That result is the same as a single forecast's. */
export function mergeForecastShards(
  results: readonly ForecastShardResult[],
  percentiles: readonly number[] = [],
): ({ file: string } & ForecastResult)[] {
  return completeGroups(results).map((group) => {
    const [{ file, rehearsed: basis, shard }] = group;
    const { tally, ...asked } = joinShards(group, percentiles);
    return { file, ...summariseForecast(basis, shard, tally, asked) };
  });
}
