import { expect, test } from 'vitest';
import { compare, parsePlan, run } from '../../../src/index.js';
import { rounded } from '../../../src/base/words.js';
import { FORESIGHT, WAIT } from '../plans.js';
import {
  append,
  button,
  choose,
  eventually,
  grab,
  open,
  openFile,
  rowsOf,
  settled,
  shows,
  slider,
  tab,
} from '../support.js';

const stateOf = (panel) => panel.locator('.state[aria-current]').innerText();
const rowOf = (panel, name) =>
  panel.locator(`[role="img"][aria-label^="${name}:"]`).getAttribute('aria-label');

export function runs() {
  test('a dragged duration changes the run at once, and time goes both ways through a wait that lifts', async () => {
    const page = await open(WAIT, { tab: 'run' });
    const panel = page.locator('#run');
    const moveTo = await grab(slider(panel, 'Duration of job'));
    for (const [job, help] of [
      [18, 15],
      [12, 12],
    ]) {
      await moveTo(job);
      await eventually(() => rowOf(panel, 'job')).toBe(`job: 0 to ${job}`);
      expect(await rowOf(panel, 'help')).toBe(`help: ${help}`);
    }
    await page.mouse.up();
    await shows(panel.locator('.command'), '--duration job=12');
    await shows(panel.locator('.log'), /wait lifted\s+help "job.end" has come/);
    expect(await stateOf(panel)).toBe('completed');

    const scrubTo = await grab(slider(panel, 'Time'));
    await scrubTo(5);
    await eventually(() => rowsOf(panel.locator('.windows'))).toEqual([
      ['help', '15', expect.any(String), 'job.end (until 15)'],
    ]);
    expect([await stateOf(panel), await rowOf(panel, 'help')]).toEqual(['on track', 'help: not yet']);
    await scrubTo(19);
    await page.mouse.up();
    await shows(panel.locator('.outcome'), 'The run succeeded');
    await button(panel, 'Back').click();
    expect(await panel.locator('.time').innerText()).toBe('0 s');
  });

  test('a deadline is drawn before it breaks and turns red as it passes, and that run lights "failed"', async () => {
    const page = await open(WAIT, { tab: 'run', policy: 'greedy', nature: 'max' });
    const panel = page.locator('#run');
    expect(await stateOf(panel)).toBe('failed');
    const deadline = panel.locator('[aria-label^="close:"] .allowed');
    const redness = () =>
      deadline.evaluate((mark) =>
        getComputedStyle(mark)
          .borderRightColor.match(/\d+/g)
          .reduce((red, other, at) => (at === 1 ? red - other : red)),
      );
    for (const [time, state, isRed] of [
      ['5', 'at risk', false],
      ['5.05', 'broken', true],
      ['1', 'at risk', false],
    ]) {
      await slider(panel, 'Time').fill(time);
      expect([await stateOf(panel), (await redness()) > 100], time).toEqual([state, isRed]);
    }
  });

  test("a run plays, pauses, and ends as the library's does, unless its plan is rejected", async () => {
    const page = await open(WAIT, { tab: 'run', policy: 'random' });
    const panel = page.locator('#run');
    const now = async () => parseFloat(await panel.locator('.time').innerText());
    await panel.getByLabel('Seed').fill('tea');
    await settled(page);
    await button(panel, 'Play').click();
    await eventually(now).toBeGreaterThan(0.2);
    await button(panel, 'Pause').click();
    const paused = await now();
    await panel.getByLabel('Speed').selectOption('16×');
    expect(await now()).toBe(paused);
    await button(panel, 'Play').click();
    await shows(panel.locator('.outcome'), 'The run succeeded');
    const { times } = await run(parsePlan(WAIT), { policy: 'random', seed: 'tea' });
    expect(await rowOf(panel, 'help')).toBe(`help: ${rounded(times.help)}`);

    await openFile(page, 'other.yaml', FORESIGHT);
    expect(await stateOf(panel)).toBe('rejected');
    await panel.getByLabel('Force').check();
    await button(panel, 'Restart').click();
    expect(await stateOf(panel)).toBe('at risk');
    await panel.getByLabel('Run', { exact: true }).fill('-1');
    await shows(panel.getByRole('alert'), 'whole number');
  });

  test('as nature, the user beats only unsafe policies, and is credited only where a move could have saved it', async () => {
    const page = await open(WAIT.replace('max: 5', 'max: 12'), { tab: 'nature', speed: '16×' });
    const panel = page.locator('#nature');
    const end = panel.getByRole('button', { name: /^End job now/ });
    expect(await end.isDisabled()).toBe(true);
    const play = async (policy, duration, outcome) => {
      await panel.getByLabel('Policy').selectOption(policy);
      await settled(page);
      await button(panel, 'Play').click();
      await shows(panel.locator('.moves'), 'Your move');
      expect(await panel.locator('.time').innerText()).toBe('10 s');
      await (duration === 10 ? end : button(panel, 'To the end')).click();
      await shows(panel.locator('.outcome'), outcome);
    };
    await play('earliest', 20, 'The plan held');
    await play('greedy', 10, /The plan held[^]*--duration job=10/);
    await button(panel, 'Restart').click();
    await play('greedy', 20, 'You broke the plan It would have held with "job" taking 10 s');

    await openFile(page, 'hopeless.yaml', WAIT);
    await play('greedy', 20, /^✗ The run failed It does not look like your doing/);
  });

  test('a rehearsal replays a failure, dims under new settings, starts during a check, and can be stopped', async () => {
    const page = await open(WAIT, { tab: 'rehearse', seed: '7', runs: '2000' });
    const panel = page.locator('#rehearse');
    const findings = panel.locator('.findings');
    await button(panel, 'Rehearse').click();
    const { policies } = await compare(parsePlan(WAIT), { seed: '7', runs: 2000 });
    const fixed = panel.locator('.policy').last();
    await shows(fixed, `${policies[2].successes.toLocaleString('en')} of 2,000`);
    expect(await findings.getByRole('img').count()).toBeGreaterThan(2);

    const opacity = () => findings.evaluate((element) => Number(getComputedStyle(element).opacity));
    await panel.getByLabel('Nature').selectOption('max');
    expect(await opacity()).toBeLessThan(0.5);
    await shows(panel, 'for other settings');
    await panel.getByLabel('Nature').selectOption('plan');
    expect(await opacity()).toBe(1);

    const { exampleRun } = policies[2].failures[0];
    await button(fixed, `Replay run ${exampleRun}`).click();
    await shows(
      page.locator('#run .outcome'),
      new RegExp(`The run failed\\s+close[^]*--policy fixed --seed 7 --run ${exampleRun}`),
    );

    await tab(page, 'Rehearse');
    await panel.getByLabel('Runs', { exact: true }).fill('1000000000');
    await button(panel, 'Rehearse').click();
    await eventually(() => panel.locator('progress').getAttribute('value')).not.toBeNull();
    await button(panel, 'Stop').click();
    await panel.getByLabel('Runs', { exact: true }).fill('10');
    // The click comes in the same task as the edit, so the check cannot have ended.
    await page.evaluate(() => {
      const rehearse = ({ target }) => {
        if (target.id !== 'undo') return;
        document.removeEventListener('click', rehearse);
        document.querySelector('#rehearse .primary').click();
      };
      document.addEventListener('click', rehearse);
    });
    await append(page, '  - { name: never, from: go, to: help, max: -1 }');
    await shows(page.locator('#headline'), 'Not controllable');
    await button(page, 'Undo').click();
    await settled(page);
    await shows(findings, '10 of 10');
  });

  test('the words of a forced rehearsal and of a wait are plain', async () => {
    const page = await open(FORESIGHT, { tab: 'rehearse', force: 'on', runs: '50' });
    await button(page, 'Rehearse').click();
    await shows(page.locator('.findings'), 'narrower ranges for some uncertain durations');
    expect(await page.locator('body').innerText()).not.toMatch(/guard|a cost of/i);
    await choose(page, 'commute.yaml');
    await shows(await tab(page, 'Run'), 'waited for "wait for bus.end"');
  });
}
