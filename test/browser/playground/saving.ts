import { expect, test } from 'vitest';
import { WAIT } from '../plans.js';
import {
  append,
  button,
  choose,
  eventually,
  load,
  open,
  saved,
  settled,
  shows,
  slider,
  tab,
  textOf,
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

    expect(await saved(page, 'Download')).toEqual({ name: 'plan.yaml', text: `${WAIT}# größer 🚀` });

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
      // A later visit has nothing of this one's, and this page saves its place as it is left.
      addEventListener('pagehide', () => sessionStorage.clear());
    }, WAIT);
    await page.reload();
    await shows(page.locator('#network'), 'job.end');
    expect([await textOf(page), await edits(page).allTextContents()]).toEqual([WAIT, ['old.yaml']]);
  });

  test('a link, and a reload, hold the plan, the tab, the step and the settings', async () => {
    const page = await open(WAIT, { tab: 'run' });
    await page.locator('#run').getByLabel('Policy').selectOption('greedy');
    await slider(page, 'Duration of job').fill('17');
    await settled(page);
    await slider(page, 'Time').fill('12');
    await button(page, 'Hide editor').click();
    const scene = await page.locator('#run').innerText();
    const link = await shared(page);
    await load(link);
    await eventually(() => page.locator('#run').innerText()).toBe(scene);
    expect(await slider(page, 'Duration of job').inputValue()).toBe('17');
    expect(await page.locator('#editor').isVisible()).toBe(false);
    await page.reload();
    await eventually(() => page.locator('#run').innerText()).toBe(scene);

    // Each link is made, the page is moved on, and the link must then bring it back.
    await (await tab(page, 'Algorithm')).getByRole('slider', { name: 'Step' }).fill('3');
    const atStep = await shared(page);
    await slider(page, 'Step').fill('1');

    await button(await tab(page, 'Lesson'), '5 Late news').click();
    await slider(page, 'The timer rings late by').fill('7');
    const inLesson = await shared(page);
    await button(page, '1 Timetable').click();
    await page.goto(atStep);
    await shows(page.locator('#algorithm'), 'Step 3 of');
    await page.goto(inLesson);
    await shows(page.locator('#lesson'), /A late report[^]*served at 34/);

    await page.goto(link.replace(/.{20}&.*/, ''));
    await shows(page.locator('#notice'), 'cut short');
    await page.goto(link.replace(/&.*/, '&tab=run&time=x&policy=nonsense&page=-4'));
    await shows(page.getByRole('alert'), 'unknown policy "nonsense"');
  });
}
