// Plans of very different shapes, to see where each checker wins.
import { check } from '../../dist/lib/index.js';
import { prepare } from '../../dist/lib/execute/prepare.js';
import { generated, player, show, timedInTurn } from './support.js';

const SHAPES = { lanes: 4000, chain: 4000, wide: 4000, hub: 4000, gather: 400, dense: 400 };

export default async function shapes() {
  const rows = [];
  for (const [family, events] of Object.entries(SHAPES)) {
    const plan = generated(family, events);
    const [bucket, morris, compiling, ...runs] = timedInTurn([
      () => check(plan),
      () => check(plan, { algorithm: 'morris' }),
      () => prepare(plan).dispatchable.deadlines(),
      await player(plan, { policy: 'earliest' }),
      await player(plan, { policy: 'random' }),
    ]);
    const rates = runs.map((each) => 1000 / each);
    rows.push([
      family,
      events,
      check(plan).triangulations / events,
      bucket,
      morris / bucket,
      compiling,
      ...rates,
    ]);
  }
  show(
    'Shapes',
    [
      '',
      'events',
      'triangulations an event',
      'check ms',
      'Morris/bucket',
      'check+compile ms',
      'earliest runs/s',
      'random runs/s',
    ],
    rows,
  );
}
