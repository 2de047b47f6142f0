import { expect, test } from 'vitest';
import { applyChanges, parsePlan } from '../../src/index.js';

const bounds = (text) => parsePlan(text).constraints.map(({ min, max }) => [min, max]);

test.each([
  ['{"constraints":[/* 5" pipe */{"from":"a","to":"b","min":1,"max":Infinity}]}', [1, Infinity]],
  ['{"constraints":[ // 5" pipe\n{"from":"a//b","to":"/* c","min":-Infinity,"max":2}]}', [-Infinity, 2]],
  ['{"constraints": [{from: a, to: b, min: 1}]}', [1, Infinity]],
  [`{"constraints": [{'from': 'a', 'to': 'b', 'min': 1}]} # as Python prints it`, [1, Infinity]],
  ['constraints: [{ from: a, to: b, min: 0o10, max: 0x10 }]', [8, 16]],
])('%s is read', (text, expected) => {
  expect(bounds(text)).toEqual([expected]);
});

test('a repair edits YAML that begins like JSON in place', () => {
  const text = '{"constraints": [{from: a, to: b, min: 1}]} # kept';
  const changes = [{ constraint: 'a to b', bound: 'min', from: 1, to: 0 }];
  expect(applyChanges(text, parsePlan(text), changes).text).toBe(text.replace('1', '0'));
});

test.each([
  '!!omap\n  - a: 1',
  '!!pairs\n  - a: 1',
  '!!set\n  ? a',
  '!!binary aGk=',
  '!!timestamp 2026-01-01',
])('the tag in "%s" is bad input, with its line', (value) => {
  expect(() => parsePlan(`version: 1\nconstraints: ${value}`)).toThrow(
    expect.objectContaining({ name: 'InputError', line: expect.any(Number) }),
  );
});

test.each([
  ['  - { name: a, min: 1\n  - { name: b }', /^line 2: .*the "\{" at column 5 is never closed/],
  ['  - { name: a, after: [b }\n  - { name: b }', /^line 2: .*the "\[" at column 23 is never closed/],
  ['  - { name: a }\n  - { name: b\nconstraints: []', /^line 3: .*the "\{" at column 5 is never closed/],
  ['  - name: "a\n  - name: b\n', /^line 2: .*the quote at column 11 is never closed/],
])('what is never closed is named: %j', (rows, message) => {
  expect(() => parsePlan(`activities:\n${rows}`)).toThrow(message);
});

test('an unclosed brace in JSON is named too', () => {
  expect(() => parsePlan('{"activities": [\n{"name": "a",\n{"name": "b"}]}')).toThrow(
    /the "\{" on line 2 is not closed/,
  );
});

test.each([
  ['B', /did you mean "Bee"/],
  ['D', /if it is new/],
  ['Bea', /did you mean "Bee"/],
])('the event %s gets a guess only if one is likely', (event, message) => {
  expect(() => parsePlan(`events: [A, C, Bee]\nconstraints: [{ from: A, to: ${event} }]`)).toThrow(message);
});
