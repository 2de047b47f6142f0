import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { command, linkPackage, rehearse, root, scratch, shell } from '../support/cli.js';
import { describePython } from '../support/corpus.js';

const rover = join(root, 'scenarios/rover.yaml');
const SOONEST = '({ enabled: [n] }) => (n ? { event: n.event, at: n.earliest } : null)';

function withPolicy(name, source, args = [], { seconds, verb = 'simulate' } = {}) {
  const cwd = scratch(source === null ? {} : { [name]: source });
  const env = { ...process.env, NO_COLOR: '1', REHEARSE_POLICY_SECONDS: seconds ?? '60' };
  const runs = verb === 'run' ? [] : ['--runs', '20'];
  return { cwd, ...rehearse([verb, rover, '--policy', name, ...runs, ...args], { cwd, env }) };
}

/** A process that has ended may linger as a zombie until it is collected. */
const isRunning = (pid) => /^\s*[^Z\s]/.test(shell(`ps -o stat= -p ${pid}`).stdout);

describe('a module', () => {
  test.each([
    [
      'compiled.js',
      `Object.defineProperty(exports, "__esModule", { value: true }); exports.default = ${SOONEST};`,
    ],
    ['factory.cjs', `module.exports = { begin: () => ${SOONEST} };`],
    ['named.mjs', `export const begin = () => ${SOONEST};`],
    ['timer.mjs', `setInterval(() => {}, 1000); export default ${SOONEST};`],
  ])('%s works, and the command ends', (name, source) => {
    expect(withPolicy(name, source)).toMatchObject({ status: 0, stderr: '' });
  });

  const onlyInWorker = (code) =>
    `import { isMainThread } from 'node:worker_threads'; if (!isMainThread) { ${code} } export default ${SOONEST};`;
  test.each([
    [
      'fails to load in a worker',
      onlyInWorker('throw new Error("no")'),
      2,
      /p.mjs:1: cannot load the policy: no/,
    ],
    ['exits as a worker loads it', onlyInWorker('process.exit(0)'), 2, /p.mjs: it ended the process/],
    ['exits in a worker', 'export default () => process.exit(1)', 2, /p.mjs: it ended the process/],
    ['exits', 'export default () => process.exit(1)', 1, /^error: p.mjs: it ended the process[^\n]*\n$/],
    [
      'never returns',
      'export default () => { for (;;); }',
      1,
      /^error: p.mjs: it gave no answer within 1 s[^\n]*\n$/,
    ],
    ['never returns in a worker', 'export default () => { for (;;); }', 2, /p.mjs: it gave no answer/],
  ])('that %s is blamed by name', (what, source, workers, message) => {
    const seconds = what.startsWith('never') ? '1' : undefined;
    const { status, stderr } = withPolicy('p.mjs', source, ['--workers', workers], { seconds });
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(message) });
  });

  test('that keeps state between runs is found out, and one that only fails is not', () => {
    const late = (when) =>
      `let n = 0; export default ({ enabled: [e], deadline }) => e ? { event: e.event, at: ${when} ? deadline + 1 : e.earliest } : null;`;
    expect(withPolicy('p.mjs', late('++n % 50 === 0')).stderr).toMatch(/does not replay.*"begin"/);
    expect(withPolicy('p.mjs', late('deadline < Infinity'))).toMatchObject({ status: 1, stderr: '' });
  });

  test.each([
    ['export default async () => null', /could not go on in run 0: it returned a promise/],
    ['export default () => {\n  null.field;\n}', /it threw TypeError: .* \(p.mjs:2\)/],
  ])('that cannot go on has its reason given', (source, message) => {
    expect(withPolicy('p.mjs', source).stdout).toMatch(message);
  });

  test('is loaded afresh by each library call, with its imports, and does not keep the process alive', () => {
    const cwd = scratch({
      'p.mjs': "setInterval(() => {}, 1000); export { default } from './inner.mjs';",
      'main.mjs': `
        import { writeFileSync } from 'node:fs';
        import { loadPlan, loadPolicy, simulateWithWorkers } from 'stnu-rehearse/node';
        const plan = await loadPlan(${JSON.stringify(rover)});
        for (const [code, workers] of [[${JSON.stringify(SOONEST)}, 1], ['() => null', 1], ['() => null', 2]]) {
          writeFileSync('inner.mjs', 'export default ' + code);
          const { successes, policy } = await simulateWithWorkers(plan, { policy: 'p.mjs', runs: 4, workers });
          console.log(policy, successes, (await loadPolicy('inner.mjs'))({ enabled: [{ event: 'a' }] })?.event);
        }`,
    });
    linkPackage(cwd);
    expect(shell('node main.mjs', { cwd }).stdout).toBe('p.mjs 4 a\np.mjs 0 undefined\np.mjs 0 undefined\n');
  });
});

