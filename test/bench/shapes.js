// Plans of very different shapes, generated and real, to see where each checker wins.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, formatPlan, parsePlan, schedule } from '../../dist/lib/index.js';
import { prepare } from '../../dist/lib/pipeline/prepare.js';
import { constructPlan } from '../../dist/lib/plan/construct/construct-plan.js';
import { toDraft } from '../../dist/lib/plan/construct/to-draft.js';
import {
  askPeer,
  corpusFiles,
  generated,
  inScratch,
  player,
  RUNS_A_CALL,
  show,
  timedInTurn,
} from './support.js';

const FAMILIES = {
  lanes: 4000,
  hub: 4000,
  chain: 4000,
  wide: 4000,
  gather: 1000,
  staggered: 1000,
  dense: 400,
};

const largest = (plans) => plans.toSorted((a, b) => b.constraints.length - a.constraints.length)[0];

/** Each activity may take up to 2 longer. Gives the first that can be scheduled, with its orderings. */
async function scheduled(files) {
  for (const file of files.toSorted()) {
    const draft = toDraft(parsePlan(readFileSync(file)));
    const activities = draft.activities.map(({ duration, ...activity }) =>
      duration > 0
        ? { ...activity, min: duration, max: duration + 2, contingent: true }
        : { ...activity, duration },
    );
    const result = await schedule(constructPlan({ ...draft, activities }), { limit: 20 });
    // Only the network is measured, and GraphML holds no resources.
    if (result.scheduled) return parsePlan(formatPlan(result.plan, 'graphml').text);
  }
}

async function realPlans() {
  const jobShops = corpusFiles('jobshop').map((file) => parsePlan(readFileSync(file)));
  const controllable = jobShops.filter((plan) => check(plan).controllable);
  return Object.entries({
    'job shop, median': controllable.toSorted((a, b) => a.events.length - b.events.length)[
      controllable.length >> 1
    ],
    'job shop, largest': largest(controllable),
    'j120, scheduled': await scheduled(
      corpusFiles('resources/psplib').filter((file) => file.includes('/j120')),
    ),
    'ubo100, scheduled': await scheduled(corpusFiles('resources/ubo100')),
  }).filter(([, plan]) => plan);
}

export default async function shapes({ peer }) {
  const families = Object.entries(FAMILIES).map(([family, events]) => [family, generated(family, events)]);
  const rows = [];
  for (const [name, plan] of [...families, ...(await realPlans())]) {
    const [checking, morris] = timedInTurn([() => check(plan), () => check(plan, { algorithm: 'morris' })]);
    const peerChecking = await inScratch((folder) => {
      const file = join(folder, 'plan.stnu');
      writeFileSync(file, formatPlan(plan, 'graphml').text);
      return askPeer(peer, 'check', file);
    });
    const [compiling, ...runs] = timedInTurn([
      () => prepare(plan).dispatchable.deadlines(),
      await player(plan, { policy: 'earliest' }, RUNS_A_CALL),
      await player(plan, { policy: 'random' }, RUNS_A_CALL),
    ]);
    const events = plan.events.length;
    const ratios = [peerChecking / checking, morris / checking];
    const rates = runs.map((each) => (1000 * RUNS_A_CALL) / each);
    rows.push([name, events, check(plan).triangulations / events, checking, ...ratios, compiling, ...rates]);
  }
  const header = [
    '',
    'events',
    'triangulations an event',
    'check ms',
    'peer/ours',
    'Morris/ours',
    'check+compile ms',
  ];
  show('Shapes: CPU time', [...header, 'earliest runs/s', 'random runs/s'], rows);
}
