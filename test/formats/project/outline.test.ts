import { describe, expect, it } from 'vitest';
import { draftOfOutline } from '../../../src/formats/project/draft-of-outline.js';
import { constructPlan } from '../../../src/plan/construct/construct-plan.js';

const task = (key, duration, more = {}) => ({ key, name: key, duration, ...more });

function earliest(tasks) {
  const { events, constraints, warnings } = constructPlan(draftOfOutline(tasks));
  const times = Object.fromEntries(events.map((event) => [event, 0]));
  for (let round = 0; round < events.length; round++)
    for (const { from, to, min } of constraints) times[to] = Math.max(times[to], times[from] + min);
  return { times, warnings };
}

describe('an outline', () => {
  it('holds back all that a summary contains, and finishes it with the last', () => {
    const { times, warnings } = earliest([
      task('a', 2),
      task('phase', 99, { after: [{ key: 'a', lag: 1 }] }),
      task('b', 5, { parent: 'phase' }),
      task('inner', 99, { parent: 'phase' }),
      task('c', 7, { parent: 'inner' }),
      task('d', 1, { after: [{ key: 'phase' }] }),
    ]);
    expect(times).toMatchObject({ 'b.start': 3, 'c.start': 3, 'd.start': 10 });
    expect(warnings).toEqual([]);
  });

  it('starts a summary with its first task', () => {
    const { times, warnings } = earliest([
      task('a', 4),
      task('phase', 0),
      task('second', 1, { parent: 'phase', after: [{ key: 'first' }] }),
      task('first', 1, { parent: 'phase', after: [{ key: 'a' }] }),
      task('d', 1, { after: [{ key: 'phase', type: 'SS', lag: 2 }] }),
    ]);
    expect(times['d.start']).toBe(6);
    expect(warnings).toEqual([]);
  });

  it('ignores a dependency between a summary and its own task, and says so', () => {
    const { warnings } = earliest([task('s', 0), task('a', 1, { parent: 's', after: [{ key: 's' }] })]);
    expect(warnings).toEqual(['a dependency between a summary and a task inside it is ignored, at "a"']);
  });

  it('tells repeated and missing names apart by ID', () => {
    const rows = ['test', 'test', '', 'ship'].map((name, index) => task(`${index + 1}`, 1, { name }));
    expect(draftOfOutline(rows).activities.map(({ name }) => name)).toEqual([
      'test (1)',
      'test (2)',
      '3',
      'ship',
    ]);
  });

  it.each([
    [[task('a', 1), task('a', 1)], 'the ID "a" is already used'],
    [[task('a', 1, { after: [{ key: 'b' }] })], '"a" comes after "b", which is not a task'],
    [[task('a', 1, { parent: 'a' })], 'nested deeper'],
  ])('refuses broken references', (tasks, message) => {
    expect(() => draftOfOutline(tasks)).toThrow(message);
  });
});
