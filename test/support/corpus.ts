import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe } from 'vitest';
import { parsePlan } from '../../src/formats/parse-plan.js';

/** Other people's plans are read in place, since they are not ours to copy. */
export const corpusFolder =
  process.env.REHEARSE_CORPUS ?? fileURLToPath(new URL('../../../shared/corpus', import.meta.url));
const present = existsSync(`${corpusFolder}/expected.tsv`);

/** Runs a suite that needs something from outside: required in CI, skipped with a notice elsewhere. */
export function describeIf(available, missing, name, suite) {
  if (available) return describe(name, suite);
  if (process.env.CI) throw new Error(`${missing}, and CI requires "${name}"`);
  process.stderr.write(`Skipping "${name}": ${missing}.\n`);
  return describe.skip(name, suite);
}

export const describeCorpus = (name, suite) =>
  describeIf(present, 'no corpus was found (set REHEARSE_CORPUS)', name, suite);

export const hasPython = !spawnSync('python3', ['--version']).error;
export const describePython = (name, suite) => describeIf(hasPython, 'python3 was not found', name, suite);

/** Rows of { file, verdict }, where the verdict is controllable, uncontrollable or none. */
export const corpus = present
  ? readFileSync(`${corpusFolder}/expected.tsv`, 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((row) => row.split('\t'))
      .map(([file, verdict]) => ({ file, verdict }))
  : [];

export const corpusPlan = (file) => parsePlan(readFileSync(`${corpusFolder}/${file}`), { file });
