import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { workbook } from '../../formats/table/xlsx/workbooks.js';
import { rehearse, scratch } from '../../support/cli.js';
import { HOSTILE } from '../plans.js';
import {
  button,
  dropFile,
  eventually,
  load,
  open,
  overflowsSideways,
  saved,
  settled,
  shows,
  showsAsText,
  started,
  violations,
} from '../support.js';

const TASKS = [
  ['ID', 'Task', 'Duration (days)', 'Predecessors'],
  ['C1', 'Dig', 10, ''],
  ['C2', 'Pour', 5, 'C1'],
  ['E1', 'Wire', 8, 'C2'],
  ['E2', 'Paint', 6, 'C2'],
];
const CSV = TASKS.map((row) => `${row.join()}\n`).join('');

const field = (page, label) => page.locator('#project').getByLabel(label, { exact: true });
const part = (page, name) => page.locator(`.parts [value="${name}"]`).click();

async function figures(page) {
  await settled(page);
  return page.locator('.figures strong').allInnerTexts();
}

/** Every date and percentage of a report, in order. */
const figuresIn = (html) =>
  parseHTML(html).document.body.textContent.match(/\d+ [A-Z][a-z]{2} \d{4}|[\d.]+%/g);

/** The day of a finish, as in `2 Apr 2026`. One at midnight belongs to the day before. */
const lastDayOf = (date) =>
  new Date(Date.parse(`${date}Z`) - 1).toUTCString().replace(/^\w+, 0?(\d+ \w+ \d+).*/, '$1');

