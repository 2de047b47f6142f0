import { readdir, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { InputError } from '../base/input-error.js';
import { fileError } from '../node/files.js';
import { refuseOverwrite } from '../node/write-file.js';

/** Refuses output paths that would overwrite an input or each other. Call it before doing any work. */
export async function checkOutputs(
  outputs: readonly (string | undefined)[],
  inputs: readonly (string | undefined)[],
): Promise<void> {
  const paths = outputs.filter((path) => path !== undefined);
  const twice = paths.find(
    (path, index) => paths.findIndex((other) => resolve(other) === resolve(path)) < index,
  );
  if (twice) throw new InputError('two outputs cannot go to one file', { file: twice });
  for (const path of paths) {
    if (path === '-') throw new InputError('this output needs a file name, not -; try /dev/stdout');
    await refuseOverwrite(
      path,
      inputs.filter((input) => input !== undefined),
    );
  }
}

/** The extensions of formats that can be read but not written. `formatOfPath` recognises the others. */
const READ_ONLY_FORMATS = /\.(tsv|xlsx|xml|xer|sm|sch)$/i;

/** Replaces each folder in `paths` with the plan files directly in it, leaving out those in `notPlans`. */
export async function plansIn(
  paths: readonly string[],
  notPlans: readonly (string | undefined)[],
): Promise<string[]> {
  const excluded = new Set(notPlans.flatMap((path) => (path === undefined ? [] : resolve(path))));
  const lists = paths.map(async (path) => {
    if (path === '-' || !(await stat(path).catch(() => undefined))?.isDirectory()) return [path];
    const entries = await readdir(path, { withFileTypes: true }).catch((error: unknown) => {
      throw fileError('read', path, error);
    });
    // That module loads every writer and the YAML parser, which most commands can do without.
    const { formatOfPath } = await import('../formats/format-plan.js');
    const files = entries
      .filter((entry) => !entry.isDirectory() && !/^(\.|~\$)/.test(entry.name))
      .map(({ name }) => join(path, name))
      .filter((file) => (formatOfPath(file) ?? READ_ONLY_FORMATS.test(file)) && !excluded.has(resolve(file)));
    if (files.length > 0) return files.sort(new Intl.Collator('en', { numeric: true }).compare);
    throw new InputError('this folder holds no plan files; folders within it are not searched', {
      file: path,
    });
  });
  return (await Promise.all(lists)).flat();
}