describePython('a policy in another language', () => {
  const TYPESCRIPT = `export default {
    begin({ run, random, plan }: any) {
      const pause = random() + (run % 2) + plan.events.length / 100;
      return ({ enabled: [next], deadline, running, timeOf, imagine, random }: any) => {
        if (!next || next.earliest > deadline) return null;
        const more = imagine().drill / 100 + random() + running.length + (timeOf('drive.end') ?? 0) / 100;
        return { event: next.event, at: Math.min(next.earliest + pause + more, deadline) };
      };
    },
  };`;
  const PYTHON = `
def begin(run):
    global pause
    print("chatter")
    pause = run.random() + run["run"] % 2 + len(run["plan"]["events"]) / 100

def policy(view):
    if not view["enabled"] or view["enabled"][0]["earliest"] > view["deadline"]:
        return None
    soonest = view["enabled"][0]
    more = view.imagine()["drill"] / 100 + view.random() + len(view["running"]) + view["times"].get("drive.end", 0) / 100
    return {"event": soonest["event"], "at": min(soonest["earliest"] + pause + more, view["deadline"])}
`;

  test('gives the same figures as in TypeScript, to the byte, with workers too', () => {
    const typed = withPolicy('p.ts', TYPESCRIPT, ['--json']);
    expect(typed.json()[0].successes).toBe(20);
    for (const workers of ['1', '2']) {
      const { stdout, stderr } = withPolicy('p.py', PYTHON, ['--json', '--workers', workers]);
      expect(stdout).toBe(typed.stdout.replace('p.ts', 'p.py'));
      expect(stderr.match(/chatter/g)).toHaveLength(20);
    }
  });

  test('may be the look-ahead example, or any program that follows the protocol', () => {
    const ahead = join(root, 'scenarios/policies/look-ahead.ts');
    const cwd = scratch({
      'plan.yaml': `origin: go
activities: [{ name: a, min: 20, max: 22, contingent: true }, { name: b, min: 4, max: 6, contingent: true }]
constraints: [{ from: a.start, to: b.start, min: 1 }]`,
      'agent.cjs': `require('readline').createInterface({ input: process.stdin }).on('line', (line) =>
        console.log(JSON.stringify((${SOONEST})(JSON.parse(line)))));`,
    });
    const [looking, prompt] = [ahead, 'exec:node agent.cjs'].map(
      (policy) =>
        rehearse(['run', 'plan.yaml', '--policy', policy, '--json'], { cwd }).json()[0].times['b.start'],
    );
    expect([Math.round(looking / 4), prompt]).toEqual([4, 1]);
  });

  test.each(['run', 'compare', 'stress'])('works in %s', (verb) => {
    expect(withPolicy('p.py', PYTHON, [], { verb }).status).toBe(0);
  });

  test('works in dispatch', () => {
    const cwd = scratch({ 'plan.yaml': 'activities: [{ name: a, min: 0, max: 100 }]' });
    const policy = join(root, 'scenarios/policies/on_the_dot.py');
    const lines = rehearse(['dispatch', 'plan.yaml', '--policy', policy], { cwd }).json();
    expect(lines.at(-1)).toMatchObject({ type: 'finished', result: { success: true } });
  });

  test('shows its own traceback, once', () => {
    const { status, stdout, stderr } = withPolicy('p.py', 'def policy(view):\n    return 1 / 0\n');
    expect(status).toBe(1);
    expect(stdout).toMatch(/threw ZeroDivisionError: division by zero \(p.py:2\)/);
    expect(stderr.match(/File .*/g)).toEqual(['File "p.py", line 2, in policy']);
  });

  test.each([
    ['p.py', 'def policy(view:', /cannot load the policy: SyntaxError/],
    ['p.py', 'polcy = None', /must define a function policy/],
    ['p.py', 'import sys\ndef policy(view): sys.exit(7)', /ended with status 7/],
    ['exec:echo hello; cat', null, /wrote "hello", which is not JSON/],
    ['exec:yes null', null, /more than one line/],
  ])('%s holding %j ends with a message', (name, source, message) => {
    expect(withPolicy(name, source)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });

  const STUCK = 'exec:sleep 600 & echo $! > part; mv part pid; wait';

  test('that stops answering is ended, with all that it started', async () => {
    const { status, stderr, cwd } = withPolicy(STUCK, null, [], { seconds: '2' });
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(/no answer within 2 s/) });
    await expect
      .poll(() => isRunning(readFileSync(join(cwd, 'pid'), 'utf8')), { timeout: 20_000 })
      .toBe(false);
  });

  test('does not outlive a command that is killed', async () => {
    const cwd = scratch();
    const child = spawn(process.execPath, [command, 'run', rover, '--policy', STUCK], {
      cwd,
      stdio: 'ignore',
    });
    await expect.poll(() => existsSync(join(cwd, 'pid')), { timeout: 30_000 }).toBe(true);
    const pid = readFileSync(join(cwd, 'pid'), 'utf8');
    expect(isRunning(pid)).toBe(true);
    child.kill('SIGKILL');
    await once(child, 'exit');
    await expect.poll(() => isRunning(pid), { timeout: 20_000 }).toBe(false);
  });
});
