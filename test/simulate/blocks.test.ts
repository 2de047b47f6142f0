// Playing runs in blocks must change no byte.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeLinks } from '../../src/nature/links.js';
import { outcomesOf } from '../../src/nature/outcomes.js';
import { MANY_ESTIMATES } from '../../src/nature/promised-draws.js';
import { stream } from '../../src/nature/random.js';
import { isReady, prepare } from '../../src/pipeline/prepare.js';
import { constructPlan } from '../../src/plan/construct/construct-plan.js';
import { generate } from '../../src/plan/generate/families.js';
import { createBatch } from '../../src/simulate/batch.js';
import { storedSample } from '../../src/simulate/shards/stored-sample.js';
import { spreadOf } from '../../src/simulate/statistics/spread.js';
import { choose, KERNELS } from '../support/kernels.js';
import { drafts, seeded } from '../support/random-plans.js';
import { planOf, scenario } from '../support/scenarios.js';

/** A tally with its sample as a shard would store it, since blocks and single runs fill different pages. */
function tallyOf({ scorer }) {
  const tally = scorer.take().toJSON();
  const { rows, critical } = storedSample(tally.sample);
  return { ...tally, sample: { rows: rows.toSorted((a, b) => a[0] - b[0]), critical } };
}

async function expectSameTallies(plan) {
  const prepared = prepare(plan);
  if (!isReady(prepared)) return;
  const [inBlocks, oneByOne] = [await createBatch(prepared, {}), await createBatch(prepared, {})];
  // The sample ends within one of the blocks.
  const first = Math.max(0, inBlocks.scorer.sampleSize - 20);
  inBlocks.play(first, first + 5);
  inBlocks.play(first + 5, first + 70);
  // A caller that looks at each run gets them one at a time.
  oneByOne.play(first, first + 70, () => {});
  expect(tallyOf(inBlocks)).toEqual(tallyOf(oneByOne));
}

test('blocks of earliest count what single runs do, on random plans', () =>
  fc.assert(
    fc.asyncProperty(
      drafts(),
      fc.option(fc.integer({ min: 3, max: 9 }), { nil: undefined }),
      (draft, deadline) => expectSameTallies(constructPlan({ ...draft, deadline })),
    ),
    seeded(300),
  ));

test.each(['lanes', 'hub', 'gather', 'staggered', 'wide'])('and on the family %s', (family) =>
  expectSameTallies(generate(family, 300, stream(1, 0, 'generate'))),
);

test('and with waits, progress, and durations that leave their bounds', async () => {
  const activities = [
    {
      name: 'a',
      min: 4,
      max: 6,
      contingent: true,
      distribution: { type: 'normal', mean: 5, sd: 1, truncate: false },
    },
    { name: 'b', estimate: [1, 2, 4], after: ['a'] },
    { name: 'c', duration: 3, after: [{ activity: 'a', lag: -1 }] },
  ];
  const progress = { now: 1, happened: { 'a.start': 0 } };
  for (const plan of [
    scenario('robot-handover'),
    planOf({ deadline: 10, activities }),
    planOf({ deadline: 10, activities, progress }),
  ]) {
    expect(isReady(prepare(plan))).toBe(true);
    await expectSameTallies(plan);
  }
});

test('and with times that differ by more than 32 bits hold', () =>
  expectSameTallies(
    planOf({
      activities: [
        { name: 'a', estimate: [1, 2, 3] },
        { name: 'b', estimate: [1, 5000, 90_000], after: ['a'] },
      ],
    }),
  ));

test.each(KERNELS)(
  "a block draws what each run's own stream gives to the samplers, in the plan's order, in %s",
  (kernel) => {
    const plan = planOf({
      activities: Array.from({ length: 30 }, (_, at) => ({
        name: `t${at}`,
        ...[
          { estimate: [1, 1 + at / 10, 4] },
          { min: 2, max: 2 + at, contingent: true },
          { estimate: [1, 2, 9], distribution: 'triangular' },
        ][at % 3],
      })),
    });
    const links = describeLinks(plan);
    const outcomes = outcomesOf(plan, links, { seed: 'x' });
    choose(kernel, outcomes.blocks.block);
    const outcome = new Float64Array(plan.events.length);
    for (let run = 0; run < 300; run++) {
      outcomes(run, outcome);
      const random = stream('x', run, 'nature');
      expect(links.map(({ end }) => outcome[end])).toEqual(links.map(({ draw }) => draw(random)));
    }
  },
);

test.each(KERNELS)(
  'a table of quantiles is close to the sampler, and leaves the tails to it, in %s',
  (kernel) => {
    const plan = planOf({
      activities: Array.from({ length: MANY_ESTIMATES + 1 }, (_, at) => ({
        name: `t${at}`,
        estimate: [0.3, 0.3 + (at % 7) / 3, 2.4 + (at % 3)],
      })),
    });
    const links = describeLinks(plan);
    const outcomes = outcomesOf(plan, links, { seed: 'x' });
    choose(kernel, outcomes.blocks.block);
    const outcome = new Float64Array(plan.events.length);
    const errors = { tails: [], middle: [] };
    for (let run = 0; run < 20; run++) {
      outcomes(run, outcome);
      const random = stream('x', run, 'nature');
      for (const { end, quantile, min, max } of links) {
        const share = random();
        errors[Math.abs(share - 0.5) > 255 / 512 ? 'tails' : 'middle'].push(
          Math.abs(outcome[end] - quantile(share)) / (max - min),
        );
      }
    }
    expect(errors.tails.length).toBeGreaterThan(100);
    expect(Math.max(...errors.tails)).toBe(0);
    expect(errors.middle.filter((error) => !(error < 0.005))).toEqual([]);
  },
);

test('a spread has the values that sorting gives', () =>
  fc.assert(
    fc.property(
      fc.array(fc.oneof(fc.nat(3), fc.nat(1000), fc.nat()), { minLength: 1, maxLength: 300, size: 'max' }),
      (values) => {
        const sorted = Float64Array.from(values).sort();
        const at = (tenths) => sorted[Math.ceil((tenths * values.length) / 10) - 1];
        expect(spreadOf(Float64Array.from(values))).toEqual({ p10: at(1), p50: at(5), p90: at(9) });
      },
    ),
    seeded(200),
  ));
