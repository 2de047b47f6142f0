import { expect, test } from 'vitest';
import { POLICY_NAMES } from '../../../src/dispatch/policies/policy.js';
import { NATURE_NAMES } from '../../../src/nature/nature.js';
import { WAIT } from '../plans.js';
import { button, drag, open, settled, shows, slider, tab, textOf } from '../support.js';

export function lesson() {
  test('a newcomer does all seven tasks by dragging, with the three verdicts side by side', async () => {
    const page = await open();
    const part = (name) => page.locator(`#lesson .${name}`);
    const verdicts = async () => (await part('card strong').allInnerTexts()).map((text) => text[0]).join('');
    const bake = slider(page, 'Duration of bake');
    const begin = async (title, expected) => {
      await shows(part('story h2'), title);
      expect([await verdicts(), await part('moral').innerText()]).toEqual([expected, '']);
    };
    const next = () => button(page, 'Next').click();

    await begin('A fixed timetable fails', '✗✓✓');
    const boxes = await Promise.all((await part('card').all()).map((card) => card.boundingBox()));
    expect(new Set(boxes.map(({ y }) => y)).size).toBe(1);
    await drag(bake, 22);
    await shows(part('outcome'), /It has sunk\s+It is done at 22, and served at 30/);
    await shows(part('moral'), 'not strongly controllable');
    await drag(slider(page, 'Time of serve'), 21);
    await shows(part('outcome'), 'It is still raw');
    await shows(part('timeline'), '1 min too early');

    await next();
    await begin('Reacting works', '✗✓✓');
    await drag(bake, 20);
    expect(await part('moral').innerText()).toBe('');
    await drag(bake, 35);
    await shows(part('moral'), 'dynamically controllable');

    await next();
    await begin('A wait is derived', '✗✓✓');
    await drag(bake, 31);
    await shows(part('outcome'), 'done at 31, and the guests are called at 25');
    await drag(slider(page, 'Guests will wait for'), 12);
    await shows(part('timeline'), 'waits for bake.end, or until 23');

    await next();
    await begin('Only knowing the future', '✗✓✓');
    await drag(slider(page, 'Guests need notice of'), 1);
    expect(await verdicts()).toBe('✗✗✓');
    await shows(part('outcome'), 'The guests are not ready');
    await page.getByLabel('If the durations were known').check();
    await shows(part('outcome'), 'Dinner is a success');

    await next();
    await begin('A late report breaks it', '✗✓✓');
    await drag(slider(page, 'The timer rings late by'), 5);
    expect(await verdicts()).toBe('✗✓✓');
    await drag(slider(page, 'The timer rings late by'), 6);
    expect(await verdicts()).toBe('✗✗✓');
    await shows(part('card.dynamic'), '6 of 16');

    await next();
    await begin('A repair', '✗✗✓');
    await drag(slider(page, 'It bakes for at most'), 25);
    await shows(part('moral'), 'of 10 minutes in all. As little as 5 would do');

    await next();
    await begin('as a network', '✗✓✓');
    await drag(slider(page, 'Guests need notice of'), 3);
    expect(await part('drawing .conflict').count()).toBe(2);
    await page.reload();
    await settled(page);
    expect(await part('number.done').count()).toBe(7);
    await drag(slider(page, 'It bakes for at most'), 25);
    await button(page, 'Open in the editor').click();
    await settled(page);
    expect(await textOf(page)).toContain('min: 20, max: 25');
    await shows(page.locator('#headline'), '✓ Controllable');
  });

  test('every policy and nature is explained where it is chosen', async () => {
    const page = await open(WAIT, { tab: 'run' });
    const meanings = new Set();
    for (const [label, names] of [
      ['Policy', POLICY_NAMES],
      ['Nature', NATURE_NAMES],
    ]) {
      const field = page.locator('#run .explained', { has: page.getByLabel(label) });
      for (const name of names) {
        await field.locator('select').selectOption(name);
        meanings.add(await field.locator('.note').innerText());
      }
    }
    expect([...meanings].filter(Boolean)).toHaveLength(POLICY_NAMES.length + NATURE_NAMES.length);
    await page.locator('#run').getByText('What the words mean').click();
    await shows(page.locator('#run .glossary'), /safe window\s+The times at which/);
    const beside = await (await tab(page, 'Rehearse')).locator('.policies .note').allInnerTexts();
    expect(beside).toEqual([...meanings].slice(0, POLICY_NAMES.length));
  });
}
