// A shard is one block of a simulation's runs, stored as a line of JSON. This file defines that format and reads it.
// A shard that `readShard` returns is consistent: each index in its tally has an entry in its legend.
import { z } from 'zod';
import { InputError, type Place } from '../../base/input-error.js';
import { RUN_CAUSES } from '../../run/diagnosis/failure.js';
import type { Rehearsed } from '../simulate-result.js';
import type { ShardPlace } from '../simulate.js';
import type { Figures } from '../statistics/activity-sample.js';
import type { SketchData } from '../statistics/quantile-sketch.js';
import type { TallyLabels } from '../statistics/tally-labels.js';
import type { TallyData } from '../statistics/tally.js';
import { ROW_HEAD, type StoredSample } from './stored-sample.js';

/** The `shard` field of a result. It is stored, so a change to it needs a new version and a migration. */
export interface Shard extends ShardPlace {
  /**
   * Version 2 added `percentiles`, `figures`, and most optional parts of the legend and the tally. Version 3 added
   * `capacities`, `riskEvents` and `brokeOtherMakespan`, and its `onTime` includes the runs that broke a dependency. Version 4 is
   * that of a forecast, whose tally has `watched`. A simulation still writes version 3.
   */
  readonly version: 1 | 2 | 3 | 4;
  /** A built-in name, or a digest of the content. */
  readonly inputs: { readonly plan: string; readonly policy: string; readonly nature: string };
  readonly legend: TallyLabels;
  readonly tally: Omit<TallyData, 'sample'> & { readonly sample?: StoredSample };
  readonly percentiles?: readonly number[];
  /** The activities' figures. A shard that made all the sampled runs stores these in place of the large sample. */
  readonly figures?: Figures;
}

/** `rehearsed` is the part of the result that does not depend on the runs. */
export interface ShardResult<Head = Rehearsed> {
  readonly place: Place;
  readonly file: string;
  readonly rehearsed: Head;
  readonly shard: Shard;
}

const LATEST_VERSION = { simulate: 3, forecast: 4 } as const;

/** The command that printed a result. */
export const commandOf = (result: object | null): keyof typeof LATEST_VERSION =>
  Object.hasOwn(result ?? {}, 'planned') ? 'forecast' : 'simulate';

const count = z.int().nonnegative();
const cause = z.enum(RUN_CAUSES);
const guard = z.object({ link: z.string(), min: z.number(), max: z.number() });
const sketch = z
  .object({
    precision: count.min(1).max(53),
    min: z.number().nonnegative().nullable(),
    sum: z.string().regex(/^\d{1,60}$/),
    buckets: z.array(z.tuple([z.number().nonnegative(), count.min(1)])),
  })
  .refine(
    ({ min, buckets }) =>
      min === null ? buckets.length === 0 : buckets.length > 0 && buckets.every(([value]) => value >= min),
    'its parts disagree',
  );
const spread = z.object({ p10: z.number(), p50: z.number(), p90: z.number() });
const periods = z.array(z.tuple([z.number(), z.number()]));
const calendar = z.object({
  week: z
    .array(periods)
    .length(7)
    .refine((week) => week.flat().some(([from, to]) => from < to), 'it has no working time'),
  exceptions: z.record(z.iso.date(), periods),
});

