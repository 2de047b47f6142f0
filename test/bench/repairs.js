// Repairs every uncontrollable corpus file at the default limit, and checks what is written with both checkers.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { applyChanges, check, parsePlan, repair } from '../../dist/lib/index.js';
import { corpusFilesThatAre, median, show } from './support.js';

export default async function repairs() {
  const rows = [];
  for (const file of corpusFilesThatAre('uncontrollable')) {
    const text = readFileSync(file, 'utf8');
    const plan = parsePlan(text, { file });
    const started = performance.now();
    const { optimal, changes } = await repair(plan);
    const milliseconds = performance.now() - started;
    const written = parsePlan(applyChanges(text, plan, changes).text);
    if (!['bucket', 'morris'].every((algorithm) => check(written, { algorithm }).controllable)) {
      throw new Error(`${file} was not repaired`);
    }
    rows.push({ file, optimal, milliseconds });
  }
  if (rows.length === 0) return;
  const slowest = rows.reduce((worst, row) => (row.milliseconds > worst.milliseconds ? row : worst));
  const proved = rows.filter(({ optimal }) => optimal).length;
  const typical = median(rows.map(({ milliseconds }) => milliseconds));
  show(
    'Repairs',
    ['', 'repaired', 'proved cheapest', 'median ms', 'slowest ms', 'slowest'],
    [['corpus', rows.length, proved, typical, slowest.milliseconds, basename(slowest.file)]],
  );
}
