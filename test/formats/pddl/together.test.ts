import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { observeOn, Subject, VirtualTimeScheduler } from 'rxjs';
import { expect, test } from 'vitest';
import { check, compare, forecast, formatPlan, parsePlan, replay, run } from '../../../src/index.js';
import { dispatchLines } from '../../../src/live/dispatch.js';
import { progressIn } from '../../../src/live/log/read-log.js';
import { conflictLines, constraintTable } from '../../../src/report/text/conflict-text.js';
import { PLAIN, table } from '../../../src/report/text/layout.js';
import { residualPlan } from '../../../src/lower/residual.js';
import { rehearse, scratch } from '../../support/cli.js';
import { LIFT, WARD } from './files.js';

const { text, ...reading } = WARD;
const plan = parsePlan(text, reading);

/** Dispatches on a virtual clock. Each uncertain action takes its min, and `onCommand` may send more lines. */
function dispatched(options = {}, onCommand: (event: string) => unknown[] = () => []) {
  const scheduler = new VirtualTimeScheduler();
  const lines = new Subject();
  const log = [];
  dispatchLines(plan, lines.pipe(observeOn(scheduler)), { scheduler, reading, ...options }).subscribe(
    (entry) => {
      if (entry.type !== 'decided') log.push(entry);
      if (entry.type !== 'executed') return;
      const link = plan.constraints.find(({ from, contingent }) => contingent && from === entry.event);
      if (link) scheduler.schedule(() => lines.next(link.name), 1000 * link.min);
      for (const line of onCommand(entry.event)) lines.next(line);
    },
  );
  scheduler.flush();
  return log;
}

const commandsIn = (log) =>
  log.filter(({ action }) => action).map((each) => [each.action, ...each.arguments].join(' '));

test('each start is commanded with its action and arguments, and the log replays, resumes and gives progress', async () => {
  const log = dispatched();
  const actions = plan.constraints.filter(({ action }) => action).map(({ name }) => name);
  expect(commandsIn(log).sort()).toEqual(actions.sort());
  expect(log.at(-1).state).toBe('completed');
  expect(replay(plan, log).times).toEqual(log.at(-1).result.times);

  const cut = log.slice(
    0,
    log.findIndex(({ action }) => action === 'deliver'),
  );
  expect(commandsIn(dispatched({ resume: cut, startAt: -1000 * cut.at(-1).time }))).toEqual([
    'deliver r1 blood',
  ]);
  const underWay = parsePlan(text, { ...reading, progress: progressIn(cut) });
  expect((await run(underWay)).success).toBe(true);
  expect((await run(underWay, { policy: 'planner' })).times['deliver r1 blood.start']).toBe(92.004);
});

test("an amendment may be a planner's output too", () => {
  const longer = `${text}100.003: (hold r2 door1 hall) [20]\n`;
  const log = dispatched({}, (event) => (event.startsWith('pick') ? [{ type: 'amend', plan: longer }] : []));
  expect(commandsIn(log).filter((command) => command.startsWith('hold'))).toHaveLength(2);
  expect(replay(plan, log).success).toBe(true);
});

test('YAML and JSON keep the actions and the facts, and every format keeps the verdict', () => {
  const tight = parsePlan(text, { ...reading, spread: [0.7, 1, 1.5] });
  const essence = ({ constraints }) => constraints.map((each) => ({ ...each, line: undefined }));
  for (const format of ['yaml', 'json'] as const)
    expect(essence(parsePlan(formatPlan(tight, format).text))).toEqual(essence(tight));
  for (const format of ['csv', 'graphml'] as const) {
    const written = formatPlan(tight, format);
    expect(check(parsePlan(written.text)).controllable).toBe(false);
    expect(written.warnings.join()).toContain('PDDL actions');
  }
});

test("the planner's own start times fail where ours do not, and suit no other plan", async () => {
  const { policies } = await compare(plan, { policies: ['earliest', 'planner'], runs: 200 });
  expect(policies[0].successRate).toBe(1);
  expect(policies[1].successRate).toBeLessThan(0.1);
  await expect(run(parsePlan('activities: [{ name: a }]'), { policy: 'planner' })).rejects.toThrow(
    'has none',
  );
});

test('a forecast takes a plan unless one uncertain action must fit inside another', async () => {
  const { text, ...files } = LIFT;
  expect(
    (await forecast(parsePlan(text, { ...files, spread: [1, 1, 2] }), { runs: 50 })).planned.makespan,
  ).toBe(6.001);
  await expect(forecast(plan)).rejects.toThrow('some of its PDDL actions must run while others do');
});

test('a conflict gives a long action in full once, and otherwise by its name and line', () => {
  const rename = (source: string) => source.replaceAll('door1', 'the-heavy-fire-door-on-the-east-side');
  const long = parsePlan(rename(text), {
    domain: WARD.domain,
    problem: rename(WARD.problem),
    spread: [0.7, 1, 1.5],
  });
  const lines = conflictLines(residualPlan(long), check(long).conflict!, PLAIN);
  expect(lines).toContain(
    '  line 6  hold r2 the-heavy-fire-door-on-the-east-side hall: uncertain, takes 14 to 30',
  );
  expect(lines).toContain(
    '  line 7  `hold (line 6)` must start before `pass (line 7)` starts, which needs `(open the-heavy-fire-door-on-the-east-side)` throughout',
  );
});

test('a requirement that progress has broken is shown as it was written', () => {
  const progress = { now: 36, happened: { 'a.start': 0, 'a.end': 35 } };
  const underWay = parsePlan('activities: [{ name: a, duration: 40 }]', { progress });
  expect(constraintTable(residualPlan(underWay), ['a'], PLAIN)).toEqual(['  line 1  a  takes exactly 40']);
});

test('a cell that is too wide for a column ends its line', () => {
  const wide = 'x'.repeat(80);
  expect(
    table([
      ['1', 'ab', 'c'],
      ['2', wide, 'd'],
    ]),
  ).toEqual(['  1  ab  c', `  2  ${wide}`, '         d']);
});

test('--plan-out writes the run as a timed plan, and never over an input', () => {
  const cwd = scratch({ 'plan.txt': LIFT.text, 'domain.pddl': LIFT.domain, 'problem.pddl': LIFT.problem });
  const words =
    'run plan.txt --domain domain.pddl --problem problem.pddl --spread 1,1,2 --nature max --plan-out';
  expect(rehearse([...words.split(' '), 'run.txt'], { cwd }).status).toBe(0);
  expect(readFileSync(join(cwd, 'run.txt'), 'utf8')).toBe(LIFT.text.replace('6.000', '12.000'));
  expect(rehearse([...words.split(' '), 'domain.pddl'], { cwd }).status).toBe(2);
});
