// Starting the command costs far more than any check here. So a test starts it only if it is about the command's own
// process, and the others call the built library, whose worker threads need built files.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { watchProcessTree } from '../../src/node/user-code/process-tree.js';
import { command, linkPackage, rehearse, root, scratch, shell } from '../support/cli.js';
import { describePython } from '../support/corpus.js';

const built = createRequire(import.meta.url);
const { loadPlan, loadPolicy } = built('../../dist/lib/node/index.js');
const { parsePlan, run, simulate } = built('../../dist/lib/index.js');

const rover = join(root, 'scenarios/rover.yaml');
const SOONEST = '({ enabled: [n] }) => (n ? { event: n.event, at: n.earliest } : null)';

function withPolicy(name, source, args = [], { seconds, verb = 'simulate' } = {}) {
  const cwd = scratch(source === null ? {} : { [name]: source });
  const env = { ...process.env, NO_COLOR: '1', REHEARSE_POLICY_SECONDS: seconds ?? '60' };
  const runs = verb === 'run' ? [] : ['--runs', '20'];
  return { cwd, ...rehearse([verb, rover, '--policy', name, ...runs, ...args], { cwd, env }) };
}

/** Loads a policy in this process, from a file with that source if there is one. */
async function load(name, source = null) {
  const policy = await loadPolicy(source === null ? name : join(scratch({ [name]: source }), name));
  onTestFinished(() => policy.close());
  return policy;
}

