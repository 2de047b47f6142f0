import { expect, test } from 'vitest';
import * as library from '../../src/index.js';
import * as forNode from '../../src/node/index.js';
import { linkPackage, scratch, shell } from '../support/cli.js';

const PROGRAM = `
import { createRequire } from 'node:module';
import * as library from 'stnu-rehearse';
import * as forNode from 'stnu-rehearse/node';

const require = createRequire(import.meta.url);
const filesOnImport = Object.keys(require.cache).length;
const plan = library.parsePlan('constraints: [{ from: a, to: b, min: 1, max: 2, contingent: true }]');
const { Observable } = require('rxjs');
console.log(JSON.stringify({
  filesOnImport,
  exports: [Object.keys(library), Object.keys(forNode)],
  controllable: library.check(plan).controllable,
  sharesRxjs: [library.observeRun(plan), library.dispatch(plan, [])].map((each) => each instanceof Observable),
  sharesErrors: await forNode.loadPlan('missing.yaml').catch((error) => error instanceof library.InputError),
}));
`;

test("in Node the library loads little until it is called, stays synchronous, and shares the user's RxJS", () => {
  const cwd = scratch({ 'program.mjs': PROGRAM });
  linkPackage(cwd);
  const { stdout, stderr } = shell('node program.mjs', { cwd });
  expect(stderr).toBe('');
  const { filesOnImport, ...rest } = JSON.parse(stdout);
  expect(filesOnImport).toBeLessThan(5);
  expect(rest).toEqual({
    exports: [Object.keys(library).sort(), Object.keys(forNode).sort()],
    controllable: true,
    sharesRxjs: [true, true],
    sharesErrors: true,
  });
});
