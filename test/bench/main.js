// npm run bench -- [lanes] [shapes] [commands] [paper] [force] [repairs] [resources] [policies] [adaptive]
//   [rendezvous] [start] [forecast] [numpy] [--peer PROGRAM] [--plots FOLDER]
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';

const SUITES = [
  'lanes',
  'shapes',
  'rendezvous',
  'start',
  'commands',
  'paper',
  'force',
  'repairs',
  'resources',
  'policies',
  'adaptive',
  'forecast',
  'numpy',
];
const options = { peer: { type: 'string' }, plots: { type: 'string' } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });

const unknown = positionals.find((name) => !SUITES.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}"; choose from ${SUITES.join(', ')}.`);
  process.exit(2);
}
console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}`);
for (const name of positionals.length > 0 ? positionals : SUITES) {
  await (await import(`./${name}.js`)).default(values);
}
