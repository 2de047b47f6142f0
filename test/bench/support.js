import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { generate } from '../../dist/lib/plan/generate/families.js';
import { grouped } from '../../dist/lib/base/words.js';
import { table } from '../../dist/lib/report/text/layout.js';
import { createBatch } from '../../dist/lib/simulate/batch.js';
import { prepare } from '../../dist/lib/pipeline/prepare.js';
import { stream } from '../../dist/lib/nature/random.js';

export const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const command = inProject('dist/cli/main.js');
const corpus = process.env.REHEARSE_CORPUS ?? inProject('../shared/corpus');

/** The files of one folder of the corpus; none, with a notice, where it is absent. */
export function corpusFiles(folder) {
  const path = `${corpus}/${folder}`;
  if (existsSync(path)) return readdirSync(path).map((file) => `${path}/${file}`);
  console.log(`No corpus folder "${folder}" was found (set REHEARSE_CORPUS).`);
  return [];
}

export function corpusFilesThatAre(verdict) {
  if (corpusFiles('.').length === 0) return [];
  const rows = readFileSync(`${corpus}/expected.tsv`, 'utf8')
    .split('\n')
    .map((row) => row.split('\t'));
  return rows.filter((row) => row[1] === verdict).map(([file]) => `${corpus}/${file}`);
}

export const generated = (family, events, seed = 1) => generate(family, events, stream(seed, 0, 'generate'));
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const medians = (rounds) => rounds[0].map((_, column) => median(rounds.map((round) => round[column])));
export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/**
 * CPU milliseconds a call of each job, warm: the median of nine spells after one that is not counted, or of as few
 * as three where they take seconds. The jobs take turns, so that a machine whose speed drifts still gives true ratios.
 */
export function timedInTurn(jobs, spellMs = 150) {
  const spell = (job) => {
    const started = cpuMs();
    let calls = 0;
    // Reading the CPU time is a system call, so the wall clock paces it.
    do {
      const until = performance.now() + spellMs / 10;
      do job(calls++);
      while (performance.now() < until);
    } while (cpuMs() - started < spellMs);
    return (cpuMs() - started) / calls;
  };
  jobs.forEach(spell);
  const enough = cpuMs() + 20 * spellMs * jobs.length;
  const rounds = [];
  while (rounds.length < (cpuMs() < enough ? 9 : 3)) rounds.push(jobs.map(spell));
  return medians(rounds);
}

/** The peer's milliseconds for a job on a GraphML file, or NaN without one. */
export const askPeer = (peer, job, file) =>
  peer && file ? Number(execFileSync(peer, [job, file], { encoding: 'utf8' })) : NaN;

/** Gives `job` a folder, and removes it afterwards. */
export async function inScratch(job) {
  const folder = mkdtempSync(join(tmpdir(), 'rehearse-bench-'));
  try {
    return await job(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The runs that a player makes at each call. A simulation too plays many at a call, and so fills whole blocks. */
export const RUNS_A_CALL = 32;

/** A job that plays, judges and counts `runs` new runs at each call. */
export async function player(plan, options, runs = 1) {
  const batch = await createBatch(prepare(plan), options);
  let run = 0;
  return () => {
    batch.play(run, (run += runs));
    if (batch.scorer.failures > 0) throw new Error('a run failed');
  };
}

/** Wall milliseconds of a whole Node process that must succeed. Its environment is empty, as settings can slow Node's start. */
export function timedProcess(args) {
  const started = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, {
    env: {},
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  if (status !== 0) throw new Error(`node ${args.join(' ')} exited with ${status}: ${stderr}`);
  return performance.now() - started;
}

const REPORT_USAGE = `import { writeSync } from 'node:fs';
  process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())));`;

/** The CPU seconds and peak megabytes of a command in a 1 GiB heap, which must exit with `expected`. */
export function usageOf(args, expected = 0) {
  const flags = [
    '--max-old-space-size=1024',
    '--import',
    `data:text/javascript,${encodeURIComponent(REPORT_USAGE)}`,
  ];
  const { status, output } = spawnSync(process.execPath, [...flags, command, ...args], {
    env: {},
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
  });
  if (status !== expected) throw new Error(`rehearse ${args.join(' ')} exited with ${status}: ${output[2]}`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(output[3]);
  return {
    seconds: (userCPUTime + systemCPUTime) / 1e6,
    megabytes: maxRSS / 1024,
    message: String(output[2]),
  };
}

/** Three significant digits. */
export function figure(value) {
  if (typeof value !== 'number') return value ?? '-';
  if (Number.isNaN(value)) return '-';
  return value >= 1000
    ? grouped(Math.round(Number(value.toPrecision(3))))
    : String(Number(value.toPrecision(3)));
}

export function show(title, header, rows) {
  const align = `l${'r'.repeat(header.length)}`;
  console.log(['', title, ...table([header, ...rows.map((row) => row.map(figure))], align)].join('\n'));
}
