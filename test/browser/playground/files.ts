import { expect, test } from 'vitest';
import { formatPlan } from '../../../src/formats/format-plan.js';
import { parsePlan } from '../../../src/index.js';
import { activity, link, microsoft, primavera, project, task } from '../../formats/project/files.js';
import { workbook } from '../../formats/table/xlsx/workbooks.js';
import { FORESIGHT, WAIT } from '../plans.js';
import { button, choose, dropFile, open, openFile, shows, tab, textOf } from '../support.js';

const tasks = (first) => [
  ['ID', 'Task', 'Duration', 'Predecessors'],
  [1, first, 2, ''],
  [2, 'Pour', 4, 1],
];

export function files() {
  test('every format opens and converts, and a file that cannot be read leaves the text alone', async () => {
    const page = await open(WAIT);
    for (const format of ['json', 'csv', 'graphml', 'plain', 'heatlab', 'dc-checking']) {
      await openFile(page, `plan.${format}`, formatPlan(parsePlan(FORESIGHT), format).text);
      expect(await page.locator('#headline').innerText(), format).toMatch('Not controllable');
    }
    await dropFile(page, 'sheet.csv', Buffer.from('\ufefffrom;to;min;max\r\nСтарт;b;1,5;2\r\n', 'utf16le'));
    await shows(page.locator('#network'), 'Старт');
    await button(page, 'Convert to YAML').click();
    await shows(page.locator('#file'), 'sheet.yaml');
    const converted = await textOf(page);
    expect(converted).toContain('min: 1.5');

    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button(page, 'Open…').click()]);
    await chooser.setFiles({
      name: 'a.xlsx',
      mimeType: 'application/zip',
      buffer: Buffer.from('PK\x03\x04'),
    });
    await shows(page.locator('#notice'), '✗ a.xlsx: ');
    expect(await textOf(page)).toBe(converted);
    await button(page, 'Undo').click();
    await shows(page.locator('#file'), 'sheet.csv');
  });

  test('a dropped workbook, task list or project file asks for what it lacks', async () => {
    const page = await open(WAIT);
    const headline = page.locator('#headline');
    const tasksOn = page.getByRole('table', { name: 'Tasks' });
    await dropFile(page, 'site.xlsx', workbook({ North: tasks('Dig'), South: tasks('Blast') }));
    await button(page.locator('#notice'), 'South').click();
    await shows(tasksOn, 'Blast');
    await shows(await tab(page, 'Network'), 'Blast.start');
    await shows(page.locator('#details'), 'Sheet "South"; read as a task list');
    await page.getByRole('button', { name: /^Let each vary/ }).click();
    await shows(headline, '2 uncertain durations');
    await page.getByText('How the file is read').click();
    await page.locator('#reading').getByLabel('Deadline').fill('8');
    await page.keyboard.press('Enter');
    await shows(headline, 'Not controllable');
    await button(page, 'Repair').click();
    await shows(headline, '✓ Controllable');
    expect(await page.locator('#file').innerText()).toBe('site.yaml');

    await dropFile(page, 'bare.csv', 'A,3,\nB,4,A\nC,2,A\nD,5,B\n');
    await shows(page.getByRole('alert'), /^Line 1: the table has no header row[^-]*$/);
    await button(page, 'Read them as suggested').click();
    await shows(page.locator('.figures'), /Planned finish\s+12\b/);
    await button(page, 'File').click();
    await page.locator('.other-part').getByLabel('Predecessors').selectOption('none');
    await shows(page.locator('.figures'), /Planned finish\s+5\b/);
    await shows(page.locator('.messages'), 'no dependencies');

    const PROJECT = [project(), project({ proj_id: 2, proj_short_name: 'P2' })];
    await dropFile(
      page,
      'two.xer',
      primavera([activity(1, 2), activity(7, 3, { proj_id: 2 })], [], { PROJECT }),
    );
    await button(page, 'P2').click();
    await shows(tasksOn, 't7');

    await dropFile(page, 'plan.xml', microsoft([task(1, 2), task(2, 1, { PredecessorLink: link(1) })]));
    await shows(tasksOn, 't2');
    await shows((await tab(page, 'Run')).locator('.clock'), '2026-03-04 17:00');
  });

  test('latency, progress and resources are honoured in every view', async () => {
    const page = await open(`latency: 6\n${WAIT.replace('min: -3, max: 5', 'min: -3, max: 2')}`, {
      tab: 'algorithm',
    });
    await button(page, 'To the end').click();
    await shows(page.locator('#algorithm'), /Not controllable[^]*With "latency"/);
    await openFile(page, 'late.yaml', `latency: 2\n${WAIT}`);
    await shows(await tab(page, 'Network'), '[10, 20], reported 2 late');
    const run = await tab(page, 'Run');
    await run.getByLabel('Nature').selectOption('min');
    await shows(run.locator('.log'), /12\s+executed\s+help[^]*reported at 12/);

    await openFile(
      page,
      'begun.yaml',
      `${WAIT}progress: { now: 16, happened: { go: 0, job.start: 0, help: 15 } }`,
    );
    await run.getByLabel('Nature').selectOption('max');
    await button(run, 'Restart').click();
    await shows(run.locator('.time'), '16 s');
    await shows(await tab(page, 'Network'), /help\s+at 15/);
    await shows(await tab(page, 'Algorithm'), 'With "progress"');

    await choose(page, 'tower-crane.yaml');
    await shows(page.locator('#details'), /\d orderings added for its resources/);
    await shows(await tab(page, 'Bounds'), 'share resources');
    await shows(await tab(page, 'Run'), 'The run succeeded');
    const lifts = ['a', 'b'].map((name) => `{ name: ${name}, duration: 2, uses: crane, fixed: true }`);
    await openFile(page, 'short.yaml', `deadline: 3\nresources: { crane: 1 }\nactivities: [${lifts}]`);
    await shows(run, 'The plan has no schedule');
    await shows(await tab(page, 'Bounds'), 'Margins need a schedule');
    await shows(await tab(page, 'Algorithm'), 'This leaves out "resources"');
    await button(page, 'Repair').click();
    await shows(page.locator('#changed'), 'raise the max of "deadline" from 3 to 4');
    await shows(page.locator('#headline'), '✓ Controllable');
  });
}
