import { expect, test } from 'vitest';
import { forecast, parsePlan } from '../../src/index.js';
import { stream } from '../../src/nature/random.js';
import { parseLocalTime } from '../../src/plan/dates/local-time.js';
import { WorkClock } from '../../src/plan/dates/work-clock.js';

const HOUR = 3600;

/** Everything that a clock says of one number, taken as a moment and as an amount of work. */
function answers(clock: WorkClock, seconds: number): number[] {
  const times = Float64Array.of(seconds);
  const end = clock.work(times, 0, seconds / 4);
  const methods = ['workedBy', 'startAt', 'finishAt', 'nextFinish', 'lastFinish'];
  return [times[0], end, ...methods.map((method) => clock[method](seconds))];
}

test.each([
  ['{ days: [mon, tue, wed, thu, fri], hours: [08:00-12:00, 13:00-17:00] }', '2026-03-02T08:00'],
  ['{ days: [tue, sat], hours: [07:30-15:00], holidays: [2026-03-10] }', '2026-03-01T09:10:20'],
  ['{ days: [mon, tue, wed, sun], hours: [00:00-24:00] }', '2026-03-02T00:00:00.5'],
])('a clock gives the same answers with and without its tables: %s from %s', (hours, date) => {
  const { calendar } = parsePlan(`unit: d\ncalendar: ${hours}\nevents: [a]`);
  const newClock = () => new WorkClock(calendar, parseLocalTime(date));
  const withTables = newClock();
  for (let second = 0; second < 200; second++) withTables.workedBy(second);
  const random = stream(1, 0, 'generate');
  for (let halfHours = 0; halfHours < 400; halfHours++) {
    for (const seconds of [0, random(), -random(), -620].map((offset) => (halfHours * HOUR) / 2 + offset))
      expect(answers(withTables, seconds), `${seconds}`).toEqual(answers(newClock(), seconds));
  }
});

test('a forecast with two calendars keeps fractions of a second', async () => {
  const plan = parsePlan(`
unit: s
start: 2026-03-02T08:00
calendar: { days: [mon, tue, wed, thu, fri], hours: [08:00-16:00] }
activities:
  - { name: a, duration: 0.4 }
  - { name: b, estimate: [0.2, 0.3, 0.4], after: [a], calendar: elapsed }`);
  const { planned, makespan } = await forecast(plan, { runs: 50 });
  expect(planned.makespan).toBe(0.7);
  expect([makespan.min > 0.6, makespan.max < 0.8]).toEqual([true, true]);
});
