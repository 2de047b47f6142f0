import { expect, test } from 'vitest';
import { parsePlan } from '../../src/formats/parse-plan.js';
import { Markup, markup } from '../../src/report/charts/markup.js';
import { gatherEvidence } from '../../src/report/html/evidence.js';
import { htmlReport } from '../../src/report/html/report.js';
import { comparePrepared } from '../../src/simulate/compare/compare.js';
import { prepare } from '../../src/execute/prepare.js';
import { run } from '../../src/execute/run.js';

const TWO_TASKS = `
origin: go
activities:
  - { name: a, min: 0, max: 100, contingent: true }
  - { name: b, min: 10, max: 10, after: [a] }
constraints:
  - { name: due, from: go, to: b.end, max: 110 }`;

async function rehearsal(text, { policies = ['earliest'], ...options } = {}) {
  const prepared = prepare(parsePlan(text), options);
  const result = await comparePrepared(prepared, { runs: 50, policies, ...options });
  return { prepared, result, options, policies, replayCommand: (run) => `replay ${run}` };
}

test('markup escapes every value but other markup', () => {
  const { source } = markup`<p title="${`"'`}">${['<b>&', 0, false, null, new Markup('<br>'), '\u202e']}</p>`;
  expect(source).toBe('<p title="&#34;&#39;">&#60;b&#62;&#38;0<br>\\u202e</p>');
});

test('the bands are the percentiles of the same runs that were counted', async () => {
  const section = await rehearsal(TWO_TASKS, { runs: 20, seed: 'x' });
  const [{ bands, runs }] = await gatherEvidence({ ...section, firstRun: 7 });
  const ends = [];
  for (let at = 7; at < 27; at++)
    ends.push((await run(section.prepared.plan, { seed: 'x', run: at })).times['b.end']);
  ends.sort((a, b) => a - b);
  expect(runs).toBe(20);
  expect(bands.find(({ name }) => name === 'b').ends).toEqual([0, 4, 9, 14, 18].map((rank) => ends[rank]));
});

test('the bands come from a bounded number of runs, and the report says how many', async () => {
  const page = await htmlReport([await rehearsal(TWO_TASKS, { runs: 3000 })], 'command');
  expect(page).toContain('3,000 of 3,000 runs');
  expect(page).toContain('over 1,000 of the same runs');
});

test('an example failure is drawn from its own run', async () => {
  const section = await rehearsal(TWO_TASKS, { nature: 'overrun:0.3' });
  const [{ examples }] = await gatherEvidence(section);
  const { exampleRun } = section.result.policies[0].failures[0];
  const { times } = await run(section.prepared.plan, { nature: 'overrun:0.3', run: exampleRun });
  expect(examples[0].run).toBe(exampleRun);
  expect(examples[0].broken).toEqual([{ name: 'due', start: 0, end: times['b.end'], allowed: 110 }]);
});

test.each([
  ['one event', 'events: [a]', {}, '0 in every run'],
  ['one run', TWO_TASKS, { runs: 1 }, '1 of 1 run'],
  ['a policy that never acts', 'events: [a, b]', { policies: [() => null, 'earliest'] }, 'could not go on'],
  ['a plan that is refused', 'constraints: [{ from: a, to: b, min: 2, max: 1 }]', {}, 'was not rehearsed'],
  ['a hopeless plan', 'constraints: [{ from: a, to: a, max: -1 }]', { force: true }, '0% succeeded'],
  ['tiny times', 'activities: [{ name: a, min: 0, max: 0.000000003, contingent: true }]', {}, 'Histogram'],
  ['huge times', 'activities: [{ name: a, min: 1e15, max: 2e15, contingent: true }]', {}, 'Histogram'],
])('a report on %s has no broken figure', async (_, text, options, expected) => {
  const page = await htmlReport([await rehearsal(text, options)], 'command');
  expect(page).toContain(expected);
  expect(page).not.toMatch(/NaN|undefined|Infinity|\[object/);
});
