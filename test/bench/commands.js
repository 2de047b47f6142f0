// Whole commands, from starting Node to the result.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stream } from '../../dist/lib/nature/random.js';
import { command, corpusFiles, inScratch, median, medians, show, timedProcess, usageOf } from './support.js';

export default () =>
  inScratch((folder) => {
    const generatedFile = (family, events) => {
      const file = join(folder, `${family}-${events}.yaml`);
      timedProcess([command, 'generate', family, '--events', String(events), '--out', file]);
      return file;
    };
    scale(generatedFile);
    limits(generatedFile('dense', 3000), folder);
    workers(corpusFiles('lanes').find((file) => file.includes('/dc_2000')) ?? generatedFile('lanes', 2000));
  });

function workers(file) {
  const seconds = (...flags) => timedProcess([command, 'simulate', file, ...flags]) / 1000;
  const rounds = Array.from({ length: 3 }, () => [
    seconds(),
    ...['1', '2'].map((count) => seconds('--runs', '1000000', '--workers', count)),
  ]);
  const [usual, one, two] = medians(rounds);
  show(
    'Simulating the 2,000-event lanes plan',
    ['', 'seconds', 'speed-up'],
    [
      ['10,000 runs', usual],
      ['1,000,000 runs, one worker', one],
      ['1,000,000 runs, two workers', two, one / two],
    ],
  );
}

function scale(generatedFile) {
  const jobs = { check: ['check'], simulate: ['simulate', '--runs', '1000', '--workers', '1'] };
  const rows = ['lanes', 'chain', 'wide', 'hub', 'gather', 'staggered'].flatMap((family) => {
    const files = [10_000, 100_000].map((events) => generatedFile(family, events));
    return Object.entries(jobs).map(([job, args]) => {
      const [small, large] = files.map((file) =>
        median([1, 2, 3].map(() => usageOf([...args, file]).seconds)),
      );
      return [`${family}, ${job}`, small, large, large / small];
    });
  });
  show(
    'YAML file to result, in a 1 GiB heap: CPU seconds (simulate makes 1,000 runs)',
    ['', '10,000 events', '100,000 events', 'ratio'],
    rows,
  );
}

/** Events in a row, each tied to `ties` of the `reach` before it. */
function tangle(events, ties, reach) {
  const random = stream(1, 0, 'generate');
  const upTo = (most) => Math.floor(random() * most);
  const constraints = Array.from({ length: (events - 1) * ties }, (_, index) => {
    const to = 1 + Math.floor(index / ties);
    const gap = 1 + upTo(Math.min(to, reach));
    return { from: `e${to - gap}`, to: `e${to}`, min: 30 * gap - upTo(20), max: 30 * gap + upTo(20) };
  });
  return JSON.stringify({ constraints });
}

function limits(largestDense, folder) {
  const tangles = {
    '5,000 events, 40 ties each': [5000, 40, Infinity],
    '50,000 events, 2 ties each': [50_000, 2, Infinity],
    '50,000 events, 5 ties within 400': [50_000, 5, 400],
  };
  const dense = usageOf(['check', largestDense]);
  const rows = Object.entries(tangles).map(([name, shape]) => {
    const file = join(folder, 'tangle.json');
    writeFileSync(file, tangle(...shape));
    const { seconds, megabytes, message } = usageOf(['check', file], 2);
    if (!message.includes('too large and dense')) throw new Error(message);
    return [`refused: ${name}`, seconds, megabytes];
  });
  show(
    'check, at the limits',
    ['', 'CPU seconds', 'peak MB'],
    [['dense, 3,000 events', dense.seconds, dense.megabytes], ...rows],
  );
}
