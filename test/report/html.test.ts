import { expect, test } from 'vitest';
import { parsePlan } from '../../src/formats/parse-plan.js';
import { Markup, markup } from '../../src/report/charts/markup.js';
import { textWidth } from '../../src/report/charts/chart.js';
import { fitLabels } from '../../src/report/charts/labels.js';
import { clientWords, withoutFolders } from '../../src/report/html/client-words.js';
import { timeAxis } from '../../src/report/charts/axes.js';
import { gatherEvidence } from '../../src/report/html/evidence.js';
import { forecastReport, htmlReport } from '../../src/report/html/report.js';
import { comparePrepared } from '../../src/simulate/compare/compare.js';
import { prepare } from '../../src/pipeline/prepare.js';
import { forecast } from '../../src/forecast/forecast.js';
import { run } from '../../src/run/run.js';
import { activity, calendarData, primavera, project, relation } from '../formats/project/files.js';

const TWO_TASKS = `
origin: go
activities:
  - { name: a, min: 0, max: 100, contingent: true }
  - { name: b, min: 10, max: 10, after: [a] }
constraints:
  - { name: due, from: go, to: b.end, max: 110 }`;

const WEEKDAYS = { days: ['mon', 'tue', 'wed', 'thu', 'fri'], hours: ['08:00-16:00'] };

async function rehearsal(text, { policies = ['earliest'], ...options } = {}) {
  const prepared = prepare(parsePlan(text, options), options);
  const result = await comparePrepared(prepared, { runs: 50, policies, ...options });
  return { prepared, result, options, policies, replayCommand: (run) => `replay ${run}` };
}

/** The words of a report, before its appendix and in all. */
function wordsOf({ page }) {
  const [body, all] = [page.split(/<section class="appendix"|<footer/)[0], page].map((part) =>
    part
      .replace(/<(style|svg)[^]*?<\/\1>/g, '')
      .replace(/<\/?strong>/g, '')
      .replace(/(\s*<[^>]*>\s*)+/g, ' ')
      .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)),
  );
  return { body, all };
}

