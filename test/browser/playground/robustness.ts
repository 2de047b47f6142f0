import { expect, test } from 'vitest';
import { rehearse } from '../../support/cli.js';
import { FORESIGHT, HOSTILE, hostilePlan } from '../plans.js';
import { button, open, openFile, settled, shows, showsAsText, slider, tab } from '../support.js';

export function robustness() {
  test('names that are markup show as text in every view', async () => {
    const page = await open(FORESIGHT);
    await openFile(page, `${HOSTILE.replace('/', '')}.json`.replaceAll('"', ''), hostilePlan(5));
    await showsAsText(page.locator('#file'));
    await showsAsText(page.locator('#network'));
    await showsAsText(await tab(page, 'Bounds'));
    for (const name of ['Run', 'Be nature']) {
      const panel = await tab(page, name);
      await slider(panel, 'Time').fill('1');
      await showsAsText(panel.locator('.windows'));
      await panel.getByLabel('Policy').selectOption('greedy');
      await settled(page);
      await button(panel, 'To the end').click();
      await showsAsText(panel.locator('.outcome'));
    }
    await (await tab(page, 'Rehearse')).getByLabel('Runs', { exact: true }).fill('200');
    await button(page.locator('#rehearse'), 'Rehearse').click();
    await showsAsText(page.locator('.findings'));
    await button(await tab(page, 'Algorithm'), 'To the end').click();
    await showsAsText(page.locator('.rules'));

    await openFile(page, 'conflict.json', hostilePlan(1));
    await showsAsText(page.locator('#details'));
    await button(page.locator('#algorithm'), 'To the end').click();
    await showsAsText(page.locator('.unwound'));
    await button(page, 'Repair').click();
    await showsAsText(page.locator('#changed'));
    await openFile(page, 'error.json', JSON.stringify({ events: ['a'], [HOSTILE]: 1 }));
    await showsAsText(page.locator('.line-message'));
    expect(await page.locator('main').locator('img, script').count()).toBe(0);
  });

  test('in a plan of 500 events every row can be reached, and every view stays small', async () => {
    const input = rehearse(['generate', 'lanes', '--events', '500']).stdout;
    const plan = JSON.parse(rehearse(['convert', '-', '--to', 'json'], { input }).stdout);
    const page = await open(JSON.stringify(plan, null, 1));
    const isSmall = async (panel) => expect(await panel.locator('*').count()).toBeLessThan(2000);
    await shows(page.locator('#headline'), /Controllable 50\d events/);
    await shows(page.locator('#network'), 'here is a summary');

    const run = await tab(page, 'Run');
    await shows(run, 'The run succeeded');
    await isSmall(run);
    const names = await run.getByLabel('Page of rows').evaluate((pager) =>
      Array.from({ length: Number(pager.max) + 1 }, (_, at) => {
        pager.value = at;
        pager.dispatchEvent(new Event('input', { bubbles: true }));
        return [...document.querySelectorAll('#run .names [title]')].map(({ title }) => title);
      }).flat(),
    );
    expect(names).toEqual(
      expect.arrayContaining(plan.constraints.map(({ name, from, to }) => name ?? `${from} to ${to}`)),
    );

    const bounds = await tab(page, 'Bounds');
    await button(bounds, 'Later bounds').click();
    await shows(bounds, '17 to 32 of');
    const algorithm = await tab(page, 'Algorithm');
    await slider(algorithm, 'Step').fill('501');
    await shows(algorithm, 'The bucket of');
    await isSmall(algorithm);

    const { from, to, min } = plan.constraints.find(({ contingent }) => contingent);
    plan.constraints.push({ name: 'too tight', from, to, max: min });
    await openFile(page, 'tight.json', JSON.stringify(plan, null, 1));
    await shows(await tab(page, 'Network'), /the conflict alone[^]*too tight/);
  });

  test('the keyboard alone reaches a repair, leaves the editor, and plays nature', async () => {
    const page = await open(FORESIGHT, {}, { fresh: true });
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
    for (const key of ['End', 'ArrowLeft', 'ArrowLeft']) await page.keyboard.press(key);
    await settled(page);
    await tabTo('Step');
    const panel = page.getByRole('tabpanel', { name: 'Be nature' });
    await page.keyboard.press('Space');
    await shows(panel.locator('.moves'), 'Your move');
    await tabTo('End bake');
    await page.keyboard.press('Enter');
    await shows(panel.locator('.log'), /observed\s+bake.end/);
    expect(await focused()).toBe('Play');
  });
}
