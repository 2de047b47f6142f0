// Plans of very different shapes, to see where each checker wins.
import { check } from '../../dist/lib/index.js';
import { createBatch } from '../../dist/lib/simulate/batch.js';
import { prepare } from '../../dist/lib/simulate/prepare.js';
import { generated, show, timed } from './support.js';

const SHAPES = { lanes: 4000, chain: 4000, wide: 4000, hub: 4000, gather: 400, dense: 400 };
const SPELL_MS = 100;

export default async function shapes() {
  const rows = [];
  for (const [family, events] of Object.entries(SHAPES)) {
    const plan = generated(family, events);
    const [bucket, morris] = ['bucket', 'morris'].map((algorithm) =>
      timed(() => check(plan, { algorithm }), SPELL_MS),
    );
    const compiling = timed(() => prepare(plan).dispatchable.deadlines(), SPELL_MS);
    const rates = [];
    for (const policy of ['earliest', 'random']) {
      const batch = await createBatch(prepare(plan), { policy });
      rates.push(1000 / timed((run) => batch.play(run, run + 1), SPELL_MS));
    }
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