test('markup escapes every value but other markup', () => {
  const { source } = markup`<p title="${`"'`}">${['<b>&', 0, false, null, new Markup('<br>'), '\u202e']}</p>`;
  expect(source).toBe('<p title="&#34;&#39;">&#60;b&#62;&#38;0<br>\\u202e</p>');
});

test('an event of its own has the percentiles of the runs that were counted', async () => {
  const section = await rehearsal(`events: [paid]${TWO_TASKS}\n  - { from: a.end, to: paid, min: 1 }`, {
    runs: 20,
    seed: 'x',
  });
  const [{ milestones }] = await gatherEvidence({ ...section, firstRun: 7 });
  const times = [];
  for (let at = 7; at < 27; at++)
    times.push((await run(section.prepared.plan, { seed: 'x', run: at })).times.paid);
  times.sort((a, b) => a - b);
  expect(milestones).toEqual([{ name: 'paid', time: { p10: times[1], p50: times[9], p90: times[17] } }]);
});

test('resource use adds up what is held, and shows overbooking where resources are ignored', async () => {
  const text = `
resources: { crew: 2 }
activities:
  - { name: a, duration: 4, uses: { crew: 1 } }
  - { name: b, duration: 2, uses: { crew: 2 } }
  - { name: c, duration: 4, uses: { crew: 0.5 }, after: [a] }`;
  const section = await rehearsal(text, { resources: 'ignore' });
  const [{ use }] = await gatherEvidence(section);
  const [{ mean, most }] = use.resources;
  expect(use.until).toBe(8);
  expect([0, 39, 40, 79, 80, 159].map((step) => most[step])).toEqual([3, 3, 1, 1, 0.5, 0.5]);
  expect(mean[50]).toBeCloseTo(1, 9);
  expect((await htmlReport([section], 'command')).page).toContain('crew: capacity 2, overbooked to 3');
  expect((await htmlReport([await rehearsal(text)], 'command')).page).toContain('crew: capacity 2<');
});

test.each([
  [
    { unit: 'd', start: '2026-03-02', calendar: WEEKDAYS },
    [3, 7],
    ['6 Mar', '7 Mar', '8 Mar', '9 Mar', '10 Mar'],
  ],
  [{ unit: 'd', start: '2026-12-20' }, [0, 120], ['Jan 2027', 'Feb 2027', 'Mar 2027', 'Apr 2027']],
  [
    { unit: 'min', start: '08:10' },
    [0, 100],
    ['08:15', '08:30', '08:45', '09:00', '09:15', '09:30', '09:45'],
  ],
  [{ unit: 's' }, [-2, 2], ['−2', '−1', '0', '1', '2']],
])('the time axis of %j is marked at round moments', (keys, [from, to], expected) => {
  const plan = parsePlan(JSON.stringify({ ...keys, events: ['a'] }));
  const { ticks } = timeAxis(from, to, 'Time', plan).ticks(7);
  expect(ticks.map(([, label]) => label)).toEqual(expected);
});

test("with no calendar, a position on a date axis is the plan's own time", () => {
  const { ticks } = timeAxis(0, 60, 'Time', { unit: 'd', start: '2026-12-20' }).ticks(3);
  expect(ticks).toEqual([
    [12, 'Jan 2027'],
    [43, 'Feb 2027'],
  ]);
});

test('a date axis is in real time, so the end of a Friday is two days before the Monday', () => {
  const plan = parsePlan(
    JSON.stringify({ unit: 'd', start: '2026-05-04', calendar: WEEKDAYS, events: ['a'] }),
  );
  const axis = timeAxis(0, 15, 'Time', plan);
  const [monday] = axis.ticks(4).ticks.find(([, label]) => label === '11 May');
  const daysBefore = (time, side) => (monday - axis.positionOf(time, side)) / (24 * 60);
  expect([daysBefore(5, 'finish'), daysBefore(5, 'start'), daysBefore(2.5, 'finish')]).toEqual([2, 0, 4.5]);
  expect(axis.daysOff).toHaveLength(4);
});

test.each([1, 2])('labels that are cut to %i lines fit, and keep what tells them apart', (lines) => {
  const stem = 'Install exterior windows and sliding glass doors, with flashing and sealant, on';
  const labels = [
    `${stem} Floor 2 (EC1470)`,
    `${stem} Floor 3 (EC1500)`,
    `${'a'.repeat(500)}x`,
    `${'a'.repeat(500)}y`,
  ];
  const fitted = fitLabels(labels, 270, lines);
  expect(fitted.flat().filter((line) => textWidth(line) > 270)).toEqual([]);
  expect(fitted.map((each) => each.join(' '))).toEqual(
    [/^Install.*Floor 2/, /^Install.*Floor 3/, /x$/, /y$/].map((pattern) => expect.stringMatching(pattern)),
  );
});

test('a report on many plans has one chart, and a conclusion for each', async () => {
  const sections = Array(40).fill(await rehearsal(TWO_TASKS));
  const { page, figures } = await htmlReport(sections, 'command');
  expect([...figures.keys()]).toEqual(['plans.svg']);
  expect(page.match(/class="conclusion"/g)).toHaveLength(41);
  expect(page).not.toMatch(/NaN|undefined/);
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
  ['one event', 'events: [a]', {}, '</strong> in every run'],
  ['nothing uncertain', 'activities: [{ name: a, min: 2, max: 5 }]', {}, 'Nothing is uncertain'],
  [
    'a lost deadline',
    'deadline: 3\nprogress: { now: 4, happened: { a.start: 0 } }\nactivities: [{ name: a, estimate: [1, 5, 9] }]',
    {},
    'already broken',
  ],
  [
    'dates past the year 9999',
    'unit: d\nstart: 2026-01-01\nactivities: [{ name: a, estimate: [1e7, 2e7, 3e7] }]',
    {},
    'S-curve',
  ],
  ['a lane', 'activities: [{ name: a, duration: 2, lane: crew }]', {}, 'a · crew'],
  ['one run', TWO_TASKS, { runs: 1 }, '1 of 1 run'],
  ['a policy that never acts', 'events: [a, b]', { policies: [() => null, 'earliest'] }, 'could not go on'],
  ['a plan that is refused', 'constraints: [{ from: a, to: b, min: 2, max: 1 }]', {}, 'was not simulated'],
  ['a hopeless plan', 'constraints: [{ from: a, to: a, max: -1 }]', { force: true }, '0% succeeded'],
  ['tiny times', 'activities: [{ name: a, min: 0, max: 0.000000003, contingent: true }]', {}, 'S-curve'],
  ['huge times', 'activities: [{ name: a, min: 1e15, max: 2e15, contingent: true }]', {}, 'S-curve'],
])('a report on %s has no broken figure', async (_, text, options, expected) => {
  const { page, figures } = await htmlReport([await rehearsal(text, options)], 'command');
  expect(page).toContain(expected);
  expect(page + [...figures.values()].map((svg) => svg())).not.toMatch(/NaN|undefined|Infinity|\[object/);
});

const SITE = `
unit: h
start: 2026-03-02
calendar: ${JSON.stringify(WEEKDAYS)}
resources: { crane: 1 }
activities:
  - { name: dig, duration: 80, uses: { crane: 1 } }
  - { name: fence, duration: 8, uses: { crane: 1 } }
  - { name: pour, duration: 40, after: [dig, fence] }
  - { name: done, duration: 0, after: [pour] }`;
const SITE_OPTIONS = {
  file: '/home/ann/site.yaml',
  spread: [0.9, 1, 1.4],
  risks: 'Risk,Chance,Activities,Delay\nlate survey,10%,fence,1h\nrock,50%,dig,10d',
  risksFile: '/home/ann/risks.csv',
  resources: 'ignore',
};

test("a forecast's report gives the answer, warnings, assumptions and ranked risks in a client's words", async () => {
  const plan = parsePlan(SITE, SITE_OPTIONS);
  const result = await forecast(plan, { runs: 200 });
  const { body, all } = wordsOf(forecastReport([{ plan, result, sources: SITE_OPTIONS }], 'command'));
  const inOrder = [
    'The planned finish is 20 Mar 2026.',
    'P80 finish \\d+ \\w+ 2026 \\d+ days later',
    '“crane” \\(needs 2, has 1\\) is overbooked. The figures do not allow for that',
    'Where site.yaml gives a single duration, the work is taken to need 90% to 140% of it',
    'Distribution PERT',
    'Correlations None',
    'The register is risks.csv',
    'Monday to Friday, 8 hours a day',
    'Status date None',
    'no capacity is enforced',
    '200 runs, with the seed 1',
    'When it finishes',
    'done 20 Mar 2026',
    'What drives the finish',
    'rock on “dig” 50% Adds 10 d in working time \\d+ \\w+ 2026 \\d+ days sooner late survey .* no change',
    "The schedule's health",
  ];
  expect(body).toMatch(new RegExp(inOrder.join('.*'), 's'));
  expect(all).toContain('dig 9 d 10 d 14 d PERT');
  expect(all).not.toMatch(/home|--|\d\d:\d\d/);
});

test('a simulation with no deadline leads with the planned finish, and claims no success', async () => {
  const report = await htmlReport([await rehearsal(SITE, SITE_OPTIONS)], 'command');
  const { body, all } = wordsOf(report);
  expect(body).toMatch(
    /site.yaml The planned finish is 20 Mar 2026\. The median .* The plan has no deadline/,
  );
  expect(all).not.toMatch(/succeeded|Runs that succeed|home/);
  expect(report.page).not.toMatch(/class="[^"]*good/);
});

test('a simulation marks the risks that go with failure, and keeps its commands for the appendix', async () => {
  const options = { ...SITE_OPTIONS, deadline: 170, force: true, runs: 100 };
  const report = await htmlReport([await rehearsal(SITE, options)], 'command');
  const { body, all } = wordsOf(report);
  expect(body).toMatch(/rock on “dig” 50% Adds 10 d in working time 100% 0% late survey/);
  expect(report.page).toContain('"Failed with it"><span><strong>100%');
  expect([body, all].map((words) => /replay \d/.test(words))).toEqual([false, true]);
});

test('a change is advised only if the whole plan passes with it', async () => {
  const planOf = (deadline, ...longest) =>
    JSON.stringify({
      deadline,
      activities: longest.map((max, at) => ({ name: `task ${at}`, min: 1, max, contingent: true })),
    });
  const advisedDeadlines = [];
  for (const longest of [[14], [12, 20], [20, 12]]) {
    const { all } = wordsOf(await htmlReport([await rehearsal(planOf(10, ...longest))], 'command'));
    for (const [, name, to] of all.matchAll(/the max of "(.*?)" from \d+ to (\d+)/g)) {
      if (name === 'deadline') advisedDeadlines.push(Number(to));
      const changed = longest.map((max, at) => (name === `task ${at}` ? Number(to) : max));
      expect(
        prepare(parsePlan(planOf(name === 'deadline' ? Number(to) : 10, ...changed))).conflict,
      ).toBeNull();
    }
  }
  expect(advisedDeadlines[0]).toBe(14);
  expect(advisedDeadlines).not.toContain(12);
});

test.each([
  ['/a/p.csv:3: "x; --y" is odd; add --columns id=1', '“x; --y” is odd.'],
  ['/a/p.csv: weekends count, unless you add --calendar mon-fri', 'Weekends count.'],
  ['C:\\b\\r.csv:2: "x" matches no activity', 'r.csv: “x” matches no activity.'],
  ['It ends at 2026-03-02T17:00. Give the rest with --ranges.', 'It ends at 2 Mar 2026, 17:00.'],
  ['/a/p.csv: --sheet does not apply to this kind of file, and changes nothing', ''],
])('for a client, %j becomes %j', (message, expected) => {
  expect(clientWords(message, ['/a/p.csv', 'C:\\b\\r.csv'])).toBe(expected);
});

test.each([
  ['/home/Smith, J/my plans/a.xer', 'a.xer'],
  ['--ranges=C:\\Users\\ann\\r.csv', '--ranges=r.csv'],
  ['earliest,/a/p.ts,sub/q.ts', 'earliest,p.ts,sub/q.ts'],
  ['exec:/usr/bin/python3 /a/p.py', 'exec:python3 p.py'],
  ['2026/04/20', '2026/04/20'],
])('the argument %j is shown as %j', (argument, expected) => {
  expect(withoutFolders(argument)).toBe(expected);
});

test("a user's names stay text throughout a forecast's report", async () => {
  const [a, b, risk, crew, name] = ['a', 'b', 'risk', 'crew', 'name'].map((each) => `<x-${each} y="'">`);
  const text = JSON.stringify({
    name,
    resources: { [crew]: 1 },
    activities: [a, b].map((each) => ({ name: each, estimate: [1, 2, 4], uses: { [crew]: 1 } })),
    correlations: [{ among: [a, b], coefficient: 0.5 }],
    risks: [{ name: risk, chance: 0.5, adds: 1, to: [a] }],
  });
  const plan = parsePlan(text, { resources: 'ignore' });
  const result = await forecast(plan, { runs: 50, seed: '<x-seed>' });
  const report = forecastReport([{ plan, result, sources: { risksFile: '<x-file>' } }], '<x-command>');
  expect(report.page).not.toContain('<x-');
  for (const each of [a, risk, name, '<x-crew', '<x-seed>', '<x-file>'])
    expect(wordsOf(report).body).toContain(each);
});

test('a short schedule in two calendars is not guaranteed, names only charted drivers, and says when hours are working time', async () => {
  const CALENDAR = [
    { clndr_id: 1, clndr_name: 'Standard', clndr_data: calendarData() },
    { clndr_id: 2, clndr_name: 'Every day', clndr_data: calendarData([1, 2, 3, 4, 5, 6, 7]) },
  ];
  const tasks = [activity(1, 4), activity(2, 0.125, { clndr_id: 2 }), activity(3, 0.875)];
  const text = primavera(tasks, [relation(1, 2), relation(2, 3)], { CALENDAR });
  const options = { spread: [1, 1, 1.4], deadline: '2026-12-31', runs: 300 };
  const { body } = wordsOf(await htmlReport([await rehearsal(text, options)], 'command'));
  expect(body).toContain('Can it be guaranteed? That is not known.');
  expect(body).toMatch(/depends most on “t1”( and “t3”)?\./);
  expect(body).toMatch(/P50 finish 9 Mar 2026, \S+ [\d.]+ h later, in working time/);
});

test('a guarantee says so if it ignores the capacities', async () => {
  const text =
    'deadline: 9\nresources: { crane: 1 }\nactivities: [{ name: a, estimate: [1, 2, 3], uses: crane }]';
  const says = async (resources) =>
    wordsOf(await htmlReport([await rehearsal(text, { resources })], 'command')).body.includes(
      'not allow for the capacity',
    );
  expect([await says('ignore'), await says('use')]).toEqual([true, false]);
});

test('resource use shows an overbooking however brief, and none where work only touches', async () => {
  const peakWith = async (lag) => {
    const text = `
resources: { crew: 1 }
activities:
  - { name: a, duration: 333, uses: crew }
  - { name: b, duration: 700, uses: crew, after: [{ activity: a, lag: ${lag} }] }`;
    const [{ use }] = await gatherEvidence(await rehearsal(text, { resources: 'ignore', runs: 2 }));
    return Math.max(...use.resources[0].most);
  };
  expect([await peakWith(-0.1), await peakWith(0)]).toEqual([2, 1]);
});

test('the chart says why a resource that is warned of can stay within its capacity', async () => {
  const text = `
resources: { crew: 1 }
activities:
  - { name: a, estimate: [1, 2, 10], uses: crew }
  - { name: wait, duration: 9.9 }
  - { name: b, duration: 1, uses: crew, after: [wait] }`;
  const [ignored, enforced] = await Promise.all(
    ['ignore', 'use'].map((resources) => rehearsal(text, { resources })),
  );
  const report = await htmlReport([ignored], 'command');
  expect(report.page).toContain('crew: capacity 1<');
  expect(wordsOf(report).body).toMatch(/is overbooked.*may still be overbooked in others/s);
  expect((await htmlReport([enforced], 'command')).page).not.toContain('overbooked');
});

test('the picture of a large run that could not go on ends with a row that never started', async () => {
  const activities = Array.from({ length: 40 }, (_, at) => ({ name: `t${at}`, duration: 1 }));
  const section = await rehearsal(JSON.stringify({ activities }), { policies: [() => null], runs: 2 });
  const [{ examples }] = await gatherEvidence(section);
  expect(examples[0].rows.at(-1)).toMatchObject({ name: 't0', start: NaN });
});

const underWay = (now, calendar?) =>
  JSON.stringify({
    ...{ unit: 'd', start: '2026-03-02', calendar: WEEKDAYS, progress: { now, happened: { 'a.start': 0 } } },
    calendars: calendar && { [calendar]: { ...WEEKDAYS, days: ['mon', 'tue'] } },
    activities: [{ name: 'a', estimate: [20, 30, 40], calendar }],
  });

test.each([
  ['a Saturday that a plan of two calendars keeps', underWay('2026-03-07', 'short'), '7 Mar 2026'],
  ['the middle of a working day', underWay(2.5), '4 Mar 2026'],
  [
    'a Sunday of which the plan keeps only the working time',
    primavera([activity(1, 30)], [], { PROJECT: [project({ last_recalc_date: '2026-03-08 00:00' })] }),
    'Between the end of work on 6 Mar 2026 and its next start, on 9 Mar 2026',
  ],
])('a status date on %s is not moved to another day', async (_, text, expected) => {
  const plan = parsePlan(text);
  const result = await forecast(plan, { runs: 5 });
  expect(wordsOf(forecastReport([{ plan, result }], 'command')).body).toContain(`Status date ${expected}.`);
});
