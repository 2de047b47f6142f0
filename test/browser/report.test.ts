import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import axe from 'axe-core';
import { expect, test } from 'vitest';
import { rehearse, root, scratch } from '../support/cli.js';
import { FORESIGHT, HOSTILE, hostilePlan, WAIT } from './plans.js';
import { describeBrowser, overflowsSideways, rowsOf, showsAsText, visit } from './support.js';

async function report(files, args, options) {
  const cwd = scratch(files);
  const results = rehearse([...args, '--json', '--report', join(cwd, 'out.html')], { cwd }).json();
  return { cwd, results, page: await visit(pathToFileURL(join(cwd, 'out.html')).href, options) };
}

const scenario = (name) => readFileSync(join(root, `scenarios/${name}.yaml`), 'utf8');
const HOUSE = scenario('house-extension');
const FORECAST = ['forecast', 'plan.yaml', '--runs', '500'];

/** The text that reaches outside its chart or its table, or is too small to read. It runs in the page. */
function cutOff() {
  const outside = [...document.querySelectorAll('svg text, td')].filter((element) => {
    const own = element.getBoundingClientRect();
    const around = element.closest('svg, .table').getBoundingClientRect();
    return own.width > 0 && (own.left < around.left - 1 || own.right > around.right + 1 || own.height < 10);
  });
  return outside.map((element) => element.textContent);
}

async function expectLegible(page) {
  expect(await page.evaluate(cutOff)).toEqual([]);
  expect(await overflowsSideways(page)).toBe(false);
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => globalThis.axe.run({ resultTypes: ['violations'] }));
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
}