export const shardSchema = z
  .object({
    version: z.literal([1, 2, 3, 4]),
    index: count.min(1),
    count: count.min(1),
    totalRuns: count,
    inputs: z.object({ plan: z.string(), policy: z.string(), nature: z.string() }),
    legend: z.object({
      tick: z.object({ step: z.number().positive(), divisor: z.number().positive() }),
      constraints: z.array(z.string()),
      limits: z.array(z.tuple([count, z.enum(['min', 'max']), z.number(), z.literal([0, 1])])),
      ordinary: z.array(guard),
      works: z
        .array(
          z.object({
            name: z.string(),
            id: z.string().optional(),
            start: count,
            done: count,
            end: count,
            ownsStart: z.boolean(),
          }),
        )
        .optional(),
      scale: z.object({ unit: z.string(), start: z.string(), calendar }).partial().optional(),
      deadline: z.number().optional(),
      capacities: z.array(z.string()).optional(),
      riskEvents: z
        .array(z.object({ name: z.string(), kind: z.enum(['risk', 'optional work', 'retry']) }))
        .optional(),
    }),
    tally: z.object({
      runs: count,
      successes: count,
      unsafeRuns: count,
      makespan: sketch,
      leastSlack: z.array(z.number().nullable()),
      failures: z.array(z.object({ constraint: z.int().min(-1), cause, count, exampleRun: count })),
      outside: z.array(count),
      outsideAndFailed: z.array(count),
      onTime: count.optional(),
      failedMakespan: sketch.optional(),
      brokeOtherMakespan: sketch.optional(),
      watched: z.array(z.object({ times: sketch, met: count })).optional(),
      riskEvents: z
        .array(z.object({ occurred: count, failed: count, finishWithout: sketch.optional() }))
        .optional(),
      criticalRuns: z.array(count).optional(),
      sample: z.object({ rows: z.array(z.array(z.number())), critical: z.array(count) }).optional(),
    }),
    percentiles: z.array(z.number().positive().max(100)).optional(),
    figures: z
      .object({
        runs: count,
        activities: z.array(
          z.object({ criticality: z.number(), sensitivity: z.number(), start: spread, end: spread }),
        ),
      })
      .optional(),
  })
  .refine(({ version, index, count, legend, tally, figures }) => {
    const { constraints, limits, ordinary, works = [], capacities = [] } = legend;
    const { rows = [], critical = [] } = tally.sample ?? {};
    const lastEvent = works.reduce((last, { start, done, end }) => Math.max(last, start, done, end), 0);
    return (
      index <= count &&
      tally.successes <= tally.runs &&
      tally.leastSlack.length === limits.length &&
      tally.outside.length === tally.outsideAndFailed.length &&
      tally.outside.every((runs, side) => runs === 0 || side < 2 * ordinary.length) &&
      limits.every(([constraint]) => constraint < constraints.length) &&
      tally.failures.every(({ constraint }) => constraint < constraints.length + capacities.length) &&
      (tally.onTime ?? 0) <= tally.runs &&
      (!tally.riskEvents || tally.riskEvents.length === legend.riskEvents?.length) &&
      (tally.riskEvents ?? []).every(
        ({ occurred, failed }) => failed <= occurred && occurred <= tally.runs,
      ) &&
      isWithin(tally.failedMakespan, tally.makespan) &&
      (tally.brokeOtherMakespan ? isWithin(tally.brokeOtherMakespan, tally.makespan) : version < 3) &&
      (rows.length === 0 || (tally.criticalRuns ?? critical).length === works.length) &&
      rows.every((row) => row.length > ROW_HEAD + lastEvent) &&
      (!figures || figures.activities.length === (figures.runs > 0 ? works.length : 0))
    );
  }, 'its parts disagree');

function isWithin(part: SketchData | undefined, { min, buckets }: SketchData): boolean {
  return (
    !part || part.buckets.every(([value]) => min !== null && value >= min && value <= buckets.at(-1)![0])
  );
}

const resultSchema = z.object({
  file: z.string(),
  version: z.literal(1),
  controllable: z.boolean().nullable(),
  conflict: z.looseObject({ constraints: z.array(z.string()), explanation: z.array(z.string()) }).nullable(),
  unit: z.string().nullable(),
  policy: z.string(),
  nature: z.string(),
  seed: z.string(),
  force: z.boolean(),
  guards: z.array(guard).nullable(),
  drawsOutsideBounds: z.literal(true).optional(),
  notes: z.array(z.string()).optional(),
  shard: shardSchema,
});

/** A line of JSON that holds a shard of a version that we know. Its other parts have yet to be checked. */
export interface ShardLine {
  readonly conflict?: unknown;
  readonly shard: { readonly version?: unknown };
}

/** Parses one line of what `--shard --json` printed. */
export function parseShardLine(line: string, place: Place): ShardLine {
  let value: (Partial<ShardLine> & { error?: unknown; version?: unknown }) | null;
  try {
    value = JSON.parse(line) as typeof value;
  } catch {
    throw new InputError(
      'this is not a whole line of JSON; a shard is made by simulate --shard I/N --json',
      place,
    );
  }
  if (typeof value?.error === 'string') throw new InputError(`this shard failed: ${value.error}`, place);
  const command = commandOf(value);
  if (!value?.shard)
    throw new InputError(`this result is not a shard; make one with ${command} --shard I/N --json`, place);
  const version = Math.max(Number(value.version), Number(value.shard.version));
  if (Number(value.version) > 1 || version > LATEST_VERSION[command])
    throw new InputError(`this shard is version ${version}, which needs a later release`, place);
  return value as ShardLine;
}

export function checkedAgainst<Data>(schema: z.ZodType<Data>, line: ShardLine, place: Place): Data {
  const parsed = schema.safeParse(line);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(`this shard is damaged at ${path.join('.')}: ${message}`, place);
}

/** Reads the shard of a simulation. */
export function readShard(line: ShardLine, place: Place): ShardResult {
  const { file, shard, ...rehearsed } = checkedAgainst(resultSchema, line, place);
  // The conflict is passed on as it was written, in the order of its keys.
  return { place, file, shard, rehearsed: { ...rehearsed, conflict: line.conflict } as Rehearsed };
}
