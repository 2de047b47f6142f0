import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { rehearse, scratch } from '../support/cli.js';
import { FORESIGHT, HOSTILE, hostilePlan, WAIT } from './plans.js';
import { describeBrowser, overflowsSideways, rowsOf, showsAsText, visit } from './support.js';

async function report(files, args, options) {
  const cwd = scratch(files);
  const results = rehearse([...args, '--json', '--report', 'out.html'], { cwd }).json();
  return { cwd, results, page: await visit(pathToFileURL(join(cwd, 'out.html')).href, options) };
}

describeBrowser('the HTML report', () => {
  test('shows a simulation with no script, and its commands work', async () => {
    const args = ['simulate', 'plan.yaml', '--policy', 'fixed', '--seed', '3', '--runs', '500'];
    const { cwd, results, page } = await report({ 'plan.yaml': WAIT }, args, { javaScriptEnabled: false });
    const [{ successes, failures, histogram }] = results;
    const text = await page.locator('main').innerText();
    expect(text).toContain('✓ Controllable');
    expect(text).toContain(`${successes} of 500 runs`);
    expect(text).toContain(`An example: run ${failures[0].exampleRun}`);
    expect(await page.locator('footer code').innerText()).toBe(
      `rehearse ${args.join(' ')} --json --report out.html`,
    );
    for (const name of ['Histogram of the makespan', 'percentile bands', 'Least slack', 'a failed run']) {
      expect((await page.getByRole('img', { name }).boundingBox()).width).toBeGreaterThan(300);
    }
    expect(await page.locator('.bin').count()).toBe(histogram.length);

    const [[count, broken, cause, command]] = await rowsOf(page.locator('table').first());
    expect([count, broken, cause]).toEqual([String(failures[0].count), 'close', 'the policy is at fault']);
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
    expect(await second.innerText()).toMatch(/Not controllable[^]*raise the max of "warn"[^]*not rehearsed/);
    expect(await overflowsSideways(page)).toBe(false);
  });

  test('shows names that are markup as text', async () => {
    const { page } = await report({ 'a.json': hostilePlan(5), '<b>.json': hostilePlan(1) }, [
      ...['compare', 'a.json', '<b>.json', '--force', '--runs', '200', '--seed', HOSTILE],
    ]);
    await showsAsText(page.locator('html'));
    expect(await page.locator('b').count()).toBe(0);
    expect(await page.locator('h2').allInnerTexts()).toEqual([`</title>${HOSTILE}`, `</title>${HOSTILE}`]);
  });
});