describeBrowser('the HTML report', () => {
  test('shows a simulation with no script, and its commands work', async () => {
    const args = ['simulate', 'plan.yaml', '--policy', 'fixed', '--seed', '3', '--runs', '500'];
    const { cwd, results, page } = await report({ 'plan.yaml': WAIT }, args, { javaScriptEnabled: false });
    const [{ successes, failures, histogram }] = results;
    const text = await page.locator('main').innerText();
    expect(text).toContain('Yes, as long as every duration stays within its range');
    expect(text).toContain(`${successes} of 500 runs`);
    expect(text).toContain(`An example: run ${failures[0].exampleRun}`);
    expect(await page.locator('footer code').innerText()).toBe(
      `rehearse ${args.join(' ')} --json --report out.html`,
    );
    for (const name of ['When it finishes', 'When each activity happens', 'A failed run']) {
      expect((await page.getByRole('img', { name }).first().boundingBox()).width).toBeGreaterThan(600);
    }
    const barsOf = (kind) =>
      page.getByRole('img', { name: 'When it finishes' }).locator(`rect.${kind}`).count();
    expect(await barsOf('bin')).toBe(histogram.filter(({ count }) => count > 0).length);
    expect(await barsOf('bad')).toBe(histogram.filter(({ failures }) => failures > 0).length);

    const [[broken, count, cause, command]] = await rowsOf(page.locator('.appendix table:has(code)'));
    expect([count, broken, cause]).toEqual([String(failures[0].count), 'close', 'the policy made a mistake']);
    const [replayed] = rehearse([...command.split(' ').slice(1), '--json'], { cwd }).json();
    expect(replayed.failure.constraints).toEqual(['close']);
  });

  test('compares policies over several plans, with the conflict of one that is refused, in a narrow window', async () => {
    const { page } = await report(
      { 'a.yaml': WAIT, 'b.yaml': FORESIGHT },
      ['compare', 'a.yaml', 'b.yaml', '--policy', 'earliest', '--policy', 'greedy', '--runs', '200'],
      { viewport: { width: 360, height: 700 }, colorScheme: 'dark' },
    );
    const [first, second] = await page.locator('article').all();
    const table = await rowsOf(first.locator('table').first());
    expect(table.map((row) => row.slice(0, 2))).toEqual([
      ['earliest', '100%'],
      ['greedy', '0%'],
    ]);
    expect(await second.innerText()).toMatch(/not simulated[^]*raise the max of "warn"[^]*Not controllable/);
    expect(await overflowsSideways(page)).toBe(false);
  });

  test('opens a forecast with its dates, draws them, passes axe and prints on A4', async () => {
    const files = {
      'plan.yaml': HOUSE,
      'risks.csv': readFileSync(join(root, 'scenarios/house-risks.csv'), 'utf8'),
    };
    const args = [...FORECAST, '--risks', 'risks.csv'];
    const { page, results } = await report(files, args, { bypassCSP: true });
    const [{ makespanDates, deadline, activities }] = results;
    const day = (date) => new Date(`${date}Z`).toUTCString().slice(5, 16).replace(/^0/, '');
    const said = (await page.locator('.conclusion').innerText()).split(/(?<=\.) /);
    expect(said).toEqual([
      'The planned finish is 24 Apr 2026.',
      expect.stringContaining(`an 80% chance by ${day(makespanDates.p80)}`),
      expect.stringContaining(`8 May 2026, is met in ${(100 * deadline.rate).toFixed(0)}%`),
      expect.stringContaining('depends most on “order windows”'),
    ]);

    const curve = page.getByRole('img', { name: 'When it finishes' });
    const levels = await curve
      .locator('text:text-matches("^(0|100)%$")')
      .evaluateAll((all) => all.map((text) => text.getAttribute('y') - 4));
    const heights = await curve
      .locator('circle')
      .evaluateAll((all) => all.map((dot) => dot.getAttribute('cy')));
    expect(heights.map((y) => Math.round((100 * (y - levels[0])) / (levels[1] - levels[0])))).toEqual([
      50, 80, 95,
    ]);
    expect(await curve.textContent()).toContain(`P95: ${day(makespanDates.p95).slice(0, -5)}`);
    const walls = activities.find(({ name }) => name === 'walls');
    const rowOf = (name) =>
      page.getByRole('img', { name }).locator('g', { hasText: 'walls' }).locator('text').allTextContents();
    expect(await rowOf('What drives the finish')).toEqual(['walls', walls.sensitivity.toFixed(2)]);
    expect(await rowOf('how often it is critical')).toEqual([
      'walls',
      `${(100 * walls.criticality).toFixed(0)}%`,
    ]);

    await expectLegible(page);
    const pdf = (await page.pdf({ preferCSSPageSize: true })).toString('latin1');
    expect(pdf).toMatch(/MediaBox \[0 0 59[45]\.\d* 84[12]\.\d*\]/);
    expect(pdf.match(/\/Type \/Page\b/g).length).toBeLessThanOrEqual(3);
  });

  test('cuts off no text of a comparison, and passes axe when narrow and dark', async () => {
    const files = { 'wait.yaml': WAIT, 'crane.yaml': scenario('tower-crane') };
    const args = ['compare', ...Object.keys(files), '--runs', '200', '--policy', 'earliest,fixed'];
    const { page } = await report(files, args, { bypassCSP: true });
    for (const name of ['Success across 2 plans', 'The policies side by side', 'Resource use'])
      expect(await page.getByRole('img', { name }).count(), name).toBeGreaterThan(0);
    expect(await page.evaluate(cutOff)).toEqual([]);
    await page.setViewportSize({ width: 390, height: 800 });
    await page.emulateMedia({ colorScheme: 'dark' });
    await expectLegible(page);
    expect(await page.locator('td.figure, .plot text').allTextContents()).not.toContainEqual(
      expect.stringMatching(/(^|[ (])-\d/),
    );
  });

  test('--figures writes each chart as a file that stands alone', async () => {
    const cwd = scratch({
      'plan.yaml': HOUSE.replaceAll(
        'walls',
        '"<w> & a very long name for the walls, which goes on and on and on"',
      ),
    });
    rehearse([...FORECAST, '--figures', 'out/figures'], { cwd });
    const folder = join(cwd, 'out/figures');
    const names = readdirSync(folder);
    expect(names).toEqual(['finish.svg', 'gantt.svg', 'tornado.svg']);
    for (const name of names) {
      expect(readFileSync(join(folder, name), 'utf8')).not.toMatch(/var\(|href|light-dark/);
      const page = await visit(pathToFileURL(join(folder, name)).href);
      expect(await page.locator('parsererror').count()).toBe(0);
      expect(await page.locator('.heading + text').textContent()).toBe('House extension');
      expect(await page.evaluate(cutOff)).toEqual([]);
    }
    expect(rehearse([...FORECAST, '--figures', 'plan.yaml'], { cwd })).toMatchObject({
      status: 2,
      stdout: '',
    });
  });

  test('shows names that are markup as text', async () => {
    const { page } = await report({ 'a.json': hostilePlan(5), '<b>.json': hostilePlan(1) }, [
      ...['compare', 'a.json', '<b>.json', '--force', '--runs', '200', '--seed', HOSTILE],
    ]);
    await showsAsText(page.locator('html'));
    expect(await page.locator('b').count()).toBe(0);
    expect(await page.locator('h2').allInnerTexts()).toEqual([
      'All the plans',
      `</title>${HOSTILE}`,
      `</title>${HOSTILE}`,
    ]);
  });
});