async function simulateWith(name, source, runs = 4) {
  return simulate(await loadPlan(rover), { policy: await load(name, source), runs });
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
  ])('%s works', async (name, source) => {
    expect((await simulateWith(name, source)).successes).toBe(4);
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
      /^error: p.mjs: it gave no answer within 0.2 s[^\n]*\n$/,
    ],
    ['never returns in a worker', 'export default () => { for (;;); }', 2, /p.mjs: it gave no answer/],
  ])('that %s is blamed by name', (what, source, workers, message) => {
    const seconds = what.startsWith('never') ? '0.2' : undefined;
    const { status, stderr } = withPolicy('p.mjs', source, ['--workers', workers], { seconds });
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(message) });
  });

  test('that keeps state between runs is found out, and one that only fails is not, and its timer does not keep the command alive', () => {
    const late = (when) =>
      `setInterval(() => {}, 1000); let n = 0; export default ({ enabled: [e], deadline }) => e ? { event: e.event, at: ${when} ? deadline + 1 : e.earliest } : null;`;
    expect(withPolicy('p.mjs', late('++n % 50 === 0')).stderr).toMatch(/does not replay.*"begin"/);
    expect(withPolicy('p.mjs', late('deadline < Infinity'))).toMatchObject({ status: 1, stderr: '' });
  });

  test('that cannot go on has its reason given', () => {
    expect(withPolicy('p.mjs', 'export default () => {\n  null.field;\n}').stdout).toMatch(
      /could not go on in run 0: it threw TypeError: .* \(p.mjs:2\)/,
    );
  });

  test('that returns a promise is told so', async () => {
    const policy = await load('p.mjs', 'export default async () => null');
    expect(JSON.stringify(await run(await loadPlan(rover), { policy }))).toMatch(/returned a promise/);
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
  // `python3` may be a version manager's script, which takes several times as long to start as Python does.
  beforeAll(() => {
    vi.stubEnv('REHEARSE_PYTHON', shell('python3 -c "import sys; print(sys.executable)"').stdout.trim());
  });
  afterAll(() => vi.unstubAllEnvs());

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

  test('gives the same figures as in TypeScript, to the byte, with workers too', async () => {
    const typed = await simulateWith('p.ts', TYPESCRIPT, 20);
    expect(typed.successes).toBe(20);
    for (const workers of ['1', '2']) {
      const { stdout, stderr } = withPolicy('p.py', PYTHON, ['--json', '--workers', workers]);
      expect(stdout).toBe(`${JSON.stringify({ file: rover, ...typed, policy: 'p.py' })}\n`);
      expect(stderr.match(/chatter/g)).toHaveLength(20);
    }
  });

  test('may be the look-ahead example, or any program that follows the protocol', async () => {
    const plan = parsePlan(`origin: go
activities: [{ name: a, min: 20, max: 22, contingent: true }, { name: b, min: 4, max: 6, contingent: true }]
constraints: [{ from: a.start, to: b.start, min: 1 }]`);
    const folder = scratch({
      'agent.cjs': `require('readline').createInterface({ input: process.stdin }).on('line', (line) =>
        console.log(JSON.stringify((${SOONEST})(JSON.parse(line)))));`,
    });
    const startUnder = async (name) => (await run(plan, { policy: await load(name) })).times['b.start'];
    expect(Math.round((await startUnder(join(root, 'scenarios/policies/look-ahead.ts'))) / 4)).toBe(4);
    expect(await startUnder(`exec:node "${folder}/agent.cjs"`)).toBe(1);
  });

  test.each(['run', 'compare', 'stress'])('works in %s', (verb) => {
    expect(withPolicy('p.py', PYTHON, [], { verb }).status).toBe(0);
  });

  test('works in dispatch, with the default interpreter', () => {
    const cwd = scratch({ 'plan.yaml': 'activities: [{ name: a, min: 0, max: 100 }]' });
    const policy = join(root, 'scenarios/policies/on_the_dot.py');
    const env = { ...process.env, REHEARSE_PYTHON: '' };
    const lines = rehearse(['dispatch', 'plan.yaml', '--policy', policy], { cwd, env }).json();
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
    ['exec:echo hello; cat', null, /wrote "hello", which is not JSON/],
    ['exec:yes null', null, /more than one line/],
    ['p.py', 'import sys\ndef policy(view): sys.exit(7)', /ended with status 7/],
  ])('%s holding %j is refused with a message', async (name, source, message) => {
    await expect(simulateWith(name, source)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
  });

  // The second file has the name of a module that is loaded already, and a dot in it.
  test.each([
    ['pool.py', 'spawn'],
    ['json.v2.py', 'forkserver'],
  ])('%s may use a pool of processes that start by %s', async (name, method) => {
    const source = `import multiprocessing
def square(number): return number * number
def policy(view):
    with multiprocessing.get_context("${method}").Pool(1) as pool:
        return {"event": "a.start", "at": pool.apply(square, [3])}
`;
    const view = {
      deadline: 9,
      enabled: [],
      running: [],
      plan: parsePlan('events: [a]'),
      timeOf() {},
      random() {},
    };
    expect((await load(name, source))(view)).toEqual({ event: 'a.start', at: 9 });
  });

  test('polls for the next question only while that pays', () => {
    const script = `import itertools, os, runpy, sys
os.sched_yield = lambda: None
Spinner = runpy.run_path(sys.argv[1])["Spinner"]
def tries(spinner, comes, preemptions):
    looked = set()
    for question in range(3000):
        spinner.has_come = lambda: looked.add(question) or comes(next(looks))
        spinner.count_preemptions = lambda: next(preemptions)
        looks = itertools.count()
        spinner.wait()
    return len(looked)
soon, never = lambda look: look == 3, lambda look: False
idle, busy = itertools.repeat(0), itertools.count()
spinner = Spinner(None, None)
print([tries(spinner, soon, idle), tries(Spinner(None, None), never, idle), tries(spinner, soon, busy), tries(spinner, soon, idle)])`;
    const { stdout } = spawnSync(process.env.REHEARSE_PYTHON, [
      '-B',
      '-c',
      script,
      join(root, 'src/node/threads/python-host.py'),
    ]);
    const [onIdleMachine, withSlowQuestions, onBusyMachine, onceIdleAgain] = JSON.parse(String(stdout));
    expect(onIdleMachine).toBe(3000);
    expect(Math.max(withSlowQuestions, onBusyMachine)).toBeLessThan(20);
    expect(onceIdleAgain).toBeGreaterThan(1900);
  });

  const STUCK = 'exec:sleep 600 & echo $! > part; mv part pid; wait';

  test('that stops answering is ended, with all that it started', async () => {
    const { status, stderr, cwd } = withPolicy(STUCK, null, [], { seconds: '1' });
    expect({ status, stderr }).toEqual({
      status: 2,
      stderr: expect.stringMatching(/no answer within 1 s/),
    });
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

describe('on Windows, a program', () => {
  /** Starts a program, with a shell script in place of `taskkill.exe`. */
  function start(taskkill) {
    const folder = scratch();
    mkdirSync(join(folder, 'System32'));
    const log = join(folder, 'log');
    writeFileSync(join(folder, 'System32/taskkill.exe'), `#!/bin/sh\necho "$@" >> "${log}"\n${taskkill}`, {
      mode: 0o755,
    });
    vi.stubEnv('SystemRoot', folder);
    const child = spawn('sleep', ['600']);
    onTestFinished(() => {
      vi.unstubAllEnvs();
      child.kill();
    });
    return { child, log, tree: watchProcessTree(child, 'win32'), closed: once(child, 'close') };
  }

  test.each([
    ['is killed with its whole tree, once', 'kill -s KILL $2', 'SIGKILL'],
    ['is killed alone if taskkill fails', 'exit 1', 'SIGTERM'],
  ])('%s', async (_, taskkill, signal) => {
    const { child, log, tree, closed } = start(taskkill);
    tree.kill();
    tree.kill();
    await tree.killed;
    expect([await closed, readFileSync(log, 'utf8')]).toEqual([[null, signal], `/pid ${child.pid} /t /f\n`]);
  });

  test('that has ended is not killed, since its id may be in use again', async () => {
    const { child, log, tree, closed } = start('');
    child.kill();
    await closed;
    tree.kill();
    await tree.killed;
    expect(existsSync(log)).toBe(false);
  });
});
