// How well `schedule` does on published projects, with default settings, and how it copes with a large one.
import { readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { parsePlan, schedule, simulate } from '../../dist/lib/index.js';
import { stream } from '../../dist/lib/nature/random.js';
import { constructPlan } from '../../dist/lib/plan/construct/construct-plan.js';
import { toDraft } from '../../dist/lib/plan/construct/to-draft.js';
import { prepare } from '../../dist/lib/pipeline/prepare.js';
import { createBatch } from '../../dist/lib/simulate/batch.js';
import { toUnits } from '../../dist/lib/plan/time.js';
import { corpusFiles, mean, show } from './support.js';

const sum = (values) => values.reduce((total, value) => total + value, 0);

function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return groups;
}

/** The rows of one of the corpus's tables, each with the path of its file first. */
function rowsOf(name, folder = 'resources') {
  const path = corpusFiles(folder).find((file) => basename(file) === name);
  const lines = path ? readFileSync(path, 'utf8').split('\n').slice(1).filter(Boolean) : [];
  return lines.map((line) => `${dirname(path)}/${line}`.split('\t'));
}

async function timed(job) {
  const before = process.cpuUsage();
  const result = await job();
  const { user, system } = process.cpuUsage(before);
  return { ...result, seconds: (user + system) / 1e6 };
}

const mostSeconds = (results) => Math.max(...results.map(({ seconds }) => seconds));

/** Schedules a plan with exact durations, and checks the result by a run. The gap is in percent of `best`. */
async function scheduleFile(file, best) {
  const { plan, seconds } = await timed(() => schedule(parsePlan(readFileSync(file))));
  const { makespan, successRate } = await simulate(plan, { runs: 1 });
  if (successRate < 1) throw new Error(`the schedule of ${file} failed`);
  return { makespan: makespan.mean, gap: 100 * (makespan.mean / best - 1), seconds };
}

/** Shows a row for each file. `files` has the path and the best known makespan of each. */
async function showEach(title, files) {
  const rows = [];
  for (const [file, best] of files) {
    const { makespan, gap, seconds } = await scheduleFile(file, best);
    rows.push([basename(file), best, String(makespan), gap, seconds]);
  }
  if (rows.length > 1)
    rows.push(['mean', '', '', ...[3, 4].map((column) => mean(rows.map((row) => row[column])))]);
  show(title, ['', 'known', 'makespan', '% above', 'CPU seconds'], rows);
}

const jobShops = () => showEach('Job shops', rowsOf('best.tsv', 'resources/jsplib'));

function tightLags() {
  const files = corpusFiles('resources').filter((file) => basename(file) === 'ubo200-psp68.sch');
  return showEach(
    'ProGen/max with 200 activities',
    files.map((file) => [file, '1205']),
  );
}

async function exactDurations() {
  const rows = [];
  for (const [set, files] of grouped(rowsOf('optima.tsv'), ([file]) => /j(30|120)/.exec(basename(file))[0])) {
    const results = [];
    for (const [file, , best] of files) results.push(await scheduleFile(file, best));
    const gaps = results.map(({ gap }) => gap);
    rows.push([set, files.length, mean(gaps), Math.max(...gaps), mostSeconds(results)]);
  }
  show('PSPLIB: % above the best known makespan', ['', 'plans', 'mean', 'most', 'most CPU seconds'], rows);
}

/** The durations of van den Houten and others: whole numbers, within `noise` times the root of the nominal one. */
function withNoise(plan, noise) {
  const draft = toDraft(plan);
  const activities = draft.activities.map(({ duration, ...activity }) => {
    if (duration === 0) return { ...activity, duration };
    const min = Math.floor(Math.max(1, duration - noise * Math.sqrt(duration)));
    const max = Math.max(min, Math.floor(duration + noise * Math.sqrt(duration)) - 1);
    return { ...activity, min, max, contingent: true };
  });
  return constructPlan({ ...draft, activities });
}

/** Our makespan on each sample of one plan, or null where the run failed. */
async function forcedMakespans(file, noise, samples) {
  const prepared = prepare(withNoise(parsePlan(readFileSync(file)), noise), { force: true });
  const nature = samples.map(([, , durations]) =>
    Object.fromEntries(
      prepared.links.map(({ constraint: { name } }) => [name, Number(durations.split(' ')[name])]),
    ),
  );
  const batch = await createBatch(prepared, { nature });
  const makespans = samples.map((_, run) => {
    batch.play(run, run + 1);
    return batch.scorer.success ? toUnits(batch.scorer.makespan, prepared.plan.tick) : null;
  });
  return { makespans };
}

async function drawnDurations() {
  const results = [];
  for (const samples of grouped(rowsOf('samples.tsv'), ([file, noise]) => `${file} ${noise}`).values()) {
    const [[file, noise]] = samples;
    const { makespans, seconds } = await timed(() => forcedMakespans(file, Number(noise), samples));
    const set = basename(dirname(file));
    samples.forEach((sample, run) =>
      results.push({ set, noise, seconds, ours: makespans[run], theirs: sample.slice(4) }),
    );
  }
  const columns = [
    ...grouped(results, ({ set, noise }) => `c = ${noise}, ${set}`),
    ...grouped(results, ({ noise }) => `c = ${noise}, all`),
  ];
  const rows = columns.map(([name, runs]) => {
    const share = (succeeds) => runs.filter(succeeds).length / runs.length;
    const best = Math.max(...[0, 1, 2, 3].map((method) => share(({ theirs }) => theirs[method])));
    const both = runs.filter(({ ours, theirs: [stnu] }) => ours !== null && stnu);
    const ratio = sum(both.map(({ ours }) => ours)) / sum(both.map(({ theirs: [stnu] }) => Number(stnu)));
    return [name, runs.length, share(({ ours }) => ours !== null), best, ratio, mostSeconds(runs)];
  });
  const header = ['', 'samples', 'success', 'their best', 'makespan / their STNU', 'most CPU seconds'];
  show('ProGen/max under --force, on published draws', header, rows);
}

async function largePlan(count = 2000) {
  const random = stream(1, 0, 'generate');
  const below = (bound) => Math.floor(random() * bound);
  const resources = { R1: 20, R2: 20, R3: 20, R4: 20 };
  const activities = Array.from({ length: count }, (_, index) => {
    const likely = 2 + below(9);
    const earlier = [0, 1].map(() => index - 1 - below(100)).filter((other) => other >= 0);
    const uses = Object.fromEntries(Object.keys(resources).map((name) => [name, below(2) * (1 + below(9))]));
    return {
      name: `a${index}`,
      estimate: [likely - 1, likely, 2 * likely],
      after: earlier.map((other) => `a${other}`),
      uses,
    };
  });
  const { plan, orderings, seconds } = await timed(() => schedule(constructPlan({ resources, activities })));
  const { successRate, makespan } = await simulate(plan, { runs: 100 });
  const row = [count, orderings.length, successRate, makespan.mean, seconds];
  show('A large random plan', ['activities', 'orderings', 'success', 'mean makespan', 'CPU seconds'], [row]);
}

export default async function resources() {
  await jobShops();
  await tightLags();
  await exactDurations();
  await drawnDurations();
  await largePlan();
}
