// The two forms of the block kernel must change no byte of a result.
import { expect, test, vi } from 'vitest';
import { forecast, parsePlan, simulate } from '../../src/index.js';
import { stream } from '../../src/nature/random.js';
import { withoutWebAssembly } from '../support/kernels.js';

/** Tasks with every kind of duration, dependency and calendar, so that every operation is used. */
function project(seed, hasCalendars) {
  const random = stream(seed, 0, 'generate');
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const activities = Array.from({ length: 60 }, (_, at) => ({
    name: `t${at}`,
    ...(at < 2
      ? { estimate: [1, 2, 6] }
      : pick(
          { estimate: [0, pick(0, 1.5, 4), 4] },
          { estimate: [1, 2, 9], distribution: 'triangular' },
          { min: 0.5, max: 3, contingent: true },
          { duration: pick(0, 2) },
        )),
    after:
      at === 0
        ? []
        : [
            {
              activity: `t${Math.floor(random() * at)}`,
              type: pick('FS', 'FS', 'SS', 'FF'),
              lag: pick(0, 0, 1, -0.5),
            },
          ],
    calendar: hasCalendars ? pick(undefined, 'elapsed', 'odd') : undefined,
  }));
  return parsePlan(
    JSON.stringify({
      unit: 'd',
      start: '2026-03-02T08:00',
      calendar: { holidays: ['2026-03-10'] },
      calendars: { odd: { days: ['tue', 'sat'], hours: ['07:20-09:50', '10:05-10:15', '10:25-16:00'] } },
      correlations: [{ among: ['t0', 't1'], coefficient: 0.5 }],
      activities,
    }),
  );
}

test.each([
  ['a forecast', forecast, false],
  ['a forecast with calendars', forecast, true],
  ['a simulation', simulate, false],
])('%s is the same without WebAssembly', async (_, command, hasCalendars) => {
  const all = () =>
    Promise.all([1, 2, 3, 4].map((seed) => command(project(seed, hasCalendars), { runs: 403, seed })));
  const { Module, Memory, Instance } = WebAssembly;
  let instances = 0;
  class CountedInstance extends Instance {
    number = ++instances;
  }
  vi.stubGlobal('WebAssembly', { Module, Memory, Instance: CountedInstance });
  const quick = await all();
  expect(instances).toBeGreaterThanOrEqual(4);
  expect(quick.map(({ runs }) => runs)).toEqual([403, 403, 403, 403]);
  withoutWebAssembly();
  expect(await all()).toEqual(quick);
});

test('a forecast goes on if WebAssembly is refused its memory', async () => {
  const plan = project(1, true);
  const expected = await forecast(plan, { runs: 403 });
  vi.resetModules();
  const fresh = await import('../../src/forecast/forecast.js');
  const memories = vi.spyOn(WebAssembly, 'Memory').mockImplementation(function () {
    throw new RangeError('could not allocate memory');
  });
  expect(await fresh.forecast(plan, { runs: 403 })).toEqual(expected);
  expect(memories).toHaveBeenCalledOnce();
  memories.mockRestore();
});
