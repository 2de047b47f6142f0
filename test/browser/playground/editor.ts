import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { check, parsePlan } from '../../../src/index.js';
import { root } from '../../support/cli.js';
import { FORESIGHT, WAIT } from '../plans.js';
import {
  append,
  button,
  choose,
  eventually,
  grab,
  open,
  openFile,
  settled,
  shows,
  slider,
  textOf,
} from '../support.js';

const headline = (page) => page.locator('#headline');

export function editor() {
  test('has every scenario in its menu', async () => {
    const page = await open(WAIT);
    for (const file of readdirSync(`${root}/scenarios`).filter((name) => name.endsWith('.yaml'))) {
      await choose(page, file);
      const { controllable } = check(parsePlan(readFileSync(`${root}/scenarios/${file}`)));
      expect(await headline(page).innerText()).toMatch(controllable ? 'Controllable' : 'Not controllable');
      expect(await page.locator('#file').innerText()).toBe(file);
    }
  });

  test('offers a starter plan, completes keys and names, and puts an error under its line', async () => {
    const page = await open(WAIT);
    await button(page, 'New').click();
    await settled(page);
    await shows(headline(page), '✓ Controllable');
    const complete = async (typed, offer) => {
      await page.keyboard.type(typed);
      await page.getByRole('option', { name: offer }).click();
    };
    await append(page, '  - { from: start, ');
    await complete('t', /^to\s*The event to which the time is counted/);
    await complete('tr', 'travel.end');
    await page.keyboard.insertText(', mxa: 12 }');
    await shows(page.locator('.error-line + .line-message'), /"mxa".*"max"/);
    expect(await page.locator('.error-line').innerText()).toContain('to: travel.end');
    await shows(headline(page), 'No verdict');
    expect(await page.locator('#network').getAttribute('inert')).toBe('');

    for (let count = 0; count < 'xa: 12 }'.length; count++) await page.keyboard.press('Backspace');
    await page.keyboard.insertText('ax: 12 }');
    await shows(headline(page), 'Not controllable');
    expect(await page.locator('.line-message').count()).toBe(0);
  });

  test('marks a conflict, repairs it with one click or applies one fix, and undoes either', async () => {
    const page = await open(FORESIGHT);
    expect(await page.locator('#network .conflict .label').allTextContents()).toEqual([
      '[20, 35]',
      'warn [5, 10]',
    ]);
    expect(await page.locator('.conflict-line').allInnerTexts()).toEqual([
      expect.stringContaining('name: bake'),
      expect.stringContaining('name: warn'),
    ]);
    await shows(page.locator('#details'), '"call" has to happen before "bake.end"');

    await button(page, 'Repair').click();
    await shows(headline(page), '✓ Controllable');
    await shows(page.locator('#changed'), 'Repaired by moving 1 bound by 5.');
    expect(await textOf(page)).toBe(FORESIGHT.replace('min: 5', 'min: 0'));
    await button(page, 'Undo this').click();
    await shows(headline(page), 'Not controllable');

    await button(page, 'Apply: raise the max of "warn" from 10 to 20').click();
    await shows(headline(page), '✓ Controllable');
    expect(await textOf(page)).toBe(FORESIGHT.replace('max: 10', 'max: 20'));
    await button(page, 'Undo').click();
    expect(await textOf(page)).toBe(FORESIGHT);

    await button(page, 'Go to line 7').click();
    await page.keyboard.type('#');
    await shows(headline(page), '✓ Controllable');
    await openFile(
      page,
      'stuck.yaml',
      'constraints: [{ name: odd, from: a, to: b, min: 2, max: 1, fixed: true }]',
    );
    await button(page, 'Repair').click();
    await shows(page.locator('#changed'), /No repair exists[^]*odd/);
  });

  test('a dragged bound flips the verdict at its limit, and is written when it is let go', async () => {
    const page = await open(FORESIGHT, { tab: 'bounds' });
    const dynamic = page.locator('#bounds .card.dynamic');
    const moveTo = await grab(slider(page, 'max of warn'));
    for (const [value, verdict] of [
      [20, '✓'],
      [19.5, '✗'],
      [22, '✓'],
    ]) {
      await moveTo(value);
      await shows(dynamic, verdict);
    }
    expect(await textOf(page)).toBe(FORESIGHT);
    await page.mouse.up();
    await shows(headline(page), '✓ Controllable');
    expect(await textOf(page)).toBe(FORESIGHT.replace('max: 10', 'max: 22'));

    await button(page, 'max of bake: set to its limit, 37').click();
    await eventually(() => textOf(page)).toContain('max: 37');
    for (let presses = 0; presses < 4; presses++) await slider(page, 'max of warn').press('ArrowLeft');
    await eventually(() => textOf(page)).toContain('min: 5, max: 20 }');
    await shows(headline(page), 'Not controllable');
  });
}
