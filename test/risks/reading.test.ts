import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { forecast, formatPlan, InputError, parsePlan, simulate } from '../../src/index.js';
import { sheetText } from '../../src/formats/table/xlsx/sheet-text.js';
import { workbook } from '../formats/table/xlsx/workbooks.js';
import { rehearse, root, scratch } from '../support/cli.js';
import { seeded } from '../support/random-plans.js';
import { planOf, scenario } from '../support/scenarios.js';

const PLAN = `unit: d
activities:
  - { name: dig, id: A10, duration: 10 }
  - { name: "pour, then cure", id: A20, estimate: [4, 5, 8], after: [dig] }
  - { name: done, id: A30, duration: 0, after: ["pour, then cure"] }
`;
const POUR = 'pour, then cure';
const read = (risks) => parsePlan(PLAN, { risks, risksFile: 'risks.csv' });
const ROCK = { name: 'rock', chance: 0.1, adds: [20, 30, 40], to: ['dig'] };

describe('a register', () => {
  test.each([
    'Risk,Probability,Activities,Min,Most likely,Max\nrock,10%,dig,20,30,40',
    'ID,Name,Likelihood,Optimistic,Most Likely,Pessimistic,Task ID,Owner\nR1,rock,0.1,20d,30d,40d,a10,Ann',
    'Site risks\n\nRisk ID;Risk Title;Probability (%);Affected activities;Impact (days)\n1;rock;10;A10;20/30/40',
    'name\tchance\tto\tadds\nrock\t0,1\tDIG\t[20, 30, 40]',
    'Risk,Likelihood,Probability,Impact,Cost impact,Tasks,Best case,Likely,Worst case,Status\nrock,High,10%,4,$900,dig,20,30,40,Open\nold,Low,5%,1,$1,gone,1,2,3,Closed',
    ',,,Cost impact,,,Schedule impact (days),,\nRisk,Probability,Activities,Min,ML,Max,Min,ML,Max\nrock,10%,dig,700,800,900,20,30,40',
    'Risk,Probability,Activities,Cost,,,Schedule,,\n,,,Min,ML,Max,Min,ML,Max\nrock,10%,dig,700,800,900,20,30,40',
    'Risk,Probability,Activities,Min (EUR),ML (EUR),Max (EUR),Min days,ML days,Max days\nrock,10%,dig,700,800,900,20,30,40',
    'Risk,Probability before mitigation,Probability after mitigation,Activities,Delay\nrock,10%,5%,dig,20/30/40\nTotal,,,,30',
    'Risk,Type,Probability,Activities,Min,Likely,Max\nrock,Threat,10%,dig,20,30,40\nsoft soil,Opportunity,30%,dig,1,2,3',
  ])('is read from %j', (text) => expect(read(text).risks).toEqual([ROCK]));

  test.each([
    ['Impact', '+20%', 1.2],
    ['Impact', '120%', 1.2],
    ['Impact', 'x1.2', 1.2],
    ['Multiplier', '1.2', 1.2],
    ['Min,Likely,Max', '-10%,0%,+40%', [0.9, 1, 1.4]],
    ['Min %,Likely %,Max %', '90,100,140', [0.9, 1, 1.4]],
    ['Type,Min,Likely,Max', 'multiplies,1,1.1,1.4', [1, 1.1, 1.4]],
  ])('takes %s %s for a factor', (heading, cells, multiplies) =>
    expect(read(`Risk,Chance,Activities,${heading}\nwet,50%,*,${cells}`).risks).toEqual([
      { name: 'wet', chance: 0.5, multiplies, to: ['dig', POUR] },
    ]),
  );

  test.each([
    ['Financial impact,Schedule impact', '5000,14'],
    ['Impact (1-5),Delay', '4,14'],
    ['Task duration,Delay', '10,14'],
    ['Days open,Delay (days)', '100,14'],
    ['Expected delay,Delay', '1.4,14'],
    ['Schedule impact,Delay (days)', '4,14'],
    ['Weeks of delay', '2'],
    ['Delay (wks)', '2'],
    ['Delay (min)', '20160'],
    ['Delay (calendar days)', '14'],
    ['Delay,Unit', '2,weeks'],
  ])('finds 14 days under %s', (headings, cells) =>
    expect(read(`Risk,Probability,Activities,${headings}\nrock,10%,dig,${cells}`).risks[0].adds).toBe(14),
  );

  test.each([
    ['Probability,Delay,Slippage', '10%,1,2', 'could both be the impact on time'],
    ['Probability,Impact (1-5)', '10%,4', 'no column of impacts on time'],
    ['Probability (1-5),Delay', '1,4', 'seems to hold scores'],
    ['Probability,Delay (months)', '10%,3', '"3months"'],
    ['Probability,Min,Likely,Max', '10%,10%,50%,120%', 'write +10% if the work takes that much longer'],
    ['Probability,Delay', '10%,2\nflood,dig,5%,TBD', 'risks.csv:3: the impact of "flood" is "TBD"'],
  ])('does not guess at %s with %j', (headings, cells, reason) =>
    expect(() => read(`Risk,Activities,${headings}\nrock,dig,${cells}`)).toThrow(reason),
  );

  test('warns of an impact that may be a score, and refuses elapsed days for work in a calendar', () => {
    const text = (heading) => `Risk,Probability,Activities,${heading}\nrock,10%,dig,4`;
    expect(read(text('Impact')).warnings.join()).toContain('may hold scores');
    const options = { start: '2026-03-02', calendar: 'mon-fri', risks: text('Delay (calendar days)') };
    expect(() => parsePlan(PLAN, options)).toThrow('is elapsed time');
  });

  test('is found in a workbook behind a risk matrix', () => {
    const bytes = workbook({
      'Risk matrix': [
        ['Likelihood', 'Low', 'High'],
        ['Rare', 1, 2],
      ],
      Register: [
        ['Risk', 'Probability', 'Activities', 'Min', 'Likely', 'Max'],
        ['rock', 0.1, 'dig', 20, 30, 40],
      ],
    });
    expect(read(sheetText(bytes, 'risks.xlsx', 'risk')).risks).toEqual([ROCK]);
  });

  test('keeps apart two risks that have one name and IDs of their own', () => {
    const { risks } = read(
      'ID,Risk,Chance,Activities,Delay\nR1,rain,10%,A10,1\nR2,rain,10%,A20,1\nR2,rain,10%,A30,1',
    );
    expect(risks.map(({ name, to }) => [name, to.length])).toEqual([
      ['rain (R1)', 1],
      ['rain (R2)', 2],
    ]);
  });

  test('lists activities in one cell or in several rows, and takes 25 for a percentage', () => {
    const { risks } = read(
      `Risk,Probability,Activities,Delay\na,25,"${POUR}",1\nb,25,"A10, A30",1\nc,5,"dig; ${POUR}",1\nb,25,A20,1`,
    );
    expect(risks.map(({ to }) => to)).toEqual([[POUR], ['dig', 'done', POUR], ['dig', POUR]]);
    expect(risks.map(({ chance }) => chance)).toEqual([0.25, 0.25, 0.05]);
  });

  test.each([
    ['rock,150%,dig,5', 'the chance of "rock" is 150%, and must be from 0% to 100%'],
    ['rock,3,dig,5', 'seems to hold scores'],
    ['rock,-0.1,dig,5', 'must be from 0 to 1'],
    ['rock,High,dig,5', 'is "High"; give a percentage such as 10%'],
    ['rock,10%,digg,5', '"rock" affects "digg", which matches no activity; did you mean "dig"?'],
    ['rock,10%,,5', '"rock" names no activity'],
    ['rock,10%,dig,-5', 'it adds -5, and that cannot be negative'],
    ['rock,10%,dig,20%', 'write +20% if the work takes that much longer'],
    ['rock,10%,dig,9-5', 'give the least, the most likely and then the most'],
    ['rock,10%,dig,9/5/1', 'give the least, the most likely and then the most'],
    ['rock,10%,dig,pour,5', 'more cells than the header'],
  ])('refuses the row %s', (row, reason) => {
    const attempt = () => read(`Risk,Probability,Activities,Impact\n${row}`);
    expect(attempt).toThrow(reason);
    expect(attempt).toThrow(/^risks\.csv:2: /);
  });

  test.each([
    'Risk,Probability,Activities,Delay\nrock,10%,dig,20-40 days',
    'Risk,Probability,Activities,Delay\nrock,10%,dig,20 to 40',
    'Risk,Probability,Activities,Min,Max\nrock,10%,dig,20d,40d',
    'Risk,Probability,Activities,Min,Most likely,Max\nrock,10%,dig,20,,40',
  ])('takes the middle of a range as its most likely impact, and says so: %j', (register) => {
    const { risks, warnings } = read(register);
    expect(risks).toMatchObject([ROCK]);
    expect(warnings).toEqual([expect.stringMatching(/^risks\.csv:2: .* most likely halfway between/)]);
  });

  test.each([
    'Risk,Probability,Activities,Min,Most likely\nrock,10%,dig,20,30',
    'Risk,Probability,Activities,Min,Most likely,Max\nrock,10%,dig,20,30,',
    'Risk,Probability,Activities,Min,Most likely,Max\nrock,10%,dig,,30,40',
  ])('refuses a range with one end: %j', (register) => {
    expect(() => read(register)).toThrow('needs both the least and the most');
  });

  test('does not drop a column that may hold the most likely impact', () => {
    expect(() => read('Risk,Probability,Activities,Min,Delay,Max\nrock,10%,dig,5,6,40')).toThrow(
      '"Delay" may be the most likely impact',
    );
  });

  test.each(['110-140%', '110/125/140%', '+10-40%'])(
    'applies the last %% of %s to every number',
    (impact) => {
      const { risks } = read(`Risk,Probability,Activities,Impact\nrain,10%,dig,${impact}`);
      expect(risks[0].multiplies).toEqual([1.1, 1.25, 1.4]);
    },
  );

  test('says when the names that it uses were not read from the task list', () => {
    const tasks = 'Ref,Work item,Who,Days,Follows\n1,Survey,Ann,10,\n2,Approval,Ann,10,1\n';
    const risks = 'Risk,Probability,Activities,Delay\nlate,30%,Approval,5';
    expect(() => parsePlan(tasks, { risks })).toThrow('a number for each activity, and no names');
    expect(parsePlan(tasks).notes).toContainEqual(
      expect.stringContaining(`if "Work item" holds the tasks' names, name it as in --columns name=2`),
    );
    const named = parsePlan(tasks, { risks, columns: 'name=2' });
    expect(named.risks).toMatchObject([{ to: ['Approval'] }]);
    expect(named.notes.join()).not.toContain('--columns');
  });

  test('gives a plan or a clear error, however it is damaged', () => {
    const text =
      'Risk,Probability,Activities,Min,Likely,Max\nrock,10%,dig,5d,8d,15d\nwet,0.5,A*; dig,100%,110%,140%\n';
    const edit = fc.tuple(
      fc.nat(text.length),
      fc.nat(6),
      fc.constantFrom('', ',', ';', '"', '\n', '%', '-', '*', 'x', '1e999', '/'),
    );
    fc.assert(
      fc.property(fc.array(edit, { maxLength: 4 }), (edits) => {
        try {
          const { constraints } = read(
            edits.reduce((all, [at, cut, put]) => all.slice(0, at) + put + all.slice(at + cut), text),
          );
          expect(constraints.every(({ min, max }) => min <= max)).toBe(true);
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      }),
      seeded(400),
    );
  });
});

test.each([
  [{}, { chance: 1.5 }, 'risk "rock": its chance is 1.5, and must be from 0 to 1'],
  [{}, { to: ['digg'] }, 'risk "rock": "digg" is not an activity; did you mean "dig"?'],
  [{}, { adds: [-1, 2, 3] }, 'cannot be negative'],
  [{}, { adds: undefined }, 'it has no impact'],
  [{ chance: -1 }, {}, 'activity "dig": its chance is -1'],
  [{ retry: { chance: 2, times: 1 } }, {}, 'the chance that an attempt fails is 2'],
  [{ retry: { chance: 0.1, times: 1.5 } }, {}, 'give a whole number from 0 to 100'],
  [{ retry: 2 }, {}, 'as in { chance: 0.1, times: 2 }'],
  [{ retry: { chance: 0.1, times: 1 }, latency: 'inf' }, {}, 'a failure is never reported'],
  [
    { duration: undefined, min: 1, max: 5 },
    {},
    'the dispatcher chooses its duration, so the risk "rock" cannot change it',
  ],
  [{ failSafe: true }, {}, 'since it is "failSafe"'],
])('a plan with %j and %j is refused', (activity, risk, reason) =>
  expect(() =>
    planOf({ activities: [{ name: 'dig', duration: 10, ...activity }], risks: [{ ...ROCK, ...risk }] }),
  ).toThrow(reason),
);

test('a risk that gives an ID does what one that gives the name does', () => {
  const cure = { name: 'cure', id: 'X1', estimate: [2, 2, 2], calendar: 'elapsed', latency: 1 };
  const [byName, byId] = ['cure', 'X1'].map((to) =>
    planOf({
      unit: 'h',
      start: '2026-03-02T08:00',
      calendar: { days: ['mon', 'tue', 'wed', 'thu', 'fri'] },
      activities: [cure],
      risks: [{ name: 'cold', chance: 0.5, adds: '2d', to }],
    }),
  );
  expect(byName.risks[0].adds).toBe(48);
  expect(byId.constraints).toEqual(byName.constraints);
});

test.each(['yaml', 'json', 'csv'])('risks, chances and retries survive %s', async (format) => {
  const house = parsePlan(readFileSync(join(root, 'scenarios/house-extension.yaml')), {
    risks: readFileSync(join(root, 'scenarios/house-risks.csv'), 'utf8'),
  });
  for (const [plan, command] of [
    [scenario('bin-picking'), simulate],
    [house, forecast],
  ]) {
    const { text, warnings } = formatPlan(plan, format);
    const options = { runs: 50 };
    expect(warnings).toEqual([]);
    expect(await command(parsePlan(text), options)).toEqual(await command(plan, options));
  }
});

test("another tool's format keeps the widest bounds, and says so", () => {
  const { text, warnings } = formatPlan(scenario('bin-picking'), 'dc-checking');
  expect(warnings.join()).toContain('risks, chances and retries');
  expect(parsePlan(text).constraints.find(({ from }) => from === 'grasp.start').max).toBe(12);
});

describe('a table', () => {
  const chancesIn = (text) =>
    parsePlan(text).constraints.flatMap(({ kind, exposure }) =>
      kind === 'activity' ? [exposure?.chance] : [],
    );

  test.each([
    'ID,Task,Duration,Likelihood,Predecessors\n1,a,5,,\n2,b,5,0.2,1',
    'ID;Task;Duration;Probability;Predecessors\n1;a;5;1;\n2;b;5;0,2;1',
    'ID,Task,Duration,Probability,Predecessors\n1,a,5,100,\n2,b,5,20,1',
    'ID,Task,Duration,% chance,Predecessors\n1,a,5,100%,\n2,b,5,20,1',
    'name,min,max,contingent,Probability\na,1,2,yes,100%\nb,1,2,yes,20%',
  ])('has chances in %j', (text) => expect(chancesIn(text)).toEqual([undefined, 0.2]));

  test.each([
    ['Likelihood', '3', 'holds no chances'],
    ['Likelihood', 'High', 'holds no chances'],
    ['Probability', '0%', 'holds only zeros'],
    ['Probability of delay', '30%', 'add: --columns chance='],
    ['Failure probability', '0.1', 'belongs in a risk register'],
    ['Risk,Probability', 'rain,30%', 'belongs in a risk register'],
    ['Probability,Impact', '30%,High', 'belongs in a risk register'],
  ])('keeps all its work if "%s" holds %s, and says so', (headings, cells, reason) => {
    for (const text of [
      `ID,Task,Duration,${headings}\n1,a,5,${cells}`,
      `name,min,max,contingent,${headings}\na,1,5,yes,${cells}`,
    ]) {
      expect(chancesIn(text)).toEqual([undefined]);
      expect(parsePlan(text).warnings.join()).toMatch(new RegExp(reason));
    }
  });

  test('takes any column for the chances on request, and refuses a bad one among good ones', () => {
    const text = 'ID,Task,Duration,Risk probability\n1,a,5,30%';
    expect(parsePlan(text, { columns: 'chance=Risk probability' }).constraints[0].min).toBe(0);
    expect(() => parsePlan('ID,Task,Duration,Chance,After\n1,a,5,10%,\n2,b,5,150%,1')).toThrow(
      'ignore=Chance',
    );
  });

  test('of constraints may have a column of probabilities', () => {
    const { warnings } = parsePlan('name,from,to,min,max,contingent,probability\na,x,y,1,5,yes,0.9');
    expect(warnings.join()).toContain('only an activity can have a chance');
  });

  test.each(['retry', 'risks'])('is still a task list with notes under "%s"', (heading) => {
    const plan = parsePlan(`name,duration,after,${heading}\na,5,,chance: rain\nb,,a,10:30`);
    expect(plan.constraints.find(({ name }) => name === 'b').max).toBe(0);
  });

  test('with few columns may have a retry', () =>
    expect(parsePlan('name,duration,after,retry\na,5,,"chance: 0.1, times: 1"').constraints[0].max).toBe(10));

  test('may have notes under the headings risks and retry', () => {
    const { risks, warnings } = parsePlan('name,min,max,contingent,risks,retry\na,1,2,yes,weather: bad,no');
    expect([risks, warnings.length]).toEqual([undefined, 2]);
  });
});

test.each([
  ['simulate', 'scenarios/bin-picking.yaml'],
  ['forecast', 'scenarios/house-extension.yaml --risks scenarios/house-risks.csv'],
])('the shards of %s merge to the same risk figures', (command, plan) => {
  const args = [command, ...plan.split(' '), '--runs', '2000', '--json'];
  const shards = join(scratch(), 'shards.jsonl');
  writeFileSync(shards, ['1/2', '2/2'].map((shard) => rehearse([...args, '--shard', shard]).stdout).join(''));
  const [whole] = rehearse([...args, '--workers', '2']).json();
  expect(whole.riskEvents.length).toBeGreaterThan(2);
  expect(rehearse(['merge', shards, '--json']).json()).toEqual([whole]);
});

test.each(['convert', 'repair', 'schedule', 'compile'])('%s does not write over the register', (command) => {
  const register = 'Risk,Probability,Activities,Delay\nrock,10%,dig,5d\n';
  const cwd = scratch({ 'plan.yaml': PLAN, 'risks.csv': register });
  const { status } = rehearse([command, 'plan.yaml', '--risks', 'risks.csv', '--out', 'risks.csv'], { cwd });
  expect([status, readFileSync(join(cwd, 'risks.csv'), 'utf8')]).toEqual([2, register]);
});

test('a register keeps its commas, however many semicolons its lists of activities hold', () => {
  const { risks } = read(`Risk,Probability,Activities,Delay\nrock,10%,${'dig;'.repeat(40)}A20,5`);
  expect(risks[0].to).toEqual(['dig', POUR]);
});
