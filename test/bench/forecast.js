// A forecast of the corpus's largest schedule, from its file to 10,000 runs: alone, with 50 risks, and with ten times the tasks.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parsePlan } from '../../dist/lib/index.js';
import { stream } from '../../dist/lib/nature/random.js';
import { corpusFiles, inScratch, show, usageOf } from './support.js';

const PROJECT = '2666';
const IDS = ['task_id', 'task_code', 'task_pred_id', 'pred_task_id'];

/** An XER file with only the tables that a forecast reads, and each task and dependency `copies` times over. */
function multiplied(xer, copies) {
  let table;
  let fields;
  return xer
    .split(/\r?\n/)
    .flatMap((line) => {
      const cells = line.split('\t');
      if (cells[0] === '%T') table = cells[1];
      if (cells[0] === '%F') fields = cells;
      if (cells[0] !== '%R' || ['PROJECT', 'CALENDAR', 'SCHEDOPTIONS', 'PROJWBS'].includes(table))
        return line;
      if (table !== 'TASK' && table !== 'TASKPRED') return [];
      const copy = (_, number) =>
        cells.map((cell, at) => (IDS.includes(fields[at]) ? cell + number : cell)).join('\t');
      return Array.from({ length: copies }, copy);
    })
    .join('\n');
}

/** 47 risks that each add days to 1, 3, 10 or 100 activities, and 3 that stretch all the work. */
function register(ids) {
  const random = stream(1, 0, 'generate');
  const pick = (all) => all[Math.floor(random() * all.length)];
  const rows = Array.from({ length: 50 }, (_, at) => {
    const activities = Array.from({ length: pick([1, 3, 10, 100]) }, () => pick(ids)).join(';');
    const impact = at < 3 ? '*,100%,105%,120%' : `${activities},2d,10d,30d`;
    return `risk ${at},${pick([5, 10, 20, 30, 50, 70])}%,${impact}`;
  });
  return ['Risk,Probability,Activities,Min,Most likely,Max', ...rows].join('\n');
}

export default function () {
  const hotel = corpusFiles('schedules').find((file) => file.endsWith('hotel.xer'));
  if (!hotel) return undefined;
  return inScratch((folder) => {
    const larger = join(folder, 'larger.xer');
    writeFileSync(larger, multiplied(readFileSync(hotel, 'latin1'), 10), 'latin1');
    const risks = join(folder, 'risks.csv');
    const { constraints } = parsePlan(readFileSync(hotel), { project: PROJECT });
    writeFileSync(risks, register(constraints.flatMap(({ id }) => id ?? [])));
    const rows = [
      ['4,217', hotel, 1],
      ['4,217', hotel, 2],
      ['4,217, with 50 risks', hotel, 1, '--risks', risks],
      ['4,217, with 50 risks', hotel, 2, '--risks', risks],
      ['42,170', larger, 1],
    ].map(([tasks, file, workers, ...more]) => {
      const started = performance.now();
      const flags = ['--project', PROJECT, '--spread', '0.9,1,1.4', '--workers', String(workers)];
      const { seconds, megabytes } = usageOf(['forecast', file, ...flags, ...more]);
      return [tasks, workers, seconds, (performance.now() - started) / 1000, megabytes];
    });
    show(
      'forecast: from the file to 10,000 runs',
      ['tasks', 'workers', 'CPU seconds', 'wall seconds', 'MB'],
      rows,
    );
  });
}
