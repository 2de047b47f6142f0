// Each figure must be true of the runs that were made, and each piece of advice must work when it is followed.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { check, compare, parsePlan, run, simulate } from '../../src/index.js';
import { residualPlan } from '../../src/lower/residual.js';
import { datesOf } from '../../src/plan/dates/dates.js';
import { parseLocalTime } from '../../src/plan/dates/local-time.js';
import { conclusion } from '../../src/report/html/conclusion.js';
import { findings } from '../../src/report/html/findings.js';
import { checkLines } from '../../src/report/text/check-text.js';
import { PLAIN } from '../../src/report/text/layout.js';
import { runLines } from '../../src/report/text/run-text.js';
import { simulateLines } from '../../src/report/text/simulate-text.js';
import { mergeShards } from '../../src/simulate/shards/merge.js';
import { parseShardLine, readShard } from '../../src/simulate/shards/shard.js';

const textOf = (result) => simulateLines({ file: 'plan.yaml' }, result, PLAIN).join('\n');
const forced = (text, options) => simulate(parsePlan(text), { force: true, runs: 2000, ...options });

/** In run k, the uncertain duration of each name takes the k-th of its values. */
const recorded = (columns) =>
  Object.values(columns)[0].map((_, at) =>
    Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, values[at]])),
  );

test('a run that is over by the deadline has met it, whatever else it broke', async () => {
  const rover = parsePlan(readFileSync('scenarios/rover.yaml', 'utf8'));
  const result = await simulate(rover, { policy: 'fixed', runs: 500 });
  expect(result.deadline).toMatchObject({ time: 120, met: 500, rate: 1 });
  expect(result.successRate).toBeLessThan(0.2);
  expect(result.allowUntil).toEqual({ p80: null, p95: null });
  expect(textOf(result)).toContain(
    `met in 100% of runs, but ${500 - result.successes} of those broke another`,
  );
  expect(textOf(result) + conclusion(result).source).not.toContain('allow until');
});

describe('the time to allow', () => {
  const work = `
origin: go
activities:
  - { name: a, min: 1, max: 10, contingent: true }
  - { name: b, min: 1, max: 10, contingent: true, after: [a] }
constraints:
  - { name: a due, from: a.start, to: a.end, max: 2 }
`;
  // The makespans are 2 to 11. The run that ends at 4 breaks "a due".
  const nature = recorded({ a: [1, 1, 3, 1, 1, 1, 1, 1, 1, 1], b: [1, 2, 1, 4, 5, 6, 7, 8, 9, 10] });

  test.each([
    ['a key', `${work}deadline: 5`],
    ['a constraint', `${work}  - { from: go, to: b.end, max: 5 }`],
  ])('counts the runs that broke only the deadline, when that is %s', async (_, text) => {
    const result = await forced(text, { nature, runs: 10, percentiles: [30] });
    expect(result).toMatchObject({ successes: 3, deadline: { met: 4 }, makespan: { p80: 9 } });
    expect(result.allowUntil).toEqual({ p30: 5, p80: 10, p95: null });
    expect(textOf(result)).toMatch(/30% chance +allow until 5\n80% chance +allow until 10\n\n/);
  });

  test.each([
    'latency: 3\nactivities: [{ name: a, estimate: [2, 6, 20] }, { name: b, duration: 2, after: [a] }]',
    `activities:
  - { name: design, estimate: [5, 10, 30] }
  - { name: build, duration: 10, after: [{ activity: design, lag: -3 }] }
  - { name: permit, estimate: [1, 1, 3] }
constraints: [{ from: permit.start, to: permit.end, max: 2.2 }]`,
  ])('has its chance when it is given back as the deadline (%#)', async (text) => {
    const { allowUntil } = await forced(`deadline: 9\n${text}`);
    for (const percent of [80, 95]) {
      expect(allowUntil[`p${percent}`]).toBeGreaterThan(9);
      const again = await forced(`deadline: ${allowUntil[`p${percent}`]}\n${text}`);
      expect(100 * again.successRate).toBeGreaterThan(percent - 1);
    }
  });

  test('is exact when there are more makespans than buckets', async () => {
    const nature = ({ name, run }) => (name === 'a' ? (run % 10 === 0 ? 3 : 1) : 1 + run / 10_000);
    const { allowUntil } = await forced(work, { nature, runs: 40_000 });
    // Of the first 35,556 runs, 32,000 keep "a due".
    expect(allowUntil.p80).toBeGreaterThanOrEqual(5.5555);
    expect(allowUntil.p80).toBeLessThan(5.557);
  });

  test.each(['s', 'min', 'h', 'd', 'w'])('is never dated early, in %s', (unit) => {
    const dates = datesOf({ unit, start: '2026-03-02T08:00:20' });
    for (let step = 1; step < 2000; step++) {
      const time = Number((step * 0.370003).toFixed(6));
      expect(dates.timeOf(parseLocalTime(dates.dateNotBefore(time)))).toBeGreaterThanOrEqual(time);
    }
  });
});

