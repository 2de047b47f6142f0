import { createHash } from 'node:crypto';
import type { ForecastShard } from '../forecast/forecast-shards.js';
import type { PreparedForecast } from '../forecast/prepare-forecast.js';
import type { Prepared } from '../pipeline/prepare.js';
import { usesOtherCalendars } from '../plan/critical-path/timeline.js';
import type { Constraint, Plan } from '../plan/plan.js';
import type { Shard } from '../simulate/shards/shard.js';
import { storedSample } from '../simulate/shards/stored-sample.js';
import { figuresOf, sampleSize } from '../simulate/statistics/activity-sample.js';
import { tallyLabelsOf } from '../simulate/statistics/tally-labels.js';
import type { TallyData } from '../simulate/statistics/tally.js';
import { readBytes } from './files.js';
import type { NamedOptions } from './named-options.js';
import { isNatureFile } from './natures.js';
import { isPolicyFile } from './user-modules.js';

/** Describes one shard for `merge`. Digests of the inputs let it check that all shards ran the same simulation. */
export async function describeShard(
  prepared: Prepared,
  place: Pick<Shard, 'index' | 'count' | 'totalRuns'>,
  { policy = 'earliest', nature = 'plan', percentiles }: NamedOptions & Pick<Shard, 'percentiles'>,
  tally: TallyData,
): Promise<Shard> {
  const inputs = {
    plan: digest(contentOf(prepared.plan)),
    policy: isPolicyFile(policy) ? digest(await readBytes(policy)) : policy,
    nature: isNatureFile(nature) ? digest(await readBytes(nature)) : nature,
  };
  return withTally(
    { version: 3, ...place, inputs, percentiles, legend: tallyLabelsOf(prepared) },
    prepared.plan,
    tally,
  );
}

/** Describes one shard of a forecast. */
export function describeForecastShard(
  { plan, labels }: PreparedForecast,
  place: Pick<Shard, 'index' | 'count' | 'totalRuns'>,
  percentiles: Shard['percentiles'],
  tally: TallyData,
): ForecastShard {
  const { legend, ...ownLabels } = labels;
  // A simulation of uncertain work ignores "as late as possible", so the plan's own digest leaves that out.
  const usesFloat = plan.constraints.map((constraint) => constraint.usesFloat);
  const inputs = {
    plan: digest(contentOf(plan) + usesFloat.join()),
    policy: 'critical path',
    nature: 'plan',
  };
  return { ...withTally({ version: 4, ...place, inputs, percentiles, legend }, plan, tally), ...ownLabels };
}

/** A shard that made all the sampled runs stores their figures, which are much smaller than the sample. */
function withTally(shard: Omit<Shard, 'tally'>, plan: Plan, tally: TallyData): Shard {
  const { index, totalRuns, legend } = shard;
  const { sample } = tally;
  if (index === 1 && tally.runs >= Math.min(totalRuns, sampleSize(plan)))
    return { ...shard, tally: { ...tally, sample: undefined }, figures: figuresOf(legend.works!, sample!) };
  return {
    ...shard,
    tally: { ...tally, sample: storedSample(sample!) },
  };
}

/**
 * Serialises everything in a plan that can change a result. The keys added since version 1 of the shard format are
 * included only if the plan uses them, so that older shards keep matching.
 */
function contentOf(plan: Plan): string {
  const { unit, origin, tick, events, constraints, progress } = plan;
  const later = {
    start: plan.start,
    calendar: plan.calendar,
    calendars: usesOtherCalendars(plan)
      ? [plan.calendars, plan.dates, constraints.map(({ calendar, written }) => [calendar, written])]
      : undefined,
    latency: plan.latency,
    resources: plan.resources,
    ignoresResources: plan.ignoresResources,
    progress: progress && [progress.now, progress.happened],
    correlations: plan.correlations?.map(({ among, coefficient }) => [among, coefficient]),
    plannedStarts: constraints.some(({ action }) => action)
      ? constraints.flatMap(({ action }) => action?.plannedStart ?? [])
      : undefined,
    risks: plan.risks?.map((risk) => ({ ...risk, line: undefined })),
    exposures: constraints.some(({ exposure }) => exposure)
      ? constraints.map(({ exposure }) => exposure)
      : undefined,
    ...Object.fromEntries(
      constraints.flatMap(({ latency, uses, id, role, spelling, begun }, index) => {
        const parts = [latency?.toString(), uses, id, role, spelling, begun && rowOf(begun.stated)];
        return parts.some((part) => part !== undefined) ? [[index, parts]] : [];
      }),
    ),
  };
  const isPlain = Object.values(later).every((value) => value === undefined);
  return JSON.stringify([unit, origin, tick, events, constraints.map(rowOf), ...(isPlain ? [] : [later])]);
}

function rowOf({ name, from, to, min, max, contingent, distribution }: Constraint): unknown[] {
  return [name, from, to, min, max, contingent, distribution];
}

function digest(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex').slice(0, 32);
}
