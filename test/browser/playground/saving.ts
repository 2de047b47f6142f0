import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { WAIT } from '../plans.js';
import {
  append,
  button,
  choose,
  eventually,
  open,
  settled,
  shows,
  slider,
  tab,
  textOf,
  visit,
} from '../support.js';

const edits = (page) => page.locator('optgroup option');

async function reopen(page, file) {
  await choose(page, await edits(page).filter({ hasText: file }).getAttribute('value'));
  return textOf(page);
}

async function shared(page) {
  await button(page, 'Share').click();
  await shows(page.locator('#notice'), 'Link copied');
  return page.evaluate(() => navigator.clipboard.readText());
}

export function saving() {
  test('no edit is lost to another plan, a repair, a reload or a second tab, until it is discarded', async () => {
    const page = await open(WAIT);
    await append(page, '# größer 🚀');
    await choose(page, 'kitchen.yaml');
    await button(page, 'Repair').click();
    await shows(page.locator('#changed'), 'Repaired');
    await page.reload();
    await shows(page.locator('#headline'), '✓ Controllable');
    expect(await reopen(page, 'plan.yaml')).toBe(`${WAIT}# größer 🚀`);

    const downloading = page.waitForEvent('download');
    await button(page, 'Download').click();
    const download = await downloading;
    expect([download.suggestedFilename(), readFileSync(await download.path(), 'utf8')]).toEqual([
      'plan.yaml',
      `${WAIT}# größer 🚀`,
    ]);

    const second = await page.context().newPage();
    await second.goto(page.url());
    await reopen(second, 'plan.yaml');
    await append(second, ' there');
    await append(page, ' here');
    const stored = () => page.evaluate(() => Object.values(localStorage).join());
    expect(await stored()).toMatch(/🚀 there/);
    expect(await stored()).toMatch(/🚀 here/);
    await button(page, 'Discard edit').click();
    expect(await stored()).not.toMatch(/🚀 here/);
    expect(await edits(page).count()).toBe(2);
  });

  test('text that the first release saved still opens', async () => {
    const page = await open();
    await page.evaluate((text) => {
      localStorage.setItem('rehearse.edited', JSON.stringify({ version: 1, file: 'old.yaml', text }));
      sessionStorage.clear();
    }, WAIT);
    const later = await page.context().newPage();
    await later.goto(page.url());
    await shows(later.locator('#network'), 'job.end');
    expect([await textOf(later), await edits(later).allTextContents()]).toEqual([WAIT, ['old.yaml']]);
  });

  test('a link, and a reload, hold the plan, the tab, the step and the settings', async () => {
    const page = await open(WAIT, { tab: 'run' }, { permissions: ['clipboard-read', 'clipboard-write'] });
    await page.locator('#run').getByLabel('Policy').selectOption('greedy');
    await slider(page, 'Duration of job').fill('17');
    await settled(page);
    await slider(page, 'Time').fill('12');
    await button(page, 'Hide editor').click();
    const scene = await page.locator('#run').innerText();
    const link = await shared(page);
    const other = await visit(link);
    await eventually(() => other.locator('#run').innerText()).toBe(scene);
    expect(await slider(other, 'Duration of job').inputValue()).toBe('17');
    expect(await other.locator('#editor').isVisible()).toBe(false);
    await other.reload();
    await eventually(() => other.locator('#run').innerText()).toBe(scene);

    await (await tab(page, 'Algorithm')).getByRole('slider', { name: 'Step' }).fill('3');
    await other.goto(await shared(page));
    await shows(other.locator('#algorithm'), 'Step 3 of');

    await button(await tab(page, 'Lesson'), '5 Late news').click();
    await slider(page, 'The timer rings late by').fill('7');
    await other.goto(await shared(page));
    await shows(other.locator('#lesson'), /A late report[^]*served at 34/);

    await other.goto(link.replace(/.{20}&.*/, ''));
    await shows(other.locator('#notice'), 'cut short');
    await other.goto(link.replace(/&.*/, '&tab=run&time=x&policy=nonsense&page=-4'));
    await shows(other.getByRole('alert'), 'unknown policy "nonsense"');
  });
}