test('a run that overbooks a resource is named among the failures, and earns no time to allow', async () => {
  const plan = parsePlan(`
resources: { crane: 1 }
activities:
  - { name: a, min: 1, max: 4, contingent: true, uses: { crane: 1 } }
  - { name: b, duration: 4, uses: { crane: 1 }, after: [a] }
constraints: [{ from: a.end, to: b.start, max: 1 }]
`);
  const result = await simulate(plan, { policy: 'fixed', nature: recorded({ a: [1, 4] }), runs: 2 });
  expect(result.failures).toContainEqual({
    constraint: 'capacity of crane',
    cause: 'policy',
    count: 1,
    exampleRun: 1,
  });
  expect(result.allowUntil.p80).toBeNull();
});

test('the end of a day is shown on that day', async () => {
  const text =
    'unit: d\nstart: 2026-03-02\ndeadline: 2026-03-04\nactivities: [{ name: a, estimate: [1, 3, 3] }]';
  const plan = parsePlan(text);
  const late = parsePlan(text.replace('03-04', '03-03'));
  const result = await simulate(plan, { nature: recorded({ a: [2, 3, 3] }), runs: 3 });
  expect(textOf(result)).toMatch(
    /Deadline +Wed 2026-03-04 \(3 d\).*\n80% chance +allow until Wed 2026-03-04/,
  );
  expect(textOf(result)).toMatch(/ a .* 2026-03-02 +2026-03-04 +2026-03-04\n/);
  expect(conclusion(result).source).toContain('The deadline, 4 Mar 2026,');
  for (const lines of [
    await checkLines(plan, check(plan, { float: true }), PLAIN),
    await checkLines(late, check(late), PLAIN),
    runLines(plan, await run(plan, { nature: 'max' }), PLAIN),
  ]) {
    expect(lines.join('\n')).toContain('2026-03-04 24:00');
    expect(lines.join('\n')).not.toContain('03-05');
  }
});

test('a merge of version 2 shards leaves out what they did not count', () => {
  const lines = readFileSync('test/release/17f4170/shards.jsonl', 'utf8').trim().split('\n');
  const shards = lines.map((line) => readShard(parseShardLine(line, {}), {}));
  const [merged] = mergeShards(shards);
  expect(merged.deadline.met).toBe(879);
  expect(merged).not.toHaveProperty('allowUntil');

  // Such a shard did not count a run that broke a dependency as on time.
  const { legend, tally } = shards[0].shard;
  tally.leastSlack[legend.limits.findIndex(([, , , structural]) => structural)] = -1;
  expect(mergeShards(shards)[0].deadline).toBeNull();
});

