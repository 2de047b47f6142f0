import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { linkPackage, rehearse, root, scratch, shell } from '../support/cli.js';
import { surfaceOf } from './surface.js';

const cwd = join(root, 'test/release/c0d0c08');
const stored = (file) => readFileSync(join(cwd, file), 'utf8');

describe('a program written against release c0d0c08', () => {
  const released = JSON.parse(stored('surface.json'));
  let today;
  beforeAll(async () => void (today = await surfaceOf(root)));

  test.each(['exports', 'flags', 'fields'])('still finds its %s', (part) => {
    const missing = Object.entries(released[part]).flatMap(([key, names]) =>
      names.filter((name) => !today[part][key].includes(name)).map((name) => `${key}: ${name}`),
    );
    expect(missing).toEqual([]);
  });

  test.each(['draws', 'generated'])('gets the same %s from the same seed', (part) => {
    expect(today[part]).toEqual(released[part]);
  });

  test('still compiles', () => {
    const folder = scratch({ 'package.json': '{ "type": "module" }' });
    cpSync(join(cwd, 'program.ts'), join(folder, 'program.ts'));
    linkPackage(folder);
    const tsc = `'${root}/node_modules/.bin/tsc' --strict --noEmit --module nodenext --target es2023 program.ts`;
    expect(shell(tsc, { cwd: folder })).toMatchObject({ stdout: '', status: 0 });
  });
});

describe('what release c0d0c08 stored', () => {
  test('one plan in three formats opens, whole', () => {
    const [yaml, json, csv] = ['yaml', 'json', 'csv'].map(
      (format) => rehearse(['convert', `kitchen.${format}`, '--to', 'json'], { cwd }).stdout,
    );
    expect(JSON.parse(json)).toEqual(JSON.parse(stored('kitchen.json')));
    expect([yaml, csv]).toEqual([json, json]);
  });

  test('shards merge to the stored result, which the same seed still gives', () => {
    const result = JSON.parse(stored('merged.json'));
    for (const line of ['merge shards.jsonl', 'simulate commute.yaml --runs 2000']) {
      expect(rehearse([...line.split(' '), '--json'], { cwd }).json()).toMatchObject([result]);
    }
  });

  test.each([
    ['earliest', 'cell'],
    ['latest', 'cell'],
    ['overrun', 'cell'],
    ['forced', 'kitchen'],
  ])('the %s log replays to its times and verdict', (name, plan) => {
    const log = `${name}.log.jsonl`;
    const { times, durations, success, makespan } = JSON.parse(stored(log).trim().split('\n').at(-1)).result;
    const [{ result }] = rehearse(['dispatch', `${plan}.yaml`, '--replay', log], { cwd }).json();
    expect(result).toMatchObject({ times, durations, success, makespan });
  });
});
