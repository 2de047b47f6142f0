import { expect, test } from 'vitest';
import { rehearse } from '../support/cli.js';
import { FORESIGHT, HOSTILE, hostilePlan, WAIT } from './plans.js';
import {
  button,
  describeBrowser,
  openFile,
  overflowsSideways,
  servedPlayground,
  shows,
  showsAsText,
  tab,
} from './support.js';

describeBrowser('the playground, in awkward conditions', () => {
  const open = servedPlayground();

  test('names that are markup show as text in every view', async () => {
    const page = await open();
    await openFile(page, `${HOSTILE.replace('/', '')}.json`.replaceAll('"', ''), hostilePlan(5));
    await showsAsText(page.locator('#file'));
    await showsAsText(page.locator('#network'));
    for (const name of ['Run', 'Be nature']) {
      const panel = await tab(page, name);
      await button(panel, 'Step').click();
      await button(panel, 'Step').click();
      await showsAsText(panel.locator('.windows'));
      await showsAsText(panel);
      await panel.getByLabel('Policy').selectOption('greedy');
      await button(panel, 'To the end').click();
      await showsAsText(panel.locator('.outcome'));
    }
    await button(await tab(page, 'Rehearse'), 'Rehearse').click();
    await showsAsText(page.locator('.findings'));

    await openFile(page, 'conflict.json', hostilePlan(1));
    await showsAsText(page.locator('#details'));
    await showsAsText(await tab(page, 'Network'));
    await button(await tab(page, 'Algorithm'), 'To the end').click();
    await showsAsText(page.locator('.unwound'));
    await button(page, 'Repair').click();
    await showsAsText(page.locator('#changed'));
    await openFile(page, 'error.json', JSON.stringify({ events: ['a'], [HOSTILE]: 1 }));
    await showsAsText(page.locator('.line-message'));
    expect(await page.locator('main').locator('img, script').count()).toBe(0);
  });

  test('a plan of 500 events falls back to a summary or its conflict, and every view stays small', async () => {
    const plan = JSON.parse(
      rehearse(['convert', '-', '--to', 'json'], {
        input: rehearse(['generate', 'lanes', '--events', '500']).stdout,
      }).stdout,
    );
    const page = await open(JSON.stringify(plan, null, 1));
    const isSmall = async (panel) => expect(await panel.locator('*').count()).toBeLessThan(2000);
    await shows(page.locator('#headline'), /Controllable 50\d events/);
    await shows(page.locator('#network'), 'here is a summary');

    const run = await tab(page, 'Run');
    await shows(run, /Rows 1 to \d+ of/);
    await button(run, 'To the end').click();
    await shows(run, 'The run succeeded');
    await isSmall(run);
    const algorithm = await tab(page, 'Algorithm');
    await algorithm.getByRole('slider').fill('501');
    await shows(algorithm, 'The bucket of');
    await isSmall(algorithm);
    const rehearsal = await tab(page, 'Rehearse');
    await rehearsal.getByLabel('Runs', { exact: true }).fill('100');
    await button(rehearsal, 'Rehearse').click();
    await shows(rehearsal, /Showing 30 of \d+ rows/);

    const { from, to, min } = plan.constraints.find(({ contingent }) => contingent);
    plan.constraints.push({ name: 'too tight', from, to, max: min });
    await openFile(page, 'tight.json', JSON.stringify(plan, null, 1));
    const network = await tab(page, 'Network');
    await shows(network, /the conflict alone[^]*too tight/);
    await isSmall(network);
  });

  test('the keyboard alone reaches a repair, leaves the editor, and plays nature', async () => {
    const page = await open(FORESIGHT);
    const focused = () => page.evaluate(() => document.activeElement.textContent);
    const tabTo = async (text) => {
      for (let presses = 0; presses < 30 && !(await focused()).startsWith(text); presses++)
        await page.keyboard.press('Tab');
      expect(await focused()).toMatch(new RegExp(`^${text}`));
    };
    await tabTo('Repair');
    await page.keyboard.press('Enter');
    await shows(page.locator('#headline'), '✓ Controllable');
    expect(await focused()).toBe('Undo this');

    await tabTo('Network');
    for (const key of ['ArrowLeft', 'Home', 'ArrowRight', 'ArrowRight']) await page.keyboard.press(key);
    await tabTo('Step');
    const panel = page.getByRole('tabpanel', { name: 'Be nature' });
    await page.keyboard.press('Space');
    await shows(panel.locator('.moves'), 'End bake');
    await page.keyboard.press('Space');
    await shows(panel.locator('.moves'), 'Your move');
    await tabTo('End bake');
    await page.keyboard.press('Enter');
    await shows(panel.locator('.log'), /observed\s+bake.end/);
    expect(await focused()).toBe('Play');
  });

  test('a narrow, dark window holds every view', async () => {
    const page = await open(WAIT, { viewport: { width: 360, height: 700 }, colorScheme: 'dark' });
    const brightness = (property) =>
      page.evaluate((name) => Number(/\d+/.exec(getComputedStyle(document.body)[name])), property);
    expect(await brightness('color')).toBeGreaterThan((await brightness('backgroundColor')) + 150);
    await button(await tab(page, 'Rehearse'), 'Rehearse').click();
    await shows(page.locator('.findings'), 'succeeded');
    for (const name of ['Network', 'Run', 'Be nature', 'Algorithm', 'Rehearse']) {
      const panel = await tab(page, name);
      expect(await overflowsSideways(page), name).toBe(false);
      expect(await panel.evaluate((element) => element.scrollWidth - element.clientWidth), name).toBe(0);
    }
  });
});
