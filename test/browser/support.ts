import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { command, root } from '../support/cli.js';
import { describeIf } from '../support/corpus.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const executablePath = NAMES.flatMap((name) =>
  process.env.PATH.split(delimiter).map((folder) => join(folder, name)),
).find(existsSync);

let browser;

/** A suite with a real browser. */
export function describeBrowser(name, suite) {
  describeIf(executablePath !== undefined, 'no Chromium was found on PATH', name, () => {
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
      return () => browser.close();
    });
    suite();
  });
}

/** Starts `rehearse play` on a free port. */
export async function play(args = [], { main = command, input = '', cwd = root } = {}) {
  const env = { ...process.env, NO_COLOR: '1' };
  const child = spawn(process.execPath, [main, 'play', '--port', '0', ...args], { cwd, env });
  child.stdin.end(input);
  const [output] = await Promise.race([once(child.stdout, 'data'), once(child.stderr, 'data')]);
  expect(String(output)).toMatch(/http:/);
  return { address: /http:\S+/.exec(output)[0], stop: () => void child.kill() };
}

/** Serves the playground for a whole suite, and returns a function that opens it on a plan's text. */
export function servedPlayground() {
  let server;
  beforeAll(async () => void (server = await play()));
  afterAll(() => server.stop());
  return async (text, options) => {
    const page = await visit(server.address, options);
    await settled(page);
    if (text !== undefined) await openFile(page, 'plan.yaml', text);
    return page;
  };
}

/** A page in a fresh profile. The test fails on any console error, dialog, or request to somewhere else. */
export async function visit(address, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1366, height: 800 }, ...options });
  context.setDefaultTimeout(30_000);
  const home = address.startsWith('file:') ? address : new URL('.', address).href;
  const problems = [];
  context.on(
    'console',
    (message) => ['error', 'warning'].includes(message.type()) && problems.push(message.text()),
  );
  context.on('weberror', (error) => problems.push(String(error.error())));
  context.on('dialog', (dialog) => problems.push(`a dialog: ${dialog.message()}`));
  context.on('request', (request) => request.url().startsWith(home) || problems.push(request.url()));
  onTestFinished(async () => {
    await context.close();
    expect(problems).toEqual([]);
  });
  const page = await context.newPage();
  await page.goto(address);
  return page;
}

/** Waits until the verdict and the view in sight are those of the text. */
export async function settled(page) {
  await page.locator('#verdict[aria-busy="false"]').waitFor();
  await page.locator('[aria-busy="true"]:visible').waitFor({ state: 'detached' });
}

export async function openFile(page, name, content) {
  const chooser = page.waitForEvent('filechooser');
  await button(page, 'Open…').click();
  await (
    await chooser
  ).setFiles({ name, mimeType: 'application/octet-stream', buffer: Buffer.from(content) });
  await shows(page.locator('#file'), name);
  await settled(page);
}

/** Selects a tab and returns its panel. */
export async function tab(page, name) {
  await page.getByRole('tab', { name, exact: true }).click();
  await settled(page);
  return page.getByRole('tabpanel', { name, exact: true });
}

export const button = (within, name) => within.getByRole('button', { name, exact: true });

export const eventually = (read) => expect.poll(read, { timeout: 30_000, interval: 30 });

export const shows = (locator, text) => eventually(() => locator.innerText()).toMatch(text);

/** Each row of the tables within, as its cells' text. */
export const rowsOf = (locator) =>
  locator
    .locator('tbody tr')
    .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.innerText)));

export const overflowsSideways = (page) =>
  page.evaluate(() => document.documentElement.scrollWidth > window.innerWidth);

/** The hostile name is on show, and made no element. */
export async function showsAsText(within) {
  await shows(within, '<img src=x');
  expect(await within.locator('img, script').count()).toBe(0);
}
