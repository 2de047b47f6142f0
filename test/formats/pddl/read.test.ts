import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { check, InputError, parsePlan, type Plan, run } from '../../../src/index.js';
import { corpusFolder, describeCorpus } from '../../support/corpus.js';
import { seeded } from '../../support/random-plans.js';
import { mutated } from '../mutate.js';
import { LIFT, WARD } from './files.js';

const NAMES = { file: 'plan', domainFile: 'domain', problemFile: 'problem' };
const read = ({ text, ...options }) => parsePlan(text, { ...NAMES, ...options });
const orderingsOf = ({ constraints }: Plan) => constraints.filter(({ fact }) => fact).map(({ name }) => name);
const stepsOf = ({ constraints }: Plan) =>
  constraints
    .filter(({ action }) => action)
    .map(({ name, min, action }) => [action!.plannedStart, name, min]);

function refusalOf(files): string {
  try {
    read(files);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  return 'accepted';
}

/** A domain of durative actions with one parameter, each given as its condition and its effect. */
function tiny(
  actions: Record<string, [string, string]>,
  text: string,
  init = '',
  goal = '',
  objects = 'a b',
) {
  const schemas = Object.entries(actions).map(
    ([name, [condition, effect]]) =>
      `(:durative-action ${name} :parameters (?o) :duration (>= ?duration 0) :condition (and ${condition}) :effect (and ${effect}))`,
  );
  return {
    text,
    domain: `(define (domain d) (:predicates (p) (q) (done ?o)) (:functions (x)) ${schemas.join('\n')})`,
    problem: `(define (problem p) (:domain d) (:objects ${objects}) (:init ${init}) (:goal (and ${goal})))`,
  };
}

describe('orderings', () => {
  test('only those that are needed are kept, each with its fact', () => {
    expect(orderingsOf(read(WARD))).toEqual([
      '`navigate r1 dock ward` must end before `pick r1 blood ward` starts, which needs `(at r1 ward)` throughout',
      '`pick r1 blood ward`, which needs `(at r1 ward)` throughout, must end before `navigate r1 ward hall` starts, which deletes it',
      '`navigate r2 dock hall` must end before `hold r2 door1 hall` starts, which needs `(at r2 hall)` throughout',
      '`navigate r1 ward hall` must end before `pass r1 door1 hall lab` starts, which needs `(at r1 hall)`',
      '`hold r2 door1 hall` must start before `pass r1 door1 hall lab` starts, which needs `(open door1)` throughout',
      '`pass r1 door1 hall lab` must end before `deliver r1 blood` starts, which needs `(at r1 lab)` throughout',
      '`pass r1 door1 hall lab`, which needs `(open door1)` throughout, must end before `hold r2 door1 hall` ends, which deletes it',
      '`deliver r1 blood` must end before time 180, when `(lab-open)` becomes false',
    ]);
  });

  test('quantifiers, either types, constants and conditional effects are followed', () => {
    const plan = read(LIFT);
    expect(plan.warnings).toEqual([]);
    expect(orderingsOf(plan)).toEqual([
      '`board ann ground`, which needs `(lift-at ground)`, must come before `travel ground top` starts, which deletes it',
      '`board box ground`, which needs `(lift-at ground)`, must come before `travel ground top` starts, which deletes it',
    ]);
    expect(read({ ...LIFT, text: LIFT.text.replace('box', 'bob') }).warnings).toEqual([
      'plan: the plan is not valid, so its runs may not be either: the goal needs `(at box top)`, which does not hold at the end',
    ]);
  });

  test("a gap is the epsilon, or the planner's own if that is smaller", () => {
    const gaps = (epsilon) => read({ ...LIFT, epsilon }).constraints.find(({ fact }) => fact)!.min;
    expect([gaps(0.0002), gaps(5), gaps(0)]).toEqual([0.0002, 0.001, 0]);
  });

  test('events that interfere at one instant are parted, with a warning', () => {
    const plan = read({ ...LIFT, text: LIFT.text.replace('0.001', '0') });
    expect(plan.warnings).toEqual([expect.stringMatching(/^plan:3: .* interfere over .* 0.001 apart$/)]);
    expect(plan.constraints.at(-1)!.min).toBe(0.001);
  });

  test('a goal outlasts the timed literal that meets it, and precedes the one that undoes it', async () => {
    const work = { work: ['', '(at end (done ?o))'] as [string, string] };
    const plan = read(tiny(work, '0: (work a) [1]\n6: (work b) [1]', '(at 5 (p)) (at 50 (not (p)))', '(p)'));
    expect(orderingsOf(plan)).toEqual([
      "`work a` must end before time 50, when the goal's `(p)` becomes false",
      "`work b` must end after time 5, when the goal's `(p)` becomes true",
      "`work b` must end before time 50, when the goal's `(p)` becomes false",
    ]);
    expect((await run(plan)).makespan).toBe(5.001);
  });

  test('a timed fluent releases the action that reads it', () => {
    const files = tiny({ go: ['(at start (> (x) 1))', ''] }, '8: (go a) [1]', '(= (x) 0) (at 7 (= (x) 2.5))');
    expect(orderingsOf(read(files))).toEqual(['`go a` must start after time 7, when `(x)` becomes 2.5']);
  });

  test('a repeated action gets a number, and does not overlap itself', () => {
    const plan = read(tiny({ go: ['', ''] }, '0: (go a) [1]\n5: (go a) [1]\n5: (go b) [1]'));
    expect(orderingsOf(plan)).toEqual(['`go a` must end before `go a (2)` starts, which repeats it']);
  });

  test('an `over all` condition of a conditional effect comes out the same in every run', () => {
    const actions: Record<string, [string, string]> = {
      bake: ['', '(when (over all (p)) (at end (q)))'],
      cut: ['', '(at start (not (p))) (at end (p))'],
    };
    const plan = read(tiny(actions, '0: (bake a) [9]\n2: (cut a) [1]', '(p)', '(not (q))'));
    expect(plan.warnings).toEqual([]);
    expect(plan.constraints.filter(({ fact }) => fact).map(({ from, to }) => [from, to])).toEqual([
      ['bake a.start', 'cut a.start'],
      ['cut a.end', 'bake a.end'],
    ]);
  });

  test('a fact that hundreds of actions touch gives a linear number of orderings', () => {
    const actions: Record<string, [string, string]> = {
      add: ['', '(at end (p))'],
      use: ['(at start (p)) (over all (p))', ''],
      drop: ['', '(at start (not (p)))'],
    };
    const objects = Array.from({ length: 600 }, (_, index) => `o${index}`);
    const text = objects.map((name, at) => `${10 * (at % 3)}: (${Object.keys(actions)[at % 3]} ${name}) [5]`);
    const plan = read(tiny(actions, text.join('\n'), '', '', objects.join(' ')));
    expect(orderingsOf(plan).length).toBeLessThan(3 * objects.length);
    expect(plan.events).toContain('(barrier 1)');
  });
});

describe('durations', () => {
  const boundsOf = (files) =>
    Object.fromEntries(
      read(files).constraints.flatMap(({ name, min, max, action }) => (action ? [[name, [min, max]]] : [])),
    );

  test('ranges match an action by its name, or by a pattern, even if it is instantaneous', () => {
    expect(
      boundsOf({ ...LIFT, ranges: 'travel,50%,100%,200%\nboard * ground,1,2,3\n(board box ground),2,3,4' }),
    ).toEqual({
      'board ann ground': [1, 3],
      'board box ground': [2, 4],
      'travel ground top': [3, 12],
    });
  });

  test('an action whose effect uses ?duration stays exact, with a warning', () => {
    const files = {
      ...LIFT,
      text: `0: (recharge) [2]\n${LIFT.text.replace('0.001', '3')}`,
      spread: [0.5, 1, 2],
    };
    expect(boundsOf(files)).toMatchObject({ recharge: [2, 2], 'travel ground top': [3, 12] });
    expect(read(files).warnings).toEqual([expect.stringMatching(/its duration stays exact: "recharge"$/)]);
  });

  test('no fix offers to change a duration that an effect uses', () => {
    const text = `0: (recharge) [2]\n${LIFT.text.replace('0.001', '3')}`;
    const { fixes } = check(read({ ...LIFT, text, deadline: 7 })).conflict!;
    expect(fixes.map(({ constraint }) => constraint).sort()).toEqual(['deadline', 'travel ground top']);
  });

  test('a step of no length that a range lengthens keeps its `over all` condition, or else stays exact', () => {
    const actions: Record<string, [string, string]> = {
      look: ['(over all (p))', ''],
      drop: ['', '(at start (not (p)))'],
    };
    const files = {
      ...tiny(actions, '0: (look a) [0]\n1: (drop a) [1]\n3: (look b) [0]', '(p)'),
      ranges: 'look,1,2,3',
    };
    expect(orderingsOf(read(files))).toEqual([
      '`look a`, which needs `(p)` throughout, must end before `drop a` starts, which deletes it',
    ]);
    expect(boundsOf(files)).toMatchObject({ 'look a': [1, 3], 'look b': [0, 0] });
    expect(read(files).warnings).toEqual([expect.stringMatching(/stays exact: "look b"$/)]);
  });

  test('progress leaves the range of an action as it was when the run began', () => {
    const [first, second] = ['navigate r1 dock ward', 'navigate r2 dock hall'];
    const happened = { start: 0, [`${first}.start`]: 0, [`${second}.start`]: 0, [`${first}.end`]: 35 };
    const files = { ...WARD, progress: { now: 70, happened } };
    expect(boundsOf(files)).toEqual(boundsOf(WARD));
    expect(check(read(files))).toMatchObject({ controllable: true, broken: [] });
  });

  test('a duration that the domain does not allow gets a warning, and so does an object of the wrong type', () => {
    expect(read({ ...LIFT, text: LIFT.text.replace('6.000', '7') }).warnings).toEqual([
      "plan:3: the domain does not allow the plan's duration for `travel ground top`",
    ]);
    const short = tiny({ go: ['', ''] }, '0: (go a) [0.001]');
    expect(read({ ...short, domain: short.domain.replace('>=', '>') }).warnings).toEqual([]);
    expect(read({ ...LIFT, text: `${LIFT.text}9: (board top top)` }).warnings[0]).toBe(
      'plan:4: "top" in `board top top` is not of the type "person" or "crate"',
    );
  });
});

describe("planners' output", () => {
  const TIMED = [
    [0, 'board ann ground', 0],
    [0.5, 'travel ground top', 6],
  ];
  const SEQUENTIAL = [
    [0, 'board ann ground', 0],
    [0.001, 'travel ground top', 6],
  ];
  const problem = LIFT.problem.replace('(at box top)', '');

  test.each([
    [
      'POPF',
      '\u001b[01;34mNo analytic limits\u001b[00m\n (travel ground top)\nb (1 | 0)(G)\n; Plan found with metric 9\n0.000: (board ann ground)  [0.001]\n3.000: (travel ground top)  [6.000]\n\n * All goal deadlines\n;;;; Solution Found\n; Cost: 6.5\n0.000: (board ann ground)  [0.001]\n0.500: (travel ground top)  [6.000]\n',
      TIMED,
    ],
    [
      'LPG',
      '   Time: (ACTION) [action Duration; action Cost]\n 0.0000: (BOARD ANN GROUND) [D:1.00; C:1.00]\n 0.5000:   (TRAVEL GROUND TOP) [6.0000])\n\nSolution number: 1\n',
      TIMED,
    ],
    [
      'TFD',
      '0.50000000: (travel ground top) [6.00000000]\n; a comment\n0.00000000: (board ann ground) [0.00000000]\n',
      TIMED,
    ],
    ['ENHSP', 'Found Plan:\n(0.0): (board ann ground)\n0.5: (travel ground top)\nPlan-Length:2\n', TIMED],
    ['TAMER', '0: (board ann ground)\n1/2: (travel ground top) [12/2]', TIMED],
    [
      'unified-planning',
      'TimeTriggeredPlan:\n    0.0: board(ann, ground)\n    0.5: travel(ground, top) [6.0]\n',
      TIMED,
    ],
    ['PlanSys2', 'plan: \n0\t(board ann ground)\t0.001\n0.5:\t(travel ground top)\t[6]\n', TIMED],
    [
      'a log line within the plan',
      '0: (board ann ground)\nmemory: 9 kB\n0.5: (travel ground top) [6]',
      TIMED,
    ],
    [
      'ROSPlan',
      '%time,field.data\n1529406975587182557,0.000: (board ann ground)  [0.001]\n0.500: (travel ground top)  [6.000]',
      TIMED,
    ],
    [
      'a ROS log',
      '[node-1] [INFO] [17.5]: 0:\t(board ann ground)\t[0]\n[node-1] 0.5:\t(travel ground top)\t[6]\n[node-1] travel begun',
      TIMED,
    ],
    [
      'a second plan that is not in the order of its starts',
      '0: (board ann ground)\n0.2: (travel ground top) [6]\nRescheduled Plan:\n0.5: (travel ground top) [6]\n0: (board ann ground)',
      TIMED,
    ],
    [
      "a person's comments",
      '0.5: (travel ground top) [6]\n; time 0: Ann gets in\n# quickly\n0: (board ann ground)',
      TIMED,
    ],
    ['a sequential plan', '(board ann ground)\n(travel ground top)\n; cost = 2 (unit cost)\n', SEQUENTIAL],
    [
      'Fast Downward',
      '[t=0.1s] Solution found!\nboard ann ground (1)\ntravel ground top (1)\n[t=0.1s] Plan length: 2 step(s).',
      SEQUENTIAL,
    ],
    [
      'FF',
      'ff: found legal plan as follows\n\nstep    0: BOARD ANN GROUND\n        1: TRAVEL GROUND TOP\n        2: REACH-GOAL\ntime spent: 0.00 seconds',
      [TIMED[0], [1, 'travel ground top', 6]],
    ],
  ])('%s', (_, text, steps) => {
    const plan = read({ ...LIFT, problem, text });
    expect([stepsOf(plan), plan.warnings]).toEqual([steps, []]);
    expect(refusalOf({ text })).toContain('add --domain domain.pddl --problem problem.pddl');
  });

  test('a note says which of several plans was read', () => {
    expect(read({ ...LIFT, text: `${LIFT.text}; Cost: 6\n${LIFT.text}` }).notes).toEqual([
      'plan: read the last of 2 plans, which begins on line 5',
    ]);
  });

  test('a duration that LPG rounds up still ends before the step that needs it', () => {
    const actions: Record<string, [string, string]> = {
      make: ['', '(at end (p))'],
      use: ['(over all (p))', ''],
    };
    const plan = read(tiny(actions, '0.0000: (MAKE A) [D:2.67; C:0.10]\n2.6667: (USE A) [D:1.00; C:0.10]'));
    expect([orderingsOf(plan), plan.warnings]).toEqual([
      ['`make a` must end before `use a` starts, which needs `(p)` throughout'],
      [],
    ]);
  });

  test('Windows line ends, a byte-order mark and UTF-16 change nothing', () => {
    const windows = (text: string) => `\ufeff${text.replaceAll('\n', '\r\n')}`;
    const text = Buffer.from(windows(LIFT.text), 'utf16le');
    const plan = read({ text, domain: windows(LIFT.domain), problem: windows(LIFT.problem) });
    expect(plan.constraints).toEqual(read(LIFT).constraints);
  });

  test('a task list whose title is in brackets is not taken for a sequential plan', () => {
    expect(parsePlan('(draft)\nTask,Duration,Predecessors\ndig,2,\npour,3,dig').events).toContain('pour.end');
  });

  test('a plan of our own is read as ever, and told that the flags do not apply', () => {
    const { warnings } = read({ ...LIFT, text: '# notes\nactivities:\n  - { name: a, duration: 1 }' });
    expect(warnings[0]).toMatch(/--domain does not apply/);
  });
});

describe('refusals', () => {
  const edited = (file: keyof typeof LIFT, from: string, to: string) => ({
    ...LIFT,
    [file]: LIFT[file].replace(from, to),
  });
  const withSection = (section: string) => edited('domain', '(:action ring', `${section} (:action ring`);

  test.each([
    [
      { text: LIFT.text },
      'plan: it is a PDDL plan, which needs its domain and problem; add --domain domain.pddl --problem problem.pddl',
    ],
    [{ text: '; found\n(board ann ground)' }, 'plan: it is a PDDL plan'],
    [{ text: `${'searching, with a long log\n'.repeat(999)}0.0: (ring) [1]` }, 'plan: it is a PDDL plan'],
    [{ ...LIFT, problem: undefined }, 'needs its problem; add --problem problem.pddl'],
    [{ text: LIFT.domain }, 'plan: it is a PDDL domain, and not a plan'],
    [{ ...LIFT, domain: LIFT.problem }, 'domain: it is a PDDL problem, and was given as the domain'],
    [{ ...LIFT, text: 'Problem unsolvable' }, 'plan: it holds no plan'],
    [{ ...LIFT, text: 'Looking for achievers\n (ring)\nOut of time' }, 'plan:2: it seems to hold no plan'],
    [{ ...LIFT, epsilon: 1e-9 }, 'the epsilon must be 0, or'],
    [edited('text', 'travel', 'travle'), 'plan:3: unknown action "travle"; did you mean "travel"?'],
    [edited('text', 'box', 'bax'), 'plan:2: unknown object "bax"'],
    [edited('text', 'ann ground', 'ann'), 'plan:1: "board" takes 2 arguments, and has 1 here'],
    [edited('text', 'top)', 'top'), 'plan:3: "0.001: (travel ground top [6.000]" has an unbalanced bracket'],
    [
      edited('text', '(travel', 'travel'),
      'plan:3: "0.001: travel ground top) [6.000]" has an unbalanced bracket',
    ],
    [edited('text', '0.001', 'O.001'), 'plan:3: "o.001: (travel ground top) [6.000]" is not a step'],
    [edited('text', '0.000', 'the planner printed this plan: 0.000'), 'plan:1: "the planner printed'],
    [edited('text', '0.001: ', ''), 'plan:3: this step has no start time'],
    [edited('text', '6.000', '-6'), 'plan:3: the duration of a step must be a number from 0'],
    [{ ...LIFT, text: '(board ann ground)\n(fly ann)' }, 'plan:2: unknown action "fly"'],
    [{ ...LIFT, text: '(recharge)' }, 'plan:1: the domain does not fix the duration of `recharge`'],
    [
      edited('domain', '(inside ?x))))', '(inside ?x)))'),
      'domain:9: "(and" is not closed before ":effect" on line 10',
    ],
    [edited('domain', '(inside ?x))))', '(inside ?x)))))'), 'domain:9: there is a ")" too many'],
    [edited('domain', ':effect (rang))', ':effect (rang)'), 'domain:11: "(:action" is not closed'],
    [edited('problem', 'top))))', 'top)))'), 'problem:1: "(define" is never closed'],
    [edited('problem', 'top))))', 'top)))))'), 'problem:5: this ")" closes nothing'],
    [edited('problem', '(at bob', '(at rob'), 'problem:3: unknown object "rob"'],
    [edited('problem', '(lift-at ground)', '(lift-at)'), 'problem:3: "lift-at" takes 1 argument, and has 0'],
    [edited('domain', ':effect (rang)', ':effect (rung)'), 'domain:11: unknown predicate "rung"'],
    [edited('domain', ':effect (inside ?x)', ':effect (inside ?y)'), 'domain:10: unknown variable "?y"'],
    [edited('domain', '(lift-at ground)', '(lift-at cellar)'), 'domain:23: unknown object "cellar"'],
    [edited('domain', '- number', '- floor'), 'domain:6: it uses object fluents'],
    [withSection('(:process fall)'), 'domain:11: it uses PDDL+ processes'],
    [withSection('(:event jam)'), 'it uses PDDL+ events'],
    [withSection('(:derived (rang) (and))'), 'it uses derived predicates'],
    [
      edited('problem', '(:goal', '(:constraints (always (rang))) (:goal'),
      'problem:5: it uses PDDL 3 constraints',
    ],
    [edited('problem', '(at ann top)', '(preference soon (rang))'), 'it uses PDDL 3 preferences'],
    [
      edited('domain', '(at end (lift-at ?to))', '(increase (charge) (* #t 1))'),
      'domain:17: the action "travel" uses continuous effects',
    ],
    [edited('problem', '(at ann top)', '(not '.repeat(99)), 'problem:5: it is nested deeper than the limit'],
    [
      edited(
        'problem',
        '(at ann top)',
        `(forall (${[...'abcdefghijkl'].map((name) => `?${name}`).join(' ')}) (rang))`,
      ),
      'pass the limit of 10,000,000 terms',
    ],
  ])('case %#', (files, message) => expect(refusalOf(files)).toContain(message));

  test('an initial fact that the domain does not declare gets only a warning, as it does from planners', () => {
    expect(read(edited('problem', '(:init', '(:init (dusty top) (= (total-cost) 0)')).warnings).toEqual([
      'problem:3: :init is ignored for what the domain does not declare: "dusty" and "total-cost"',
    ]);
  });

  test('a feature stops only the plans that use it', () => {
    expect(refusalOf(edited('domain', '(* 2 ?duration)', '(* #t 2)'))).toBe('accepted');
  });

  test.each(['text', 'domain', 'problem'] as const)('a mutated %s gives a plan, or a clean error', (file) => {
    const outcomes = new Set();
    const property = fc.property(mutated(fc.constant(LIFT[file])), (text) => {
      const outcome = refusalOf({ ...LIFT, [file]: text });
      expect(outcome).toMatch(/^(accepted$|(plan|domain|problem)(:[1-9]\d*)?: \S)/);
      if (!/NaN|undefined/i.test(text)) expect(outcome).not.toMatch(/undefined|NaN|\[object/);
      outcomes.add(outcome === 'accepted');
    });
    fc.assert(property, seeded(150));
    expect(outcomes.size).toBe(2);
  });
});

describeCorpus("planners' own plans", () => {
  test('each is valid, has its known verdict, and finishes no later than its planner said', async () => {
    const contents = (file: string) => readFileSync(`${corpusFolder}/pddl/${file}`, 'utf8');
    for (const row of contents('plans.tsv').trim().split('\n').slice(1)) {
      const [name, , actions, makespan, verdict] = row.split('\t');
      const [text, domain, problem] = ['plan.txt', 'domain.pddl', 'problem.pddl'].map((file) =>
        contents(`${name}/${file}`),
      );
      if (verdict.startsWith('refused: ')) {
        expect(refusalOf({ text, domain, problem })).toContain(verdict.slice('refused: '.length));
        continue;
      }
      const plan = read({ text, domain, problem });
      expect([name, stepsOf(plan).length, plan.warnings]).toEqual([name, Number(actions), []]);
      expect((await run(plan)).makespan).toBeLessThanOrEqual(Number(makespan));
      expect(check(read({ text, domain, problem, spread: [0.8, 1, 1.2] })).controllable, name).toBe(
        verdict === 'yes',
      );
    }
  });
});
