import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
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

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

let browser;

/** A suite with a real browser. */
export function describeBrowser(name, suite) {
  describeIf(executablePath !== undefined, 'no Chromium was found on PATH', name, () => {
    beforeAll(async () => {
      browser = await chromium.launch({
        executablePath,
        args: ['--disable-gpu', '--disable-quic', '--disable-smooth-scrolling'],
      });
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
/** The one page that the playground's tests share. A new profile takes several times as long as a new load. */
let shared;

/** Serves the playground for a whole suite. */
export function servePlayground() {
  beforeAll(async () => void (server = await play()));
  afterAll(() => server.stop());
}

/**
 * Opens the playground by a link to a plan's text and a place in the page, or with neither as a newcomer. A link to a
 * plan is followed in the page as it stands, unless `fresh` asks for a new load, which takes a second longer.
 */
export async function open(text, { file = 'plan.yaml', ...place } = {}, { fresh = !text, ...options } = {}) {
  const plan = text && deflateSync(JSON.stringify({ version: 1, file, text })).toString('base64url');
  const hash = String(new URLSearchParams({ ...(plan && { plan }), ...place }));
  if (fresh || shared?.url() !== server.address) await load(`${server.address}#${hash}`, options);
  else {
    await borrow(server.address, options);
    await shared.evaluate(async (hash) => {
      localStorage.clear();
      scrollTo(0, 0);
      // The file's name comes back once the link has been read.
      const name = document.querySelector('#file');
      name.textContent = '';
      location.hash = hash;
      await new Promise((resolve) => new MutationObserver(resolve).observe(name, { childList: true }));
    }, hash);
  }
  await settled(shared);
  return shared;
}

const VIEWPORT = { width: 1366, height: 768 };

async function newProfile(options) {
  const context = await browser.newContext({ viewport: VIEWPORT, ...options });
  context.setDefaultTimeout(30_000);
  return context;
}

/** Makes the test fail on any console error, dialog, or request to somewhere other than the address's folder. */
function watch(context, address, finish) {
  const home = address.startsWith('file:') ? address : new URL('.', address).href;
  const problems = [];
  const listeners = Object.entries({
    console: (message) => ['error', 'warning'].includes(message.type()) && problems.push(message.text()),
    weberror: (error) => problems.push(String(error.error())),
    dialog: (dialog) => problems.push(`a dialog: ${dialog.message()}`),
    request: (request) => request.url().startsWith(home) || problems.push(request.url()),
  });
  for (const [event, listener] of listeners) context.on(event, listener);
  onTestFinished(async () => {
    await finish();
    for (const [event, listener] of listeners) context.off(event, listener);
    expect(problems).toEqual([]);
  });
}

/** A page in a fresh profile. */
export async function visit(address, options = {}) {
  const context = await newProfile(options);
  watch(context, address, () => context.close());
  const page = await context.newPage();
  await page.goto(address);
  return page;
}

/** Readies the shared page for one test. */
async function borrow(address, { viewport = VIEWPORT, colorScheme = 'light' } = {}) {
  if (!shared || shared.isClosed()) {
    shared = await (await newProfile({ permissions: ['clipboard-read', 'clipboard-write'] })).newPage();
    // The last page saves its place as it is left, so storage is emptied only when the next one begins.
    await shared.addInitScript(() => {
      if (!location.search.startsWith('?fresh')) return;
      localStorage.clear();
      sessionStorage.clear();
      history.replaceState(null, '', location.pathname + location.hash);
    });
  }
  const context = shared.context();
  watch(context, address, () =>
    Promise.all(
      context
        .pages()
        .slice(1)
        .map((page) => page.close()),
    ),
  );
  await Promise.all([shared.setViewportSize(viewport), shared.emulateMedia({ colorScheme })]);
}

/** Loads an address in the shared page, with empty storage. */
export async function load(address, options) {
  await borrow(address, options);
  await shared.goto(Object.assign(new URL(address), { search: 'fresh' }).href, { waitUntil: 'commit' });
  return shared;
}

/** Waits until the view in sight, and the verdict if it has one, are those of the text. */
export async function settled(page) {
  const isSettled = () => {
    const { tab } = document.body?.dataset ?? {};
    if (tab === 'project') return /final|refused/.test(document.querySelector('#project').dataset.stage);
    const panes = tab === 'lesson' ? ['lesson'] : [tab, 'verdict'];
    return panes.every((id) => document.getElementById(id)?.ariaBusy === 'false');
  };
  await eventually(() => page.evaluate(isSettled)).toBe(true);
}

export async function openFile(page, name, content) {
  await dropFile(page, name, content);
  await shows(page.locator('#file'), name);
  await settled(page);
}

export async function dropFile(page, name, content) {
  await page.evaluate(
    ([name, base64]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))], name));
      const target = document.querySelector('.cm-content');
      target.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
    },
    [name, Buffer.from(content).toString('base64')],
  );
}

/** Presses a button that saves a file, and gives that file's name and text. */
export async function saved(page, name) {
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
  return { name: download.suggestedFilename(), text: readFileSync(await download.path(), 'utf8') };
}

/** What axe-core finds in the page, or in the part of it that a selector names. */
export async function violations(page, within = 'html') {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(AXE);
  return page.evaluate(async (within) => {
    const { violations } = await window.axe.run(within, { resultTypes: ['violations'], preload: false });
    return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
  }, within);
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

export const eventually = (read) => expect.poll(read, { timeout: 30_000, interval: 25 });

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
