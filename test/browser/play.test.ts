import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { workbook } from '../formats/table/xlsx/workbooks.js';
import { rehearse, scratch } from '../support/cli.js';
import { WAIT } from './plans.js';
import { started } from './support.js';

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
    [['scenarios/rover.yaml', '--progress', 'run.log'], 'put "progress" in the plan'],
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

test('the flags that read a file reach the page, and a workbook arrives as its sheet', async () => {
  const tasks = (name) => [
    ['ID', 'Task', 'Duration', 'Predecessors'],
    [1, name, 2, ''],
    [2, 'Pour', 3, 1],
  ];
  const cwd = scratch();
  writeFileSync(join(cwd, 'site.xlsx'), workbook({ North: tasks('Dig'), South: tasks('Blast') }));
  const address = await started(['site.xlsx', '--sheet', 'South', '--spread', '1,1,2'], { cwd });
  expect(JSON.parse((await ask(address, '/given-plan.json')).body)).toMatchObject({
    file: 'site.xlsx',
    text: expect.stringContaining('Blast'),
    reading: { spread: '1,1,2' },
  });
});
