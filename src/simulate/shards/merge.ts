import { describePlace, InputError } from '../../base/input-error.js';
import { grouped, listed } from '../../base/words.js';
import type { Rehearsed, SimulateResult } from '../simulate-result.js';
import { shardRange } from '../simulate.js';
import { summarise } from '../statistics/summarise.js';
import { Tally, type TallyData } from '../statistics/tally.js';
import type { Shard, ShardResult } from './shard.js';
import { restoredSample } from './stored-sample.js';

const MOST_MISSING_NAMED = 8;

/** A shard of a simulation or of a forecast. A forecast has no verdict, and is never forced. */
type AnyShard = ShardResult<Pick<Rehearsed, 'seed'> & Partial<Pick<Rehearsed, 'force' | 'controllable'>>>;

/** What must be the same in every shard, by the name that a refusal gives it. */
const SHARED: Record<string, (result: AnyShard) => unknown> = {
  seed: ({ rehearsed }) => rehearsed.seed,
  policy: ({ shard }) => shard.inputs.policy,
  nature: ({ shard }) => shard.inputs.nature,
  '--force': ({ rehearsed }) => rehearsed.force,
  '--runs': ({ shard }) => shard.totalRuns,
  'number of shards': ({ shard }) => shard.count,
  'compiled plan': ({ shard: { legend, tally } }) =>
    JSON.stringify([
      legend.tick,
      legend.constraints,
      legend.limits,
      legend.ordinary,
      tally.outside.length,
      tally.watched?.length,
    ]),
};

/** Joins shards, in any order, into one result for each plan. That result is the same as a single simulation's. */
export function mergeShards(
  results: readonly ShardResult[],
  percentiles: readonly number[] = [],
): ({ file: string } & SimulateResult)[] {
  return completeGroups(results).map((group) => {
    const [{ file, rehearsed }] = group;
    const { legend, tally, ...asked } = joinShards(group, percentiles);
    return { file, ...rehearsed, ...summarise(legend, tally, asked) };
  });
}

/** Sorts shards into a group for each plan. Refuses a group whose shards do not match, or are not all there. */
export function completeGroups<Result extends AnyShard>(results: readonly Result[]): Result[][] {
  const groups: Result[][] = [];
  for (const result of results) {
    // Two files can hold equal plans. They count as two simulations if both have a shard with the same index.
    const fits = (other: Result): boolean =>
      other.shard.inputs.plan === result.shard.inputs.plan &&
      (other.shard.index !== result.shard.index || other.file === result.file);
    const group = groups.find((members) => members.every(fits));
    if (group) group.push(result);
    else groups.push([result]);
  }
  return groups.map((group) => {
    group.sort((a, b) => a.shard.index - b.shard.index);
    checkAlike(group);
    checkComplete(group, groups);
    return group;
  });
}

/** Adds up the tallies of a complete group. A figure that only some of the shards counted is left out. */
export function joinShards(
  group: readonly AnyShard[],
  morePercentiles: readonly number[],
): Pick<Shard, 'legend' | 'percentiles' | 'figures'> & { tally: TallyData } {
  const shards = group.map(({ shard }) => shard);
  const [{ legend, figures, tally: first }] = shards;
  const sum = new Tally(legend.limits.length, first.outside.length / 2, first.watched?.length);
  for (const { tally } of shards)
    sum.merge({ ...tally, sample: tally.sample && restoredSample(tally.sample) });
  const percentiles = [...morePercentiles, ...shards.flatMap((shard) => shard.percentiles ?? [])];
  const oldest = Math.min(...new Set(shards.map(({ version }) => version)));
  const tally = { ...sum.toJSON() };
  if (!shards.every(countedOnTime)) delete tally.onTime;
  if (oldest < 3) {
    delete tally.brokeOtherMakespan;
    tally.failures = tally.failures.filter(({ constraint }) => constraint < legend.constraints.length);
  }
  if (oldest < 2) tally.failedMakespan = tally.sample = undefined;
  return { legend, tally, percentiles, figures: oldest < 2 ? undefined : figures };
}

/** Version 2 did not count a run that broke a dependency as on time, so its count holds only if no run broke one. */
function countedOnTime({ version, legend, tally }: Shard): boolean {
  if (version !== 2) return version > 2;
  return legend.limits.every(
    ([, , , structural], limit) => !structural || (tally.leastSlack[limit] ?? 0) >= 0,
  );
}

function checkAlike(group: readonly AnyShard[]): void {
  group.forEach((result, position) => {
    const { place, shard, rehearsed } = result;
    const differing = Object.keys(SHARED).find((name) => SHARED[name](result) !== SHARED[name](group[0]));
    if (differing) {
      throw new InputError(
        `mismatched shard: its ${differing} is not that of ${describePlace(group[0].place)}`,
        place,
      );
    }
    const peer = group.find((other) => other.shard.version === shard.version)!;
    if (JSON.stringify(shard.legend) !== JSON.stringify(peer.shard.legend))
      throw new InputError(`mismatched shard: its plan is not that of ${describePlace(peer.place)}`, place);
    const previous = group[position - 1] as AnyShard | undefined;
    if (previous?.shard.index === shard.index) {
      throw new InputError(
        `shard ${shard.index}/${shard.count} is repeated: it is also ${describePlace(previous.place)}`,
        place,
      );
    }
    const { from, to } = shardRange(shard);
    const due = rehearsed.force !== false || rehearsed.controllable ? to - from : 0;
    if (shard.tally.runs !== due) {
      const made = `${grouped(shard.tally.runs)} of its ${grouped(due)} runs`;
      throw new InputError(
        `shard ${shard.index}/${shard.count} is incomplete, with ${made}; run it again`,
        place,
      );
    }
  });
}

function checkComplete(group: readonly AnyShard[], groups: readonly (readonly AnyShard[])[]): void {
  const isIncomplete = (members: readonly AnyShard[]): boolean => members.length < members[0].shard.count;
  if (!isIncomplete(group)) return;
  const [{ file, shard, place }] = group;
  const stray = groups.find(
    (other) => other[0].shard.inputs.plan !== shard.inputs.plan && isIncomplete(other),
  );
  const present = new Set(group.map((member) => member.shard.index));
  const missing: string[] = [];
  for (let index = 1; index <= shard.count && missing.length < MOST_MISSING_NAMED; index++) {
    if (!present.has(index)) missing.push(`${index}/${shard.count}`);
  }
  const more = shard.count - group.length - missing.length;
  const names = listed(more > 0 ? [...missing, `${grouped(more)} more`] : missing);
  const hint = stray
    ? `; ${describePlace(stray[0].place)} is of a different plan from ${describePlace(place)}`
    : '';
  throw new InputError(
    `${missing.length > 1 ? `shards ${names} of ${file} are` : `shard ${names} of ${file} is`} missing${hint}`,
  );
}
