import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { serve, siteOf } from '../../../src/node/serve.js';
import { root, scratch, shell } from '../../support/cli.js';
import { FORESIGHT, WAIT } from '../plans.js';
import { button, dropFile, load, saved, shows, started } from '../support.js';

export function hosting() {
  test('opens the given plan, keeps edits over a reload, and follows the file when it changes', async () => {
    const cwd = scratch({ 'mine.yaml': WAIT });
    const page = await load(await started(['mine.yaml'], { cwd }));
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

  test('the packed package writes a site that works, repair and report included, under a path of a static host', async () => {
    const cwd = scratch({ 'mine.yaml': FORESIGHT, 'index.html': 'mine' });
    const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
    writeFileSync(join(cwd, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
    for (const name of ['dist/cli', 'dist/web'])
      cpSync(join(root, name), join(cwd, name), { recursive: true });
    const unpack = 'tar xf "$(npm pack --silent)" && rm -r dist';
    const write = 'node package/dist/cli/main.js play mine.yaml --site';
    expect(shell(`${unpack} && ${write} www/course/stnu`, { cwd })).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('every visitor can read it'),
    });
    expect(shell(`${write} .`, { cwd }).stderr).toContain('an index.html that is not the playground');
    expect(readFileSync(join(cwd, 'index.html'), 'utf8')).toBe('mine');

    const page = await load(`${await serve(await siteOf(join(cwd, 'www')), [0])}course/stnu/index.html`);
    await button(page, 'Repair').click();
    await shows(page.locator('#headline'), '✓ Controllable');
    await dropFile(page, 'tasks.csv', 'ID,Task,Duration,Predecessors\n1,Dig,2,\n2,Pour,3,1\n');
    expect((await saved(page, 'Save report')).text).toMatch(/planned finish/i);
  });
}
