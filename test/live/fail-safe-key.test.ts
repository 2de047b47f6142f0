import { expect, test } from 'vitest';
import { formatPlan, parsePlan } from '../../src/index.js';

const HEATER = 'activities: [{ name: heat, duration: 100, failSafe: true }, { name: stir, duration: 5 }]';
const failSafeIn = (text, options) =>
  parsePlan(text, options).constraints.flatMap(({ name, failSafe }) => (failSafe ? name : []));

test.each(['yaml', 'json', 'csv'])('failSafe survives a conversion to %s', (format) => {
  expect(failSafeIn(formatPlan(parsePlan(HEATER), format).text)).toEqual(['heat']);
});

test.each(['graphml', 'plain', 'heatlab', 'dc-checking'])('%s warns that it loses failSafe', (format) => {
  expect(formatPlan(parsePlan(HEATER), format).warnings.join()).toContain('"failSafe"');
});

test('a table may spell the heading in its own way', () => {
  expect(failSafeIn('name,duration,after,Fail-safe\nheat,100,,yes\nstir,5,heat,\n')).toEqual(['heat']);
});

test('a spread leaves a fail-safe activity to the dispatcher', () => {
  expect(failSafeIn(HEATER, { spread: [0.9, 1, 1.4] })).toEqual(['heat']);
});

test.each(['min: 1, max: 2, contingent: true', 'estimate: [1, 2, 3]'])('it is refused with %s', (length) => {
  expect(() => parsePlan(`activities: [{ name: bake, ${length}, failSafe: true }]`)).toThrow(
    /"bake": its end is outside your control, so it cannot be "failSafe"/,
  );
});
