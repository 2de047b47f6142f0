import { expect, test } from 'vitest';
import { rehearse } from '../support/cli.js';

const twoConflicts = `constraints:
  - { name: "a\\e[2J", from: A, to: B, min: 2, max: 1 }
  - { name: b, from: C, to: D, min: 1, max: 9, contingent: true }
  - { name: c, from: C, to: D, max: 8 }
`;

test('every plan is tried, each gets a line of JSON, and the highest status stands', () => {
  const { status, json } = rehearse([
    'check',
    'scenarios/rover.yaml',
    'absent.yaml',
    'scenarios/kitchen.yaml',
    '--json',
  ]);
  expect(status).toBe(2);
  expect(json()).toMatchObject([
    { file: 'scenarios/rover.yaml', controllable: true, conflict: null },
    { file: 'absent.yaml', error: expect.stringContaining('no such file') },
    { controllable: false, conflict: { constraints: ['bake', 'warn'], minimal: true, kind: 'foresight' } },
  ]);
});

test('a conflict is told by line, name and unit, with what removes it', () => {
  const { status, stdout } = rehearse(['check', 'scenarios/kitchen.yaml']);
  expect(status).toBe(1);
  expect(stdout).toContain('scenarios/kitchen.yaml:12  bake  uncertain, takes 20 to 35 min');
  expect(stdout).toContain('"call guests" has to happen before "bake.end" can be observed');
  expect(stdout).toContain('"bake" varies by 15 min, and "warn" allows for 5 min.');
  expect(stdout).toContain('raise the max of "warn" from 10 to 20');
});

test('--all lists each conflict, and a name cannot drive the terminal', () => {
  const { status, stdout } = rehearse(['check', '-', '--all'], { input: twoConflicts });
  expect([status, stdout.match(/^conflict \d of 2/gm)?.length]).toEqual([1, 2]);
  expect(stdout).toContain('a\\u001b[2J');
  expect(stdout).not.toContain('\u001b');
});

test('--margins gives the tightest first', () => {
  const { status, stdout } = rehearse(['check', 'scenarios/rover.yaml', '--margins']);
  expect(status).toBe(0);
  expect(stdout).toMatch(/drive +40 +50 +10\n/);
  expect(stdout).toMatch(/stow arm +6 +4 +2\n[^]*orbiter sets +120 +110 +10\n/);
});

test('--strong tells a plan that needs a dispatcher from one that a timetable suits', () => {
  const rover = rehearse(['check', 'scenarios/rover.yaml', '--strong', '--json']);
  expect([rover.status, rover.json()]).toMatchObject([
    1,
    [{ controllable: true, strong: { controllable: false, timetable: null } }],
  ]);
  const pass = rehearse(['check', 'scenarios/satellite-pass.yaml', '--strong']);
  expect([pass.status, pass.stdout]).toEqual([0, expect.stringMatching(/130 s +download\.start/)]);
});

test('--steps prints each elimination, and is refused for Morris', () => {
  expect(rehearse(['check', 'test/cases/wait-for-it.yaml', '--steps']).stdout).toMatch(
    /4\. Eliminate[^]*Every node is eliminated/,
  );
  expect(rehearse(['check', 'scenarios/rover.yaml', '--steps', '--algorithm', 'morris']).status).toBe(2);
});
