import { createHash } from 'node:crypto';
import type { Plan } from '../plan/plan.js';
import { tallyLabelsOf } from '../simulate/statistics/tally-labels.js';
import type { Prepared } from '../execute/prepare.js';
import type { Shard } from '../simulate/shards/shard.js';
import type { TallyData } from '../simulate/statistics/tally.js';
import { readBytes } from './files.js';
import type { NamedOptions } from './job.js';
import { isNatureFile } from './natures.js';
import { MODULE_FILE } from './user-modules.js';

/** What `merge` needs of one shard. The digests let it tell that the shards had the same inputs, wherever they ran. */
export async function describeShard(
  prepared: Prepared,
  place: Pick<Shard, 'index' | 'count' | 'totalRuns'>,
  { policy = 'earliest', nature = 'plan' }: NamedOptions,
  tally: TallyData,
): Promise<Shard> {
  const inputs = {
    plan: digest(contentOf(prepared.plan)),
    policy: MODULE_FILE.test(policy) ? digest(await readBytes(policy)) : policy,
    nature: isNatureFile(nature) ? digest(await readBytes(nature)) : nature,
  };
  return { version: 1, ...place, inputs, legend: tallyLabelsOf(prepared), tally };
}

function contentOf({ unit, origin, tick, events, constraints }: Plan): string {
  const rows = constraints.map(({ name, from, to, min, max, contingent, distribution }) => [
    name,
    from,
    to,
    min,
    max,
    contingent,
    distribution,
  ]);
  return JSON.stringify([unit, origin, tick, events, rows]);
}

function digest(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex').slice(0, 32);
}
