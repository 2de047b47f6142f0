import { expect, test } from 'vitest';
import { parsePlan } from '../../src/formats/parse-plan.js';
import { check } from '../../src/pipeline/check.js';
import { fullPlan, refusal, shapeOf } from '../formats/samples.js';

const constraints = (...items) => `constraints:\n${items.map((item) => `  - { ${item} }\n`).join('')}`;
const link = (rest) => constraints(`name: l, from: a, to: b, contingent: true, ${rest}`);
const drawn = (distribution) => link(`min: 1, max: 3, distribution: { type: ${distribution} }`);

test('activities, after and origin become events and named constraints, each with its line', () => {
  const plan = parsePlan('origin: go\nactivities:\n- { name: a, max: 2 }\n- { name: b, min: 1, after: a }\n');
  expect(plan.events).toEqual(['go', 'a.start', 'a.end', 'b.start', 'b.end']);
  expect(shapeOf(plan)).toEqual([
    'a.start a.end 0 2',
    'b.start b.end 1 Infinity',
    'a.end b.start 0 Infinity',
  ]);
  expect(plan.constraints.slice(0, 4).map(({ name, line }) => `${line} ${name}`)).toEqual([
    '3 a',
    '4 b',
    '4 b after a',
    '1 a.start not before go',
  ]);
});

test('only an origin forbids an event to come first', () => {
  const early = constraints('from: a, to: b, max: -1');
  expect(check(parsePlan(early)).controllable).toBe(true);
  expect(check(parsePlan(`origin: a\n${early}`)).controllable).toBe(false);
});

test('made-up names avoid each other and those of the author', () => {
  const plan = parsePlan(constraints('from: a, to: b', 'from: a, to: b', 'name: a to b, from: b, to: a'));
  expect(plan.constraints.map(({ name }) => name)).toEqual(['a to b (2)', 'a to b (3)', 'a to b']);
});

test('a link with no bounds takes the central 99.9% of its distribution, untruncated', () => {
  expect(fullPlan.constraints.find(({ name }) => name === 'cool')).toMatchObject({
    min: 2.354737,
    max: 5.645263,
    distribution: { truncate: false },
  });
});

test('names stay as written, whatever they mean to YAML or JavaScript', () => {
  const names = ['__proto__', 'constructor', '007', '1e3', 'true', '起床'];
  const plan = parsePlan(constraints(...names.map((name) => `name: ${name}, from: ${name}, to: z, min: 1`)));
  expect(plan.constraints.map(({ name }) => name)).toEqual(names);
  expect(check(plan).order.toSorted()).toEqual([...names, 'z'].toSorted());
});

test.each([
  ['90s', 1.5],
  ['1h30m', 90],
  ['1 h 30 min', 90],
  ['-2.5h', -150],
  ['1d', 1440],
  ['1e3', 1000],
  ['１２', 12],
  ['−3', -3],
  ['inf', Infinity],
  ['.inf', Infinity],
  ['∞', Infinity],
  ['null', Infinity],
])('in minutes, the bound %s is %d', (text, max) => {
  expect(parsePlan(`unit: min\n${constraints(`from: a, to: b, max: ${text}`)}`).constraints[0].max).toBe(max);
});

test.each(['Lunch', 'lunch.', 'lunch\u200b', 'ｌｕｎｃｈ'])(
  'warns that the undeclared %j looks like lunch',
  (name) => {
    const { warnings } = parsePlan(
      constraints('from: a, to: lunch', `from: A, to: "${name}"`).replace('from: A', 'from: a'),
    );
    expect(warnings).toEqual([`line 3: "${name}" looks like "lunch", but they are two events`]);
  },
);

test('a and A are simply two events', () => {
  expect(parsePlan(constraints('from: a, to: A')).warnings).toEqual([]);
});