export function project() {
  test("a planner drops a workbook, edits it, and saves a report whose figures are the command's", async () => {
    const cwd = scratch();
    const book = workbook({ Tasks: TASKS });
    writeFileSync(join(cwd, 'site.xlsx'), book);
    const page = await open(undefined, { tab: 'project' });
    await shows(page.locator('#project'), /^When will your project finish/);
    await dropFile(page, 'site.xlsx', book);
    await shows(page.locator('#project'), /never leaves this browser[^]*No task is uncertain yet/);
    expect(await page.locator('main').innerText()).not.toMatch(/polic|force|--/i);
    await field(page, 'Start').fill('2026-03-02');
    await button(page, 'Work Monday to Friday').click();
    await field(page, 'Deadline').fill('2026-04-10');
    await field(page, 'Spread: pessimistic, in percent').fill('120');
    await settled(page);

    await field(page, 'Pessimistic: Pour').fill('1');
    await shows(page.getByRole('alert'), 'must be in order');
    expect(await figures(page)).toEqual([]);
    expect(await field(page, 'Pessimistic: Pour').getAttribute('aria-invalid')).toBe('true');
    await page.keyboard.type('5');
    await button(page, 'Add a risk to Dig').click();
    await page.keyboard.insertText('Rock');
    await field(page, 'Probability of risk 1').fill('30');
    await field(page, 'Most likely of risk 1').fill('6');

    // The report is asked for before the runs are done, and waits for them.
    const report = await saved(page, 'Save report');
    const ranges = await saved(page, 'Save ranges');
    const risks = await saved(page, 'Save risks');
    expect(ranges.text).toBe('ID or name,Optimistic,Most likely,Pessimistic\nC2,5d,5d,15d\n');
    expect(risks.text).toBe('Risk,Probability,Activities,Min,Most likely,Max\nRock,30%,C1,,6d,\n');
    for (const { name, text } of [ranges, risks]) writeFileSync(join(cwd, name), text);
    const flags = '--start 2026-03-02 --calendar mon-fri --deadline 2026-04-10 --spread 1,1,1.2';
    const command = `forecast site.xlsx ${flags} --ranges ${ranges.name} --risks ${risks.name} --json --report r.html`;
    const { planned, makespanDates, deadline } = JSON.parse(rehearse(command.split(' '), { cwd }).stdout);
    const answer = await figures(page);
    expect(answer.slice(0, 3)).toEqual([planned.date, makespanDates.p50, makespanDates.p80].map(lastDayOf));
    expect(Math.abs(parseFloat(answer[3]) - 100 * deadline.rate)).toBeLessThanOrEqual(0.5);
    expect(figuresIn(report.text)).toEqual(figuresIn(readFileSync(join(cwd, 'r.html'), 'utf8')));
    expect(figuresIn(report.text)).toEqual(expect.arrayContaining(answer.slice(0, 3)));
    expect(await violations(page)).toEqual([]);

    await page.reload();
    expect(await figures(page)).toEqual(answer);
    await button(page, 'Remove risk 1').click();
    await part(page, 'tasks');
    await field(page, 'Pessimistic: Pour').fill('');
    const withoutEdits = await figures(page);
    expect(withoutEdits).toHaveLength(answer.length);
    expect(withoutEdits).not.toEqual(answer);
    for (const { name, text } of [ranges, risks]) {
      await dropFile(page, name, text);
      await shows(page.locator('#notice'), `${name} now gives`);
    }
    expect(await figures(page)).toEqual(answer);
    expect(await violations(page, '#views')).toEqual([]);
  });

  test('`play` opens a task list with its flags and tables, and a register keeps its own columns', async () => {
    const cwd = scratch({
      'tasks.csv': CSV.replace('Paint', `"${HOSTILE.replaceAll('"', '""')}"`),
      'ranges.csv': 'Task;Max;Likely;Min\nC*;150%;100%;90%\nwire;12;8;7,5\n',
      'risks.csv': 'Title,Owner,Likelihood,Tasks,Delay (days)\nRock,Ann,10%,C1,5\n',
    });
    const flags = '--ranges ranges.csv --risks risks.csv --start 2026-03-02 --calendar mon-fri'.split(' ');
    const page = await load(await started(['tasks.csv', ...flags], { cwd }), {
      viewport: { width: 390, height: 768 },
      colorScheme: 'dark',
    });
    expect((await figures(page))[0]).toBe('1 Apr 2026');
    await showsAsText(page.locator('.tasks'));
    expect([await violations(page), await overflowsSideways(page)]).toEqual([[], false]);
    await field(page, 'Pessimistic: Dig').fill('20');
    expect((await saved(page, 'Save ranges')).text).toMatch(
      /\nC\*,90%,100%,150%\nE1,7.5,8,12\nC1,9d,10d,20d\n$/,
    );
    await part(page, 'risks');
    await field(page, 'Delay (days) of risk 1').fill('7');
    expect((await saved(page, 'Save risks')).text).toBe(
      'Title,Owner,Likelihood,Tasks,Delay (days)\nRock,Ann,10%,C1,7\n',
    );
    expect(await overflowsSideways(page)).toBe(false);
  });

  test('of 4,000 tasks only those in sight are drawn, and a first estimate says that it is one', async () => {
    const rows = Array.from(
      { length: 4000 },
      (_, at) => `T${at},Task ${at},2,${at > 39 ? `T${at - 40}` : ''}\n`,
    );
    const text = `${TASKS[0].join()}\n${rows.join('')}`;
    const page = await open(CSV, { file: 'small.csv', tab: 'project' });
    // The first estimate may soon be replaced, so it is caught as it appears.
    await page.evaluate(() => {
      const box = document.querySelector('.answer-box');
      const keep = () =>
        (window.first ??= box.textContent.includes('first estimate') ? box.textContent : undefined);
      new MutationObserver(keep).observe(box, { subtree: true, childList: true, characterData: true });
    });
    await dropFile(page, 'large.csv', text);
    await eventually(() => page.evaluate(() => window.first)).toMatch(/P80≈ 200 d/);
    const table = page.locator('.tasks');
    await table.evaluate((element) => (element.scrollTop = element.scrollHeight));
    await field(page, 'Most likely: Task 3999').focus();
    expect(await table.locator('[role="row"]').count()).toBeLessThan(40);
    await field(page, 'Find a task').fill('task 2718');
    expect(await table.getByRole('rowheader').allInnerTexts()).toEqual(['Task 2718']);
  });
}
