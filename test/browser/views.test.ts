import { describe, expect, test } from 'vitest';
import { compare, parsePlan, run } from '../../src/index.js';
import { rounded } from '../../src/plan/words.js';
import { FORESIGHT, WAIT } from './plans.js';
import {
  button,
  describeBrowser,
  eventually,
  openFile,
  rowsOf,
  servedPlayground,
  shows,
  tab,
} from './support.js';

const stateOf = (panel) => panel.locator('.state[aria-current]');

async function press(panel, name, times) {
  for (let count = 0; count < times; count++) await button(panel, name).click();
}

describeBrowser('watching a plan in the playground', () => {
  const open = servedPlayground();

  describe('a run', () => {
    test("steps through a wait that lifts, a window that narrows, and the machine's states", async () => {
      const panel = await tab(await open(WAIT), 'Run');
      const windows = () => rowsOf(panel.locator('.windows'));
      await panel.getByLabel('Nature').selectOption('min');
      await press(panel, 'Step', 2);
      await eventually(windows).toEqual([['help', '15', expect.any(String), 'job.end (until 15)']]);
      expect(await panel.locator('.chart .wait').count()).toBe(1);
      expect(await stateOf(panel).innerText()).toBe('waiting for a time');

      await press(panel, 'Step', 1);
      await eventually(windows).toEqual([['help', '10', '13', '']]);
      expect(await panel.locator('.chart .wait').count()).toBe(0);
      await shows(panel.locator('.log'), /wait lifted\s+help job.end has come/);
      await press(panel, 'Step', 1);
      await shows(stateOf(panel), 'completed');

      await panel.getByLabel('Nature').selectOption('max');
      await press(panel, 'Step', 3);
      await shows(stateOf(panel), 'waiting for nature');
    });

    test("plays, pauses, and ends as the library's run does for that seed and policy", async () => {
      const page = await open(WAIT);
      const panel = await tab(page, 'Run');
      const now = async () => parseFloat(await panel.locator('.time').innerText());
      await panel.getByLabel('Policy').selectOption('random');
      await panel.getByLabel('Seed').fill('tea');
      await button(panel, 'Play').click();
      await eventually(now).toBeGreaterThan(0.2);
      await button(panel, 'Pause').click();
      await page.waitForTimeout(300);
      const paused = await now();
      await page.waitForTimeout(300);
      expect(await now()).toBe(paused);

      await panel.getByLabel('Speed').selectOption('16×');
      await button(panel, 'Play').click();
      await shows(panel.locator('.outcome'), 'The run succeeded');
      const { times } = await run(parsePlan(WAIT), { policy: 'random', seed: 'tea' });
      expect(await panel.locator('.chart title').allTextContents()).toContain(`help: ${rounded(times.help)}`);
      expect(await now()).toBe(Number(rounded(Math.max(...Object.values(times)))));
    });

    test('rejects a plan that is not controllable, unless it is forced', async () => {
      const panel = await tab(await open(FORESIGHT), 'Run');
      await shows(stateOf(panel), 'rejected');
      await panel.getByLabel('Force').check();
      await shows(stateOf(panel), 'waiting for a time');
      await button(panel, 'To the end').click();
      await shows(stateOf(panel), 'completed');
      await panel.getByLabel('Run', { exact: true }).fill('-1');
      await panel.getByLabel('Run', { exact: true }).blur();
      await shows(panel.getByRole('alert'), 'whole number');
    });
  });

  test('as nature, the user beats greedy and fixed, and no safe policy', async () => {
    const panel = await tab(await open(WAIT), 'Be nature');
    const end = panel.getByRole('button', { name: /^End job now/ });
    await panel.getByLabel('Speed').selectOption('16×');
    await press(panel, 'Step', 2);
    expect(await end.isDisabled()).toBe(true);

    for (const [policy, duration, outcome] of [
      ['earliest', 10, 'The plan held'],
      ['earliest', 20, 'The plan held'],
      ['latest', 10, 'The plan held'],
      ['greedy', 20, /You broke the plan\s+close: .* came 20 s after .*: 15 over its max of 5/],
      ['fixed', 20, 'You broke the plan'],
    ]) {
      await panel.getByLabel('Policy').selectOption(policy);
      await button(panel, 'Restart').click();
      await button(panel, 'Play').click();
      await shows(panel.locator('.moves'), 'Your move');
      expect(await panel.locator('.time').innerText()).toBe('10 s');
      await (duration === 10 ? end : button(panel, 'To the end')).click();
      await shows(panel.locator('.outcome'), outcome);
      await shows(panel.locator('.command'), `--duration job=${duration}`);
    }
  });

  test('the algorithm goes forwards and back, from ready nodes to a cycle unwound to constraints', async () => {
    const triangle = `constraints:
      - { name: first, from: a, to: b, min: 1, max: 2 }
      - { name: second, from: b, to: c, min: 1, max: 2 }
      - { name: both, from: a, to: c, min: 0, max: 9 }`;
    const page = await open(triangle);
    const panel = await tab(page, 'Algorithm');
    const edges = () => rowsOf(panel.locator('.edges'));
    expect(await panel.locator('.drawing .ready .label').allTextContents()).toEqual(['c']);

    await press(panel, 'Forward', 1);
    await shows(panel.locator('.caption'), 'The bucket of c: 2 edges in, 2 out');
    const bucket = await edges();
    expect(bucket.map((row) => row.join(' ')).sort()).toEqual([
      'in a → c 9',
      'in b → c 2',
      'out c → a 0',
      'out c → b -1',
    ]);
    await press(panel, 'Forward', 1);
    await eventually(edges).toContainEqual(['no tighter', 'a → b', '8']);
    await press(panel, 'Back', 1);
    await eventually(edges).toEqual(bucket);
    await press(panel, 'To the end', 1);
    await shows(panel.locator('.caption'), '✓ Controllable');

    await openFile(page, 'tighter.yaml', triangle.replace('min: 0, max: 9', 'min: 0, max: 2'));
    await press(panel, 'Forward', 2);
    await eventually(edges).toEqual(
      expect.arrayContaining([
        ['new', 'a → b', '1'],
        ['dominated', 'a → b', '2'],
      ]),
    );
    expect(await panel.locator('.drawing .dominated .line').count()).toBe(1);

    await openFile(page, 'broken.yaml', triangle.replace('min: 0, max: 9', 'min: 0, max: 1'));
    await panel.getByRole('slider').press('End');
    await shows(panel.locator('.caption'), 'Not controllable');
    expect((await rowsOf(panel.locator('.unwound'))).sort()).toEqual([
      ['', 'Sum, which must not be negative', '-1'],
      ['2', 'minus the min of first', '-1'],
      ['3', 'minus the min of second', '-1'],
      ['4', 'plus the max of both', '1'],
    ]);
  });

  test('rehearses 10,000 runs of several policies, replays a failure, and can be stopped', async () => {
    const page = await open(WAIT);
    const panel = await tab(page, 'Rehearse');
    await panel.getByLabel('Seed').fill('7');
    await button(panel, 'Rehearse').click();
    const { policies } = await compare(parsePlan(WAIT), { seed: '7' });
    const fixed = panel.locator('.policy').last();
    await shows(fixed, `${policies[2].successes.toLocaleString('en')} of 10,000 runs`);
    expect((await rowsOf(panel.locator('.comparison table').first())).map((row) => row.slice(0, 2))).toEqual([
      ['earliest', '100%'],
      ['greedy', '0%'],
      ['fixed', `${policies[2].successes / 100}%`],
    ]);
    expect(await fixed.getByRole('img').count()).toBe(4);

    const { exampleRun } = policies[2].failures[0];
    await button(fixed, `Replay run ${exampleRun}`).click();
    const replay = page.locator('#run');
    await replay.getByLabel('Speed').selectOption('16×');
    await shows(replay.locator('.outcome'), /The run failed\s+close/);
    await shows(replay.locator('.command'), `--policy fixed --seed 7 --run ${exampleRun}`);

    await tab(page, 'Rehearse');
    await panel.getByLabel('Runs', { exact: true }).fill('1000000000');
    await button(panel, 'Rehearse').click();
    await eventually(() => panel.locator('progress').getAttribute('value')).not.toBeNull();
    await button(panel, 'Stop').click();
    await panel.getByLabel('Runs', { exact: true }).fill('10');
    await button(panel, 'Rehearse').click();
    await shows(panel, '10 of 10 runs');
  });
});