describe('draws that can pass their bounds', () => {
  const planOf = (...distributions) =>
    parsePlan(
      JSON.stringify({
        deadline: 1000,
        activities: distributions.map((distribution, at) => ({
          name: `a${at}`,
          contingent: true,
          min: 9,
          max: 11,
          distribution: { truncate: false, ...distribution },
        })),
      }),
    );
  const normal = { type: 'normal', mean: 10, sd: 1 };
  const checkText = async (plan) => (await checkLines(plan, check(plan), PLAIN)).join('\n');

  test.each([
    [normal, '31.73%'],
    // The bounds lie 1.0536 deviations below the mean of the logarithm, and 0.9531 above it.
    [{ type: 'lognormal', mu: Math.log(10), sigma: 0.1 }, '31.63%'],
    [{ type: 'empirical', samples: [9, 10, 11, 12] }, '25%'],
    [{ ...normal, sd: 0.2 }, '0.0001%'],
  ])('are counted from the distribution %j', async (distribution, chance) => {
    expect(await checkText(planOf(distribution))).toContain(`"a0" does so in ${chance} of runs.`);
  });

  test('are not mentioned where there are none', async () => {
    const plan = planOf(
      { ...normal, truncate: true },
      { type: 'empirical', samples: [10] },
      { type: 'pert', mode: 10 },
    );
    expect(await checkText(plan)).not.toContain('can pass');
    expect(await simulate(plan, { runs: 1 })).not.toHaveProperty('notes');
  });

  test('keep a sample with no failure from being called 100%', async () => {
    const result = await simulate(planOf(normal, normal), { runs: 200 });
    expect(result).toMatchObject({ controllable: true, successes: 200, drawsOutsideBounds: true });
    expect(textOf(result)).toContain('At least one does in 53.39%.');
    expect(textOf(result) + conclusion(result).source).not.toContain('100%');
  });
});

test('the result says that orderings were fixed beforehand', async () => {
  const job = (name) => `{ name: ${name}, estimate: [2, 4, 15], uses: { crew: 1 } }`;
  const plan = parsePlan(`resources: { crew: 1 }\nactivities: [${job('a')}, ${job('b')}]`);
  const result = await simulate(plan, { runs: 5 });
  expect(textOf(result)).toContain('fixed beforehand (1 ordering)');
  expect((await compare(plan, { runs: 5 })).notes).toEqual(result.notes);
});

test('the result names the methods that a large plan switches to', async () => {
  const activities = Array.from({ length: 2001 }, (_, at) => ({ name: `a${at}`, estimate: [1, 2, 4] }));
  const { notes } = await forced(JSON.stringify({ deadline: 3.9, activities }), {
    runs: 1,
    policy: 'adaptive',
  });
  expect(notes).toEqual([
    expect.stringContaining('acted as "earliest"'),
    expect.stringContaining('quicker sampler'),
  ]);
});

describe('a forced rehearsal says what the dispatcher planned for', () => {
  const job = 'activities: [{ name: a, estimate: [2, 6, 20] }, { name: b, duration: 2, after: [a] }]';
  const warning = `
events: [call]
activities: [{ name: bake, min: 20, max: 35, contingent: true }]
constraints: [{ from: call, to: bake.end, min: 5, max: 10 }]`;
  const hardBounds = 'planned only for dependencies';

  test.each([
    ['assumed bounds', warning, 1, 'assumed narrower ranges'],
    ['which ranges', warning, 1, 'Its ranges, narrowed or not, were '],
    ['the hard bounds, as narrowing gains nothing', `latency: 3\ndeadline: 9\n${job}`, undefined, hardBounds],
    ['the hard bounds, as no durations would do', `deadline: 3\n${job}`, 0, hardBounds],
  ])('%s', async (_, text, assumed, words) => {
    const result = await forced(text, { runs: 100 });
    expect(result.guards?.length).toBe(assumed);
    expect(textOf(result)).toContain(words);
    expect(textOf(result).includes('no durations were found')).toBe(assumed === 0);
    const evidence = { scale: {}, caveats: [], lanes: new Map(), milestones: [], examples: [] };
    expect(findings(result, [evidence], () => '').source).toContain(words);
  });
});

test('check names a capacity that work under way has already broken', async () => {
  const plan = parsePlan(`
resources: { crane: 1 }
activities:
  - { name: a, duration: 5, uses: { crane: 1 } }
  - { name: b, duration: 5, uses: { crane: 1 } }
progress: { now: 1, happened: { a.start: 0, b.start: 0 } }`);
  expect((await checkLines(residualPlan(plan), check(plan), PLAIN)).join('\n')).toMatch(
    /already broken: 1 requirement\n\n +capacity of crane +overbooked/,
  );
});
