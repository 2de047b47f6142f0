import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { deflateSync } from 'node:zlib';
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
async function play(args = [], { main = command, input = '', cwd = root } = {}) {
  const env = { ...process.env, NO_COLOR: '1' };
  const child = spawn(process.execPath, [main, 'play', '--port', '0', ...args], { cwd, env });
  child.stdin.end(input);
  const [output] = await Promise.race([once(child.stdout, 'data'), once(child.stderr, 'data')]);
  expect(String(output)).toMatch(/http:/);
  return { address: /http:\S+/.exec(output)[0], stop: () => void child.kill() };
}

/** Starts `rehearse play` for one test, and returns its address. */
export async function started(args, options) {
  const { address, stop } = await play(args, options);
  onTestFinished(stop);
  return address;
}

let server;

/** Serves the playground for a whole suite. */
export function servePlayground() {
  beforeAll(async () => void (server = await play()));
  afterAll(() => server.stop());
}

/** Opens the playground by a link to a plan's text and a place in the page, or with neither as a newcomer. */
export async function open(text, place = {}, options = {}) {
  const plan =
    text && deflateSync(JSON.stringify({ version: 1, file: 'plan.yaml', text })).toString('base64url');
  const page = await visit(
    `${server.address}#${new URLSearchParams({ ...(plan && { plan }), ...place })}`,
    options,
  );
  await settled(page);
  return page;
}

/** A page in a fresh profile. The test fails on any console error, dialog, or request to somewhere else. */
export async function visit(address, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1366, height: 768 }, ...options });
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
  await page.waitForFunction(
    () =>
      document.querySelectorAll(':is(#verdict, [role="tabpanel"]:not([hidden]))[aria-busy="false"]')
        .length === 2,
  );
}

export async function openFile(page, name, content) {
  await page
    .locator('#picker')
    .setInputFiles({ name, mimeType: 'application/octet-stream', buffer: Buffer.from(content) });
  await shows(page.locator('#file'), name);
  await settled(page);
}

export async function dropFile(page, name, content) {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    [name, [...Buffer.from(content)]],
  );
  await page.locator('.cm-content').dispatchEvent('drop', { dataTransfer });
}

export async function choose(page, scenario) {
  await page.getByLabel('Scenario').selectOption(scenario);
  await settled(page);
}

export const textOf = async (page) => (await page.locator('.cm-line').allTextContents()).join('\n');

export async function append(page, text) {
  await page.locator('.cm-content').press('Control+End');
  await page.keyboard.insertText(text);
}

export const slider = (within, name) => within.getByRole('slider', { name, exact: true });

/** Takes hold of a slider's thumb with the mouse. The result moves it to a value, and does not let go. */
export async function grab(thumb) {
  const { mouse } = thumb.page();
  const { x, y, width, height } = await thumb.boundingBox();
  const [min, max, now, size] = await thumb.evaluate((input) =>
    [input.min, input.max, input.value, getComputedStyle(input).getPropertyValue('--thumb')].map(parseFloat),
  );
  const moveTo = (value) =>
    mouse.move(x + size / 2 + ((width - size) * (value - min)) / (max - min), y + height / 2);
  await moveTo(now);
  await mouse.down();
  return moveTo;
}

export async function drag(thumb, value) {
  await (
    await grab(thumb)
  )(value);
  await thumb.page().mouse.up();
  await settled(thumb.page());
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
