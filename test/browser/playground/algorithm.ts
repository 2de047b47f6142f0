import { expect, test } from 'vitest';
import { FORESIGHT, WAIT } from '../plans.js';
import { button, open, openFile, rowsOf, settled, shows } from '../support.js';

const TRIANGLE = `constraints:
  - { name: first, from: a, to: b, min: 1, max: 2 }
  - { name: second, from: b, to: c, min: 1, max: 2 }
  - { name: both, from: a, to: c, min: 0, max: 2 }`;

/** The check meets "x" first, but the verdict tells of the outright contradiction. */
const TWO_CONFLICTS = `constraints:
  - { name: first, from: a, to: b, min: 2 }
  - { name: both, from: a, to: b, max: 1 }
  - { name: hold, from: b, to: p, min: 1 }
  - { name: x, from: p, to: q, min: 1, max: 9, contingent: true }
  - { name: tight, from: p, to: q, max: 5 }`;

export function algorithm() {
  test('it shows weights at once, each join as a sum with its rule, and ends in delays and waits', async () => {
    const page = await open(TRIANGLE, { tab: 'algorithm' });
    const panel = page.locator('#algorithm');
    const press = async (name) => {
      await button(panel, name).click();
      await settled(page);
    };
    const weights = async (role) =>
      (await panel.locator(`.drawing .edge${role} .label`).allTextContents()).sort();
    expect(await weights('')).toEqual(['0', '2', '2', '2', '−1', '−1']);
    expect(await panel.locator('.drawing .ready .label').allTextContents()).toEqual(['c']);

    await press('Forward');
    await shows(panel.locator('.caption'), 'The bucket of c: 2 edges in, 2 out');
    await press('Forward');
    await shows(
      panel.locator('.joins .new').first(),
      /a → c → b\s+2 \+ \(−1\) = 1\s+no-case reduction: a new edge/,
    );
    expect([await weights('.new'), await panel.locator('.drawing .dominated').allTextContents()]).toEqual([
      ['2 1'],
      ['2'],
    ]);
    await press('Back');
    expect(await weights('.out')).toEqual(['0', '−1']);

    await openFile(page, 'wait.yaml', WAIT);
    await press('To the end');
    await shows(panel.locator('.caption'), /✓ Controllable[^]*1 wait/);
    await shows(panel.locator('.rules'), 'help waits for "job.end", but no longer than 15 after "job.start"');

    await openFile(page, 'foresight.yaml', FORESIGHT);
    await press('Forward');
    await press('Forward');
    await shows(panel.locator('.joins'), /10 \+ \(BAKE: −15\) = BAKE: −5\s+upper-case reduction/);
    await shows(
      panel.locator('.joins'),
      /\(bake: 0\) \+ \(−5\) = −5\s+lower-case composition, lower-label removal/,
    );
  });

  test("the cycle on show is the verdict's conflict, even where the whole plan meets another first", async () => {
    const page = await open(TWO_CONFLICTS, { tab: 'algorithm', step: '99' });
    const panel = page.locator('#algorithm');
    expect(await page.locator('.conflict-line').allInnerTexts()).toEqual([
      expect.stringContaining('first'),
      expect.stringContaining('both'),
    ]);
    expect(await rowsOf(panel.locator('.unwound'))).toEqual([
      ['2', 'minus the min of first', '−2'],
      ['3', 'plus the max of both', '1'],
      ['', 'Sum, which must not be negative', '−1'],
    ]);
    await panel.getByLabel('Whole plan').check();
    await settled(page);
    await button(panel, 'To the end').click();
    await shows(panel.locator('.caption'), /"tight"[^]*The verdict's conflict is another/);
  });
}
