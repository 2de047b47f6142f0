import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { generate } from '../../dist/lib/plan/generate/families.js';
import { grouped } from '../../dist/lib/plan/words.js';
import { table } from '../../dist/lib/report/text.js';
import { stream } from '../../dist/lib/simulate/random.js';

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

export const generated = (family, events, seed = 1) => generate(family, events, stream(seed, 0, 'generate'));
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Milliseconds a call, warm: the median of five spells, after two that are not counted. */
export function timed(work, spellMs = 200) {
  const spell = () => {
    const started = performance.now();
    let calls = 0;
    do work(calls++);
    while (performance.now() - started < spellMs);
    return (performance.now() - started) / calls;
  };
  const first = spell();
  if (first > 10 * spellMs) return spell();
  return median(Array.from({ length: 6 }, spell).slice(1));
}

/** Wall milliseconds of a whole Node process that must succeed. */
export function timedProcess(args) {
  const started = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, { stdio: ['ignore', 'ignore', 'pipe'] });
  if (status !== 0) throw new Error(`node ${args.join(' ')} exited with ${status}: ${stderr}`);
  return performance.now() - started;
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
