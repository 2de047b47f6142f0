import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { formatPlan } from '../../src/formats/format-plan.js';
import { check, parsePlan } from '../../src/index.js';
import { root } from '../support/cli.js';
import { FORESIGHT, WAIT } from './plans.js';
import {
  button,
  describeBrowser,
  eventually,
  openFile,
  servedPlayground,
  settled,
  shows,
  visit,
} from './support.js';

const textOf = async (page) => (await page.locator('.cm-line').allTextContents()).join('\n');
const headline = (page) => page.locator('#headline');

async function append(page, text) {
  await page.locator('.cm-content').press('Control+End');
  await page.keyboard.type(text);
}

describeBrowser('writing a plan in the playground', () => {
  const open = servedPlayground();

  describe('the editor', () => {
    test('has every scenario in its menu', async () => {
      const page = await open();
      for (const file of readdirSync(`${root}/scenarios`).filter((name) => name.endsWith('.yaml'))) {
        await page.getByLabel('Scenario').selectOption(file);
        await settled(page);
        const { controllable } = check(parsePlan(readFileSync(`${root}/scenarios/${file}`)));
        expect(await headline(page).innerText()).toMatch(controllable ? 'Controllable' : 'Not controllable');
        expect(await page.locator('#file').innerText()).toBe(file);
      }
    });

    test('checks in a worker while the user types, and puts an error under its line', async () => {
      const page = await open(WAIT);
      await append(page, '  - { from: go, to: hlep, max: 12 }');
      await shows(page.locator('.error-line + .line-message'), /unknown event "hlep".*"help"/);
      expect(await page.locator('.error-line').innerText()).toContain('to: hlep');
      await shows(headline(page), 'No verdict');
      expect(await page.locator('#network').getAttribute('inert')).toBe('');

      for (let count = 0; count < 'lep, max: 12 }'.length; count++) await page.keyboard.press('Backspace');
      await page.keyboard.type('elp, max: 12 }');
      await shows(headline(page), 'Not controllable');
      expect(await page.locator('.line-message').count()).toBe(0);
      expect(page.workers().length).toBeGreaterThan(0);
    });

    test('opens every format by picker or drop, converts it, and refuses what is not text', async () => {
      const page = await open();
      for (const format of ['json', 'csv', 'graphml', 'plain', 'heatlab', 'dc-checking']) {
        await openFile(page, `plan.${format}`, formatPlan(parsePlan(FORESIGHT), format).text);
        expect(await headline(page).innerText(), format).toMatch('Not controllable');
      }

      const bytes = [...Buffer.from('\ufefffrom;to;min;max\r\nСтарт;b;1,5;2\r\n', 'utf16le')];
      const dataTransfer = await page.evaluateHandle((bytes) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(bytes)], 'sheet.csv'));
        return transfer;
      }, bytes);
      await page.locator('.cm-content').dispatchEvent('drop', { dataTransfer });
      await shows(page.locator('#network'), 'Старт');
      await button(page, 'Convert to YAML').click();
      await shows(page.locator('#file'), 'sheet.yaml');
      const converted = await textOf(page);
      expect(converted).toContain('min: 1.5');

      await page
        .locator('#picker')
        .setInputFiles({ name: 'a.xlsx', mimeType: 'a/b', buffer: Buffer.from('PK\x03\x04') });
      await shows(page.locator('#notice'), 'a.xlsx: it is a workbook');
      expect(await textOf(page)).toBe(converted);
      await button(page, 'Undo').click();
      await shows(page.locator('#file'), 'sheet.csv');
    });

    test('keeps the text over a reload, in a download and in a link', async () => {
      const page = await open(WAIT, { permissions: ['clipboard-read', 'clipboard-write'] });
      await append(page, '# größer 🚀');
      const text = `${WAIT}# größer 🚀`;
      await page.reload();
      await eventually(() => textOf(page)).toBe(text);

      const downloading = page.waitForEvent('download');
      await button(page, 'Download').click();
      const download = await downloading;
      expect([download.suggestedFilename(), readFileSync(await download.path(), 'utf8')]).toEqual([
        'plan.yaml',
        text,
      ]);

      await button(page, 'Share').click();
      await shows(page.locator('#notice'), 'Link copied');
      const link = await page.evaluate(() => navigator.clipboard.readText());
      const other = await visit(link);
      await eventually(() => textOf(other)).toBe(text);
      await other.goto(link.slice(0, -20));
      await shows(other.locator('#notice'), 'cut short');

      await page.getByLabel('Scenario').selectOption('kitchen.yaml');
      await page.getByLabel('Scenario').selectOption('Your last edit');
      await eventually(() => textOf(page)).toBe(text);
    });
  });

  describe('the network', () => {
    test('tells links from requirements, and marks a conflict in the drawing and the text', async () => {
      const page = await open(FORESIGHT);
      const drawing = page.locator('#network .drawing');
      const dashes = (kind) =>
        drawing
          .locator(`.${kind} .line`)
          .first()
          .evaluate((line) => getComputedStyle(line).strokeDasharray);
      expect(await dashes('requirement')).toBe('none');
      expect(await dashes('link')).not.toBe('none');
      expect(await drawing.locator('.conflict .label').allTextContents()).toEqual([
        '✗ [20, 35]',
        '✗ warn [5, 10]',
      ]);
      expect(await page.locator('.conflict-line').allInnerTexts()).toEqual([
        expect.stringContaining('name: bake'),
        expect.stringContaining('name: warn'),
      ]);
      await shows(page.locator('#details'), '"call" has to happen before "bake.end"');

      await button(page, 'Go to line 7').click();
      await page.keyboard.type('#');
      await shows(headline(page), '✓ Controllable');
    });

    test('repairs with one click, or applies one fix, and undoes either', async () => {
      const page = await open(FORESIGHT);
      await button(page, 'Repair').click();
      await shows(headline(page), '✓ Controllable');
      await shows(page.locator('#changed'), 'Repaired at a cost of 5');
      expect(await textOf(page)).toBe(FORESIGHT.replace('min: 5', 'min: 0'));
      await button(page, 'Undo this').click();
      await shows(headline(page), 'Not controllable');
      expect(await textOf(page)).toBe(FORESIGHT);

      await button(page, 'Apply: raise the max of "warn" from 10 to 20').click();
      await shows(headline(page), '✓ Controllable');
      expect(await textOf(page)).toBe(FORESIGHT.replace('max: 10', 'max: 20'));
      await button(page, 'Undo').click();
      expect(await textOf(page)).toBe(FORESIGHT);

      await openFile(
        page,
        'stuck.yaml',
        'constraints: [{ name: odd, from: a, to: b, min: 2, max: 1, fixed: true }]',
      );
      await button(page, 'Repair').click();
      await shows(page.locator('#changed'), /No repair exists[^]*odd/);
    });
  });
});
