import { once } from 'node:events';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { serve, siteOf } from '../../src/node/serve.js';
import { rehearse, root, scratch, shell } from '../support/cli.js';
import { FORESIGHT, WAIT } from './plans.js';
import { button, describeBrowser, play, settled, shows, visit } from './support.js';

async function started(args, options) {
  const { address, stop } = await play(args, options);
  onTestFinished(stop);
  return address;
}

/** Unlike `fetch`, this sends the path as it is written. */
async function ask(address, path, options = {}) {
  const [response] = await once(request(address, { path, ...options }).end(), 'response');
  return { status: response.statusCode, body: await text(response) };
}

test('the server gives its own files and the plan, on loopback, and nothing else', async () => {
  const cwd = scratch({ 'plan.yaml': WAIT, 'private.json': '{}' });
  const address = await started(['plan.yaml'], { cwd });
  expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect((await ask(address, '/?x=1')).body).toContain('<title>Rehearse');
  const given = async () => JSON.parse((await ask(address, '/given-plan.json')).body);
  expect(await given()).toEqual({ version: 1, file: 'plan.yaml', text: WAIT });

  const others = [
    '/private.json',
    '/plan.yaml',
    '/assets',
    '/../cli/main.js',
    '/%2e%2e/cli/main.js',
    '/%',
    '//',
  ];
  for (const path of [...others, `/${cwd}/private.json`, '/assets/../../../package.json']) {
    expect((await ask(address, path)).status, path).toBe(404);
  }
  expect((await ask(address, '/', { method: 'POST' })).status).toBe(405);
  expect((await ask(address, '/given-plan.json', { headers: { host: 'other.invalid' } })).status).toBe(403);

  rmSync(join(cwd, 'plan.yaml'));
  expect((await given()).text).toBe(WAIT);
});

test('a missing plan, a bad port and a port in use are clear errors', async () => {
  const { port } = new URL(await started([]));
  for (const [args, message] of [
    [['absent.yaml'], 'absent.yaml: cannot read it: no such file'],
    [['--port', '70000'], 'a port from 0 to 65535'],
    [['--port', port], `cannot listen on port ${port}: it is in use`],
  ]) {
    expect(rehearse(['play', ...args], { timeout: 20_000 })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  }
});

test('a plan on standard input is served more than once', async () => {
  const address = await started(['-'], { input: WAIT });
  for (let visits = 0; visits < 2; visits++)
    expect(JSON.parse((await ask(address, '/given-plan.json')).body).text).toBe(WAIT);
});

describeBrowser('rehearse play', () => {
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
    await page.getByLabel('Scenario').selectOption('Your last edit');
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
});
