import fc from 'fast-check';
import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { writeTimedPlan } from '../../../src/formats/pddl/write.js';
import { parsePlan, type Plan, run } from '../../../src/index.js';
import { seeded } from '../../support/random-plans.js';
import { faultIn, filesOf, randomWorld, stepsIn, type World } from './simulator.js';

function forWorlds(count: number, test: (world: World, random: () => number) => unknown, tries?: number) {
  const property = fc.asyncProperty(fc.noShrink(fc.noBias(fc.nat())), async (seed) => {
    const random = seedrandom(String(seed));
    const world = randomWorld(random, tries ?? 4 + (seed % 30));
    if (world.plan.length > 0) await test(world, random);
  });
  return fc.assert(property, seeded(count));
}

function read(world: World, options = {}): Plan {
  const { text, ...files } = filesOf(world);
  return parsePlan(text, { ...files, ...options });
}

/** Any times that meet the plan's orderings, with new durations and arbitrary delays. Undefined if these have none. */
function anyExecution({ events, constraints, origin }: Plan, random: () => number) {
  const below = (count: number) => Math.floor(random() * count);
  const times = Object.fromEntries(
    events.map((event) => [event, event === origin ? 0 : below(2) * below(12)]),
  );
  const bounds = constraints.map(({ from, to, min, max, kind }) => {
    const duration = kind === 'activity' && max > 0 && below(2) ? 1 + below(8) : undefined;
    return { from, to, min: duration ?? min, max: duration ?? max };
  });
  for (let round = 0; round <= events.length; round++) {
    const unmet = bounds.filter(({ from, to, min, max }) => {
      const gap = times[to] - times[from];
      if (gap < min) times[to] = times[from] + min;
      if (gap > max) times[from] = times[to] - max;
      return gap < min || gap > max;
    });
    if (origin && times[origin] > 0) return undefined;
    if (unmet.length === 0) return times;
  }
  return undefined;
}

function expectSound(world: World, random: () => number): number {
  const plan = read(world, { epsilon: 1 });
  expect(plan.warnings).toEqual([]);
  const executions = Array.from({ length: 12 }, () => anyExecution(plan, random) ?? []).flat();
  for (const times of executions)
    expect(faultIn(world, stepsIn(world, writeTimedPlan(plan, times)!))).toBeUndefined();
  return executions.length;
}

test('every execution that meets the orderings is a valid plan, whatever the durations', async () => {
  let judged = 0;
  await forWorlds(70, (world, random) => (judged += expectSound(world, random)));
  expect(judged).toBeGreaterThan(200);
});

test('that holds for crowds that are ordered through barriers too', async () => {
  let barriers = 0;
  await forWorlds(
    25,
    (world, random) => {
      const crowded = { ...world, goal: [], plan: world.plan.flatMap((step) => Array(10).fill(step)) };
      if (faultIn(crowded, crowded.plan)) return;
      barriers += read(crowded).events.filter((event) => event.includes('barrier')).length;
      expectSound(crowded, random);
    },
    3,
  );
  expect(barriers).toBeGreaterThan(0);
});

test("the planner's own times meet every ordering, and with exact durations we finish no later", () =>
  forWorlds(12, async (world) => {
    const plan = read(world);
    const theirs = await run(plan, { policy: 'planner' });
    const ours = await run(plan);
    expect([theirs.success, ours.success]).toEqual([true, true]);
    expect(theirs.makespan).toBe(Math.max(...world.plan.map(({ at, duration }) => at + duration)));
    expect(ours.makespan).toBeLessThanOrEqual(theirs.makespan!);
  }));

test('the successful runs of each policy are valid plans, and a controllable plan has no others', () =>
  forWorlds(
    25,
    async (world) => {
      const plan = read(world, { spread: [0.8, 1, 1.2], deadline: 60 });
      for (const policy of ['earliest', 'latest', 'random'] as const) {
        const { success, controllable, times } = await run(plan, { policy });
        expect(success).toBe(controllable);
        if (success) expect(faultIn(world, stepsIn(world, writeTimedPlan(plan, times)!))).toBeUndefined();
      }
    },
    8,
  ));

test('a plan gets a warning exactly when it is not valid', () =>
  forWorlds(50, (world, random) => {
    const plan = world.plan.map((step) =>
      random() < 0.2 ? { ...step, at: Math.floor(random() * 14) } : step,
    );
    // Validators differ over timed literals that come after the plan's end.
    const end = Math.max(...plan.map(({ at, duration }) => at + duration));
    const moved = { ...world, plan, timed: world.timed.filter(({ at }) => at <= end) };
    expect(read(moved).warnings.length > 0).toBe(faultIn(moved, plan) !== undefined);
  }));
