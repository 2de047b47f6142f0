// Whole commands, from starting Node to the result.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { command, corpusFiles, inProject, median, medians, show, timedProcess } from './support.js';

const repeated = (times, args) => median(Array.from({ length: times }, () => timedProcess(args)));

export default function commands() {
  const folder = mkdtempSync(join(tmpdir(), 'rehearse-bench-'));
  const generatedFile = (family, events) => {
    const file = join(folder, `${family}-${events}.yaml`);
    timedProcess([command, 'generate', family, '--events', String(events), '--out', file]);
    return file;
  };
  try {
    startUp();
    workers(corpusFiles('lanes').find((file) => file.includes('/dc_2000')) ?? generatedFile('lanes', 2000));
    scale(generatedFile);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function startUp() {
  const pairs = Array.from({ length: 21 }, () => [
    timedProcess(['-e', '0']),
    timedProcess([command, 'check', inProject('scenarios/rover.yaml')]),
  ]);
  const [node, ours] = medians(pairs);
  show(
    'Start-up',
    ['', 'ms', 'time/node'],
    [
      ['node -e 0', node],
      ['rehearse check rover.yaml', ours, ours / node],
    ],
  );
}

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
  const rows = ['lanes', 'chain', 'wide', 'hub'].flatMap((family) => {
    const files = [10_000, 100_000].map((events) => generatedFile(family, events));
    return Object.entries(jobs).map(([job, args]) => {
      const [small, large] = files.map(
        (file) => repeated(3, ['--max-old-space-size=1024', command, ...args, file]) / 1000,
      );
      return [`${family}, ${job}`, small, large, large / small];
    });
  });
  show(
    'YAML file to result, in a 1 GiB heap: seconds (simulate makes 1,000 runs)',
    ['', '10,000 events', '100,000 events', 'ratio'],
    rows,
  );
}
