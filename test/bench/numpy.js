// `forecast` and `simulate` on task lists, beside a Monte Carlo in NumPy. Each time is that of the whole call, from a
// plan that has been read to its result. The answers are compared too, so that both sides are known to do the same job.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { forecast, parsePlan, simulate } from '../../dist/lib/index.js';
import { stream } from '../../dist/lib/nature/random.js';
import { cpuMs, inProject, inScratch, medians, show } from './support.js';

const SIZES = [200, 2000, 20_000];
/** A long job makes this many runs of one task, in all. */
const TASK_RUNS = 1e8;
const ROUNDS = 5;
const WEEK = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'];
const CALENDARS = {
  six: { days: WEEK.slice(0, 6) },
  daily: { days: WEEK },
  long: { days: WEEK.slice(0, 4), hours: ['07:00-17:00'] },
};

/** Each task has three estimates in whole days, and two predecessors among the 200 before it. */
function taskList(size) {
  const random = stream(1, size, 'generate');
  const upTo = (count) => Math.floor(random() * count);
  return Array.from({ length: size }, (_, at) => {
    const optimistic = 1 + upTo(10);
    const likely = optimistic + 1 + upTo(5);
    const before = at === 0 ? [] : [0, 1].map(() => at - 1 - upTo(Math.min(at, 200)));
    return [optimistic, likely, likely + 1 + upTo(12), [...new Set(before)]];
  });
}

/** With `calendars`, the tasks take those and the plan's own in turn, so that most dependencies cross from one to another. */
function planOf(tasks, calendars) {
  const names = [undefined, ...Object.keys(calendars ?? {})];
  const activities = tasks.map(([optimistic, likely, pessimistic, before], at) => ({
    name: `task ${at}`,
    estimate: [optimistic, likely, pessimistic],
    after: before.map((earlier) => `task ${earlier}`),
    calendar: names[at % names.length],
  }));
  const calendar = { days: WEEK.slice(0, 5) };
  return parsePlan(JSON.stringify({ unit: 'd', start: '2026-03-02T08:00', calendar, calendars, activities }));
}

async function ours(command, plan, runs) {
  const started = cpuMs();
  const { makespan, activities } = await command(plan, { runs });
  return [cpuMs() - started, makespan.p80, activities.reduce((sum, { criticality }) => sum + criticality, 0)];
}

function theirs(file, method, runs) {
  const script = inProject('test/bench/monte_carlo.py');
  const { stdout } = spawnSync('python3', [script, file, method, String(runs)], { encoding: 'utf8' });
  const [seconds, ...answers] = stdout.split(' ').map(Number);
  return [1000 * seconds, ...answers];
}

function requireAgreement([, ...answers], [, ...others]) {
  if (answers.some((answer, at) => !(Math.abs(answer / others[at] - 1) < 0.03)))
    throw new Error(`our P80 and criticality are ${answers}, and NumPy's are ${others}`);
}

export default async function numpy() {
  if (spawnSync('python3', ['-c', 'import numpy']).status !== 0) return console.log('NumPy was not found.');
  const forecasts = [];
  const simulations = [];
  for (const size of SIZES) {
    const tasks = taskList(size);
    const [plan, mixed] = [planOf(tasks), planOf(tasks, CALENDARS)];
    await inScratch(async (folder) => {
      const file = join(folder, 'tasks.json');
      writeFileSync(file, JSON.stringify(tasks));
      for (const runs of new Set([10_000, Math.max(10_000, TASK_RUNS / size)])) {
        const rounds = [];
        while (rounds.length < ROUNDS) {
          const [one, four] = [await ours(forecast, plan, runs), await ours(forecast, mixed, runs)];
          const simulated = await ours(simulate, plan, runs);
          const [table, beta] = ['table', 'beta'].map((method) => theirs(file, method, runs));
          requireAgreement(one, table);
          requireAgreement(simulated, beta);
          rounds.push([one, table, four, simulated, beta].map(([ms]) => (1e6 * ms) / (size * runs)));
        }
        const [one, table, four, simulated, beta] = medians(rounds);
        forecasts.push([size, runs, one, table, table / one, four, four / one]);
        simulations.push([size, runs, simulated, beta, beta / simulated]);
      }
    });
  }
  show(
    'forecast: CPU nanoseconds for one task in one run',
    ['tasks', 'runs', 'ours', 'NumPy, table', 'times as fast', 'four calendars', 'over one'],
    forecasts,
  );
  show(
    'simulate: CPU nanoseconds for one task in one run',
    ['tasks', 'runs', 'ours', 'NumPy, rng.beta', 'times as fast'],
    simulations,
  );
}
