import fc from 'fast-check';
import { expect, test } from 'vitest';
import { check, formatPlan, parsePlan, repair, run, simulate } from '../src/index.js';
import { seeded } from './support/random-plans.js';

const whole = (min, max) => fc.noBias(fc.integer({ min, max }));
const oneOf = (...values) => fc.noBias(fc.constantFrom(...values));

const task = fc.record({
  least: whole(0, 3),
  more: oneOf([0, 0], [0, 2], [1, 2], [1, 0]),
  ties: fc.array(fc.tuple(whole(0, 9), oneOf('FS', 'FS', 'SS', 'FF', 'SF'), oneOf(0, 0, 1, -1)), {
    maxLength: 2,
  }),
  crane: oneOf(0, 1, 1, 2),
});

/** Small projects that use ties, a deadline, latency, resources and correlations all at once. */
const projects = fc
  .tuple(
    fc.array(task, { minLength: 3, maxLength: 5 }),
    oneOf(0, 0, 1, [0, 1], 'inf'),
    whole(6, 24),
    whole(0, 3),
  )
  .map(([tasks, latency, deadline, fresh]) => {
    const activities = tasks.map(({ least, more: [a, b], ties, crane }, at) => ({
      name: `t${at}`,
      estimate: [least, least + a, least + a + b],
      after: at === 0 ? [] : ties.map(([other, type, lag]) => ({ activity: `t${other % at}`, type, lag })),
      uses: { crane },
    }));
    const among = activities.filter(({ estimate }) => estimate[0] < estimate[2]).map(({ name }) => name);
    return {
      ...{ latency, deadline, resources: { crane: 2 }, activities },
      constraints: fresh ? [{ name: 'fresh', from: 't0.end', to: 't2.start', max: 2 * fresh }] : [],
      correlations: among.length > 1 ? [{ among, coefficient: 0.5 }] : [],
    };
  });

const read = (project, options) => parsePlan(JSON.stringify(project), options);

/** What the times break, judged from the author's own words. */
function faultsIn({ activities, constraints, deadline }, times) {
  const gap = (from, to) => Math.round(1e6 * (times[to] - times[from])) / 1e6;
  const end = (side) => (side === 'S' ? 'start' : 'end');
  const inUse = (time) =>
    activities.reduce(
      (sum, { name, uses }) =>
        sum + (times[`${name}.start`] <= time && time < times[`${name}.end`] ? uses.crane : 0),
      0,
    );
  return [
    ...activities.flatMap(({ name, after }) =>
      after.filter(
        ({ activity, type, lag }) => !(gap(`${activity}.${end(type[0])}`, `${name}.${end(type[1])}`) >= lag),
      ),
    ),
    ...constraints.filter(({ from, to, max }) => !(gap(from, to) <= max)),
    ...Object.entries(times).filter(([, time]) => time > deadline || inUse(time) > 2),
  ];
}

test('a controllable plan with every kind of key is kept by every safe policy, from the start and from part way', async () => {
  const policies = oneOf('earliest', 'latest', 'midpoint', 'random', 'adaptive');
  await fc.assert(
    fc.asyncProperty(projects, policies, whole(0, 8), async (project, policy, now) => {
      const plan = read(project);
      fc.pre(check(plan).controllable);
      const batch = await simulate(plan, { policy, runs: 6 });
      expect(batch.successes).toBe(6);
      expect(await simulate(plan, { policy, runs: 6, engine: 'reactive' })).toEqual(batch);
      const { times, success, makespan } = await run(plan, { policy });
      expect([success, faultsIn(project, times)]).toEqual([true, []]);
      expect((await simulate(plan, { policy, runs: 1 })).makespan.max).toBe(makespan);

      if (project.latency !== 0) return;
      const happened = Object.fromEntries(Object.entries(times).filter(([, time]) => time <= now));
      const rest = read(project, { progress: { now, happened } });
      expect(check(rest)).toMatchObject({ controllable: true, broken: [] });
      const later = await run(rest, { policy, seed: 2 });
      expect(later.times).toMatchObject(happened);
      expect([later.success, faultsIn(project, later.times)]).toEqual([true, []]);
    }),
    seeded(25),
  );
});

test('any such plan keeps its verdict when written, and a forced run succeeds only if it kept the plan', async () => {
  await fc.assert(
    fc.asyncProperty(projects, oneOf('yaml', 'json', 'csv'), async (project, format) => {
      const plan = read({ ...project, deadline: (project.deadline = project.deadline >> 1) });
      const { controllable } = check(plan);
      expect(check(parsePlan(formatPlan(plan, format).text)).controllable).toBe(controllable);
      const { times, success } = await run(plan, { force: true });
      expect(success).toBe(faultsIn(project, times).length === 0);
      if (!controllable) expect((await repair(plan)).repaired).toBe(true);
    }),
    seeded(12),
  );
});
