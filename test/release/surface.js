// What a program can see of a build. "node test/release/surface.js CHECKOUT" prints it, to record a release.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const COMMANDS = 'check run simulate compare stress repair convert compile generate merge dispatch play';
const FAMILIES = 'paper lanes chain wide hub gather dense';
const NATURES = 'plan uniform min max extremes typical overrun:0.5';
const JSON_COMMANDS = [
  'check cell.yaml --margins --strong --steps',
  'check kitchen.yaml --all --strong',
  'check missing.yaml',
  'repair kitchen.yaml',
  'run cell.yaml',
  'run commute.yaml --run 96',
  'simulate commute.yaml --runs 500 --shard 1/2',
  'simulate kitchen.yaml --runs 500 --force',
  'compare cell.yaml --runs 100',
  'stress kitchen.yaml --force --runs 200',
  'compile cell.yaml',
  'merge shards.jsonl',
  'dispatch cell.yaml --replay overrun.log.jsonl',
];

/** Each field as `path: type`, with every item of a list at one path. */
function fieldsOf(value, path = '') {
  if (value === null) return [path];
  if (typeof value !== 'object') return [path, `${path}: ${typeof value}`];
  const inner = Array.isArray(value)
    ? value.flatMap((item) => fieldsOf(item, `${path}[]`))
    : Object.entries(value).flatMap(([key, item]) => fieldsOf(item, `${path}.${key}`));
  return [...new Set([path, ...inner])];
}

export async function surfaceOf(checkout) {
  const cwd = fileURLToPath(new URL('c0d0c08', import.meta.url));
  const output = (line) =>
    spawnSync(process.execPath, [join(checkout, 'dist/cli/main.js'), ...line.split(' ')], {
      cwd,
      encoding: 'utf8',
    }).stdout;
  const load = (path) => import(pathToFileURL(join(checkout, 'dist/lib', path)).href);
  const each = (keys, valueOf) => Object.fromEntries(keys.map((key) => [key, valueOf(key)]));
  const [library, node] = [await load('index.js'), await load('node/index.js')];

  const plan = await node.loadPlan(join(cwd, 'draws.yaml'));
  const draws = {};
  for (const nature of NATURES.split(' ')) {
    const { durations } = await library.run(plan, { nature, seed: 'kept', run: 7 });
    draws[nature] = durations;
  }
  return {
    exports: { library: Object.keys(library), node: Object.keys(node) },
    flags: each(COMMANDS.split(' '), (name) => output(`${name} --help`).match(/(?<=^ {2})--[\w-]+/gm)),
    fields: each(JSON_COMMANDS, (line) => fieldsOf(JSON.parse(output(`${line} --json`)))),
    draws,
    generated: each(FAMILIES.split(' '), (family) =>
      createHash('sha256')
        .update(output(`generate ${family} --events 40 --seed kept`))
        .digest('hex'),
    ),
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  console.log(JSON.stringify(await surfaceOf(resolve(process.argv[2])), null, 1));
}
