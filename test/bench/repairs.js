// Repairs every uncontrollable corpus file at the default limit, and checks each repaired plan with both checkers.
// Run it after "npm run build". Arguments narrow it to the files whose names contain one of them.
import { readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { applyChanges, check, parsePlan, repair } from '../../dist/lib/index.js';

const folder =
  process.env.REHEARSE_CORPUS ?? fileURLToPath(new URL('../../../shared/corpus', import.meta.url));
const wanted = process.argv.slice(2);
const files = readFileSync(`${folder}/expected.tsv`, 'utf8')
  .split('\n')
  .map((row) => row.split('\t'))
  .filter(([, verdict]) => verdict === 'uncontrollable')
  .map(([file]) => file)
  .filter((file) => wanted.length === 0 || wanted.some((part) => file.includes(part)));

const rows = [];
for (const file of files) {
  const text = readFileSync(`${folder}/${file}`, 'utf8');
  const plan = parsePlan(text, { file });
  const start = process.cpuUsage();
  const { repaired, optimal, cost, changes } = await repair(plan);
  const { user, system } = process.cpuUsage(start);
  const written = parsePlan(applyChanges(text, plan, changes).text);
  const verified =
    repaired && ['bucket', 'morris'].every((algorithm) => check(written, { algorithm }).controllable);
  const ms = Math.round((user + system) / 1000);
  rows.push({ file, events: plan.events.length, verified, optimal, cost, changes: changes.length, ms });
}

rows.sort((a, b) => b.ms - a.ms);
console.table(rows.filter(({ verified, optimal }, rank) => rank < 8 || !verified || !optimal));
const count = (key) => rows.filter((row) => row[key]).length;
console.log(
  `${rows.length} plans, ${count('verified')} repaired and verified, ${count('optimal')} proved optimal`,
);
console.log(
  `median ${rows[rows.length >> 1].ms} ms of CPU, on ${cpus()[0].model} with Node ${process.version}`,
);
process.exitCode = count('verified') === rows.length ? 0 : 1;
