import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { serve, siteOf } from '../../../src/node/serve.js';
import { root, scratch, shell } from '../../support/cli.js';
import { FORESIGHT, WAIT } from '../plans.js';
import { button, settled, shows, started, visit } from '../support.js';

export function hosting() {
  test('opens the given plan, keeps edits over a reload, and follows the file when it changes', async () => {
    const cwd = scratch({ 'mine.yaml': WAIT });
    const page = await visit(await started(['mine.yaml'], { cwd }));
    await shows(page.locator('#file'), 'mine.yaml');
    await page.locator('.cm-content').press('Control+End');
    await page.keyboard.type('# edited');
    await page.reload();
    await shows(page.locator('.cm-content'), '# edited');
    expect(readFileSync(join(cwd, 'mine.yaml'), 'utf8')).toBe(WAIT);

    writeFileSync(join(cwd, 'mine.yaml'), FORESIGHT);
    await page.reload();
    await shows(page.locator('#headline'), 'Not controllable');
    await page
      .getByLabel('Scenario')
      .selectOption(await page.locator('optgroup option').getAttribute('value'));
    await shows(page.locator('.cm-content'), '# edited');
  });

  test('works from the packed package, with no sources or other packages beside it', async () => {
    const cwd = scratch({ 'mine.yaml': FORESIGHT });
    for (const name of ['package.json', 'dist'])
      cpSync(join(root, name), join(cwd, name), { recursive: true });
    expect(
      shell('npm pkg delete scripts && tar xf "$(npm pack --silent)" && rm -r dist', { cwd }).status,
    ).toBe(0);
    const page = await visit(
      await started(['mine.yaml'], { cwd, main: join(cwd, 'package/dist/cli/main.js') }),
    );
    await button(page, 'Repair').click();
    await shows(page.locator('#headline'), '✓ Controllable');
  });

  test('the same build works, repair included, from a folder of a static host', async () => {
    const folder = scratch();
    cpSync(join(root, 'dist/web'), join(folder, 'course/stnu'), { recursive: true });
    const page = await visit(`${await serve(await siteOf(folder), [0])}course/stnu/index.html`);
    await settled(page);
    await page.getByLabel('Scenario').selectOption('kitchen.yaml');
    await button(page, 'Repair').click();
    await shows(page.locator('#changed'), 'Repaired');
  });
}
