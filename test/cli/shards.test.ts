import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { rehearse, root, scratch, shell } from '../support/cli.js';
import { describeIf } from '../support/corpus.js';

const plans = ['scenarios/commute.yaml', 'scenarios/kitchen.yaml', 'scenarios/concrete-pour.yaml'];
const shard = (place, ...flags) => rehearse(['simulate', ...flags, '--json', '--shard', place]).stdout;

test.each([
  ['several plans', [...plans, '--runs', '1001']],
  ['forced plans', [...plans.slice(1), '--runs', '300', '--force', '--policy', 'random']],
  ['more shards than runs', [plans[0], '--runs', '2']],
])('shards of %s merge, in any order, to the bytes of one simulation', (_, flags) => {
  const input = ['3/3', '1/3', '2/3'].map((place) => shard(place, ...flags)).join('');
  const { stdout, status } = rehearse(['simulate', ...flags, '--json']);
  expect(rehearse(['merge', '-', '--json'], { input })).toMatchObject({ stdout, status, stderr: '' });
});

test('shards stored in version 1 still merge', () => {
  const { stdout } = rehearse(['merge', 'test/release/c0d0c08/shards-v1.jsonl', '--json']);
  expect(JSON.parse(stdout)).toMatchObject(
    JSON.parse(readFileSync(join(root, 'test/release/c0d0c08/result-v1.json'), 'utf8')),
  );
});

describe('merge refuses', () => {
  const base = [plans[0], '--runs', '20'];
  const second = (...flags) => shard('2/2', ...base, ...flags);
  const edited = (edit) => {
    const result = JSON.parse(second());
    edit(result);
    return JSON.stringify(result);
  };
  let first;
  test.each([
    [
      'a missing shard',
      () => '\n' + shard('1/2', plans[1]),
      /shard 2\/2 of scenarios\/commute.yaml is missing; b.json:2 is of a different plan/,
    ],
    ['a repeated shard', () => first, /b.json:1: shard 1\/2 is repeated: it is also a.json:1/],
    [
      'another seed',
      () => second('--seed', '2'),
      /b.json:1: mismatched shard: its seed is not that of a.json:1/,
    ],
    ['another policy', () => second('--policy', 'latest'), /its policy/],
    ['another number of runs', () => second('--runs', '21'), /its --runs/],
    ['another split', () => shard('2/3', ...base), /its number of shards/],
    [
      'an interrupted shard',
      () => edited(({ shard }) => (shard.tally.runs = shard.tally.successes = shard.tally.onTime = 4)),
      /4 of its 10 runs/,
    ],
    ['a damaged shard', () => edited(({ shard }) => shard.tally.leastSlack.pop()), /damaged at shard/],
    ['a later version', () => edited(({ shard }) => (shard.version = 4)), /version 4/],
    ['a cut-off file', () => second().slice(0, 200), /not a whole line of JSON/],
    ['an empty file', () => '', /b.json: it is empty/],
    ['a result that is no shard', () => rehearse(['simulate', ...base, '--json']).stdout, /not a shard/],
  ])('%s', (_, make, message) => {
    first ??= shard('1/2', ...base);
    const cwd = scratch({ 'a.json': first, 'b.json': make() });
    const { status, stdout, stderr } = rehearse(['merge', 'a.json', 'b.json'], { cwd });
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr).toMatch(message);
  });
});

describeIf(
  shell('parallel --version').stdout.includes('GNU'),
  'GNU parallel was not found',
  "the docs' recipe",
  () => {
    test('for GNU parallel gives the result of one simulation', () => {
      const recipe = /```sh\n([^`]*\bparallel [^`]*)```/.exec(
        readFileSync(join(root, 'docs/guides/scaling.md'), 'utf8'),
      )[1];
      const cwd = scratch();
      writeFileSync(join(cwd, 'plan.yaml'), readFileSync(join(root, plans[0])));
      shell(recipe, { cwd });
      const runs = /--runs (\d+)/.exec(recipe)[1];
      const whole = rehearse(['simulate', 'plan.yaml', '--runs', runs, '--json'], { cwd }).stdout;
      expect(readFileSync(join(cwd, 'result.json'), 'utf8')).toBe(whole);
    });
  },
);
