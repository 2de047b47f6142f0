// Playing runs in blocks must change no byte.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeLinks } from '../../src/nature/links.js';
import { outcomesOf } from '../../src/nature/outcomes.js';
import { stream } from '../../src/nature/random.js';
import { isReady, prepare } from '../../src/pipeline/prepare.js';
import { constructPlan } from '../../src/plan/construct/construct-plan.js';
import { generate } from '../../src/plan/generate/families.js';
import { createBatch } from '../../src/simulate/batch.js';
import { spreadOf } from '../../src/simulate/statistics/spread.js';
import { drafts, seeded } from '../support/random-plans.js';
import { planOf, scenario } from '../support/scenarios.js';

/** The runs before this one are kept whole, and so are never played in blocks. */
const FIRST = 10_000;

async function expectSameTallies(plan) {
  const prepared = prepare(plan);
  if (!isReady(prepared)) return;
  const [inBlocks, oneByOne] = [await createBatch(prepared, {}), await createBatch(prepared, {})];
  inBlocks.play(FIRST, FIRST + 5);
  inBlocks.play(FIRST + 5, FIRST + 70);
  // A caller that looks at each run gets them one at a time.
  oneByOne.play(FIRST, FIRST + 70, () => {});
  expect(inBlocks.scorer.take().toJSON()).toEqual(oneByOne.scorer.take().toJSON());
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

test("a block draws what each run's own stream gives to the samplers, in the plan's order", () => {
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
  const outcome = new Float64Array(plan.events.length);
  for (let run = 0; run < 300; run++) {
    outcomes(run, outcome);
    const random = stream('x', run, 'nature');
    expect(links.map(({ end }) => outcome[end])).toEqual(links.map(({ draw }) => draw(random)));
  }
});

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