test.each([
  ['', 'plan: it holds no plan: it is empty'],
  ['version: 2\nnew: key', 'plan:1: the plan is version 2'],
  ['events: [a]\nconstrains: []', 'plan:2: unknown key "constrains" in a plan; did you mean "constraints"?'],
  [constraints('form: a, to: b'), 'plan:2: unknown key "form" in a constraint; did you mean "from"?'],
  [constraints('from: a, to: b, __proto__: 1'), 'plan:2: unknown key "__proto__"'],
  [constraints('from: a'), 'plan:2: a constraint needs "to"'],
  [constraints('from: a, to: b, max:3'), 'plan:2: unknown key "max:3" in a constraint; put a space after'],
  [constraints('from: a, to: b, max: 1,5'), 'plan:2: unknown key "5" in a constraint; a comma ends a value'],
  [constraints('from: a, to: b, max: 1, max: 2'), 'plan:2: the key "max" is given twice'],
  [constraints('from: a, to: b, max: soon'), 'plan:2: "max" is "soon", which is not a number'],
  [
    constraints('from: a, to: b, max: 1:30'),
    'plan:2: "max" is "1:30", which is not a number; write a duration',
  ],
  [constraints('from: a, to: b, max: 90s'), 'plan:2: "max" is "90s", but the plan has no unit'],
  [constraints('from: a, to: b, min: inf'), 'plan:2: constraint "a to b": its min is inf'],
  [constraints('from: a, to: b, cost: -1'), 'plan:2: constraint "a to b": its cost is -1'],
  [constraints('from: a, to: b, fixed: maybe'), 'plan:2: "fixed" must be true or false, not "maybe"'],
  [constraints('from: a, to: b, distribution: uniform'), 'add "contingent: true"'],
  [
    constraints('name: x, from: a, to: b', 'name: x, from: b, to: c'),
    'plan:3: the name "x" is already used on line 2',
  ],
  [
    `events: [wake]\n${constraints('from: wkae, to: wake')}`,
    'plan:3: unknown event "wkae"; did you mean "wake"?',
  ],
  [`events: [café]\n${constraints('from: cafe\u0301, to: café')}`, 'characters that look alike'],
  [`activities: [{ name: dig }]\n${constraints('from: dig, to: dig.end')}`, 'did you mean "dig.start"?'],
  ['activities:\n- name: dig\n- name: b\n  after: [dog]', 'plan:3: "b" comes after "dog", which is not'],
  [link('min: -1, max: 3'), 'plan:2: uncertain duration "l": its min, -1, is negative'],
  [link('min: 1'), 'plan:2: uncertain duration "l": it needs a finite max'],
  [link('max: 1'), 'plan:2: uncertain duration "l": it needs a min'],
  [link('min: 4, max: 3'), 'plan:2: uncertain duration "l": its min, 4, is above its max, 3'],
  [
    `${link('min: 1, max: 2')}  - { from: c, to: b, min: 1, max: 2, contingent: true }`,
    'plan:3: the uncertain durations "l" and "c to b" both end',
  ],
  [
    `${link('min: 1, max: 2')}  - { from: b, to: a, min: 1, max: 2, contingent: true }`,
    'cycle of uncertain durations',
  ],
  [drawn('normel'), 'plan:2: unknown distribution "normel"; did you mean "normal"?'],
  [drawn('normal, mean: 2'), 'plan:2: the normal distribution needs "sd"'],
  [drawn('normal, mean: 2, sd: -1'), 'its sd, -1, is negative'],
  [drawn('pert, mode: 4'), 'its mode, 4, is outside its bounds, 1 to 3'],
  [drawn('empirical, samples: [7]'), 'none of its samples is within its bounds'],
  [drawn('empirical, samples: [2, inf]'), 'an infinite sample'],
  ['events:\n\t- a', 'plan:2: not valid YAML: a tab indents this line'],
  ['name:\u00a0x\nevents: [a]', 'plan:1: not valid YAML: this line has a no-break or wide space'],
  ['events: [a]\n---\nevents: [b]', 'plan:2: not valid YAML: a second document'],
  ['```yaml\nevents: [a]\n```', 'plan:1: it is in a Markdown code block'],
  ['{"events": ["a"]\n "name": "x"}', 'plan:2: not valid JSON: comma expected'],
  ['{"constraints": [\n{"from": "a", "to": "b"},\n{"from": "a", "too": "b"}]}', 'plan:3: unknown key "too"'],
])('refuses %j', (text, message) => {
  expect(refusal(text)).toContain(message);
});
