import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { check, compare, parsePlan, run } from '../../src/index.js';
import { overPlans } from '../../src/simulate/compare/over-plans.js';
import { rehearse, root, scratch } from '../support/cli.js';
import { scenario } from '../support/scenarios.js';

const rover = scenario('rover');

test('makespans are paired only where both policies succeeded', async () => {
  const runs = 60;
  const { difference } = (await compare(rover, { policies: ['earliest', 'fixed'], runs })).policies[1];
  const gains = [];
  for (let k = 0; k < runs; k++) {
    const [first, own] = [await run(rover, { run: k }), await run(rover, { policy: 'fixed', run: k })];
    if (first.success && own.success) gains.push(own.makespan - first.makespan);
  }
  expect(difference.bothSucceeded).toBe(gains.length);
  expect(difference.makespan.mean).toBeCloseTo(gains.reduce((a, b) => a + b) / gains.length, 6);
  expect(difference.makespans[0] - difference.makespans[1]).toBeCloseTo(difference.makespan.mean, 6);
});

test('names the duration that goes with failures within bounds, and none where they come by chance', async () => {
  const fickle = ({ enabled: [next], random }) =>
    random() < 0.02 ? undefined : next ? { event: next.event, at: next.earliest } : null;
  const [greedy, chance] = (await compare(rover, { policies: ['greedy', fickle], runs: 2000 })).policies;
  // The drill is warm for 18 from 5 after the start, so a drive of over 23 is too long.
  const failed = greedy.runs - greedy.successes;
  expect(greedy.failsWhen).toMatchObject([
    { link: 'drive', side: 'long', threshold: 23, runs: failed, failures: failed },
  ]);
  expect(chance.successRate).toBeLessThan(0.9);
  expect(chance.failsWhen).toEqual([]);
});

test("the mean over plans has Student's interval, and never one of no width", () => {
  const over = (rates) =>
    overPlans(rates.map((successRate) => ({ runs: 1000, policies: [{ policy: 'p', successRate }] })))[0]
      .success;
  // Their standard deviation is 0.187, and t is 2.571 at five degrees of freedom.
  expect(over([0.2, 0.3, 0.4, 0.5, 0.6, 0.7]).interval).toEqual([
    expect.closeTo(0.2537, 3),
    expect.closeTo(0.6463, 3),
  ]);
  expect(over([1, 1]).interval).toEqual([expect.closeTo(0.998, 3), 1]);
});

describe('the command', () => {
  test('gives the same bytes on any number of workers', () => {
    const [one, two] = ['1', '2'].map(
      (workers) =>
        rehearse(['compare', 'scenarios/rover.yaml', '--runs', '500', '--json', '--workers', workers]).stdout,
    );
    expect(JSON.parse(one).runs).toBe(500);
    expect(two).toBe(one);
  });

  test('takes a folder, and has one line for the plans that need --force', () => {
    const cwd = scratch({ 'notes.md': 'not a plan', 'results.csv': 'from,last\ntime,too' });
    for (const name of ['rover', 'robot-handover', 'kitchen', 'operating-theatre'])
      cpSync(join(root, `scenarios/${name}.yaml`), join(cwd, `${name}.yaml`));
    const { status, stdout, stderr } = rehearse(['compare', '.', '--runs', '50', '--csv', 'results.csv'], {
      cwd,
    });
    expect({ status, stderr }).toEqual({ status: 1, stderr: '' });
    expect(stdout).toMatch(/Over 2 plans.*\n.*\n {2}earliest +100% +\(.* to 100%\)/);
    expect(stdout.match(/.*kitchen.*/g)).toEqual([expect.stringMatching(/2 plans .* --force/)]);
    expect(readFileSync(join(cwd, 'results.csv'), 'utf8').trim().split('\n')).toHaveLength(7);
  });

  test('says when failure counts overlap', () => {
    const { stdout } = rehearse(['compare', 'scenarios/rover.yaml', '--runs', '200']);
    expect(stdout).toMatch(/Failures of greedy:/);
    expect(stdout).toMatch(/Failures of fixed, in \d+ runs \(the counts overlap/);
  });

  test('compile --force writes a controllable network, whose links are the guards', () => {
    const compiled = (...more) => rehearse(['compile', 'scenarios/kitchen.yaml', '--force', ...more]);
    const [{ links, guards, controllable }] = compiled().json();
    expect(controllable).toBe(false);
    expect(links.map(({ name, min, max }) => ({ link: name, min, max }))).toEqual(guards);
    expect(check(parsePlan(compiled('--to', 'graphml').stdout)).controllable).toBe(true);
  });
});
