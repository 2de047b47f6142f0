// Reads job shops, in the layout of the OR-Library and JSPLIB, or in Taillard's.
//
// Input: the text of the file. Output: a `PlanDraft` with an activity for each operation, and a resource of capacity 1
// for each machine. Each operation follows the one before it in its job. `J2-3` is the third operation of the second job.

import { counted } from '../../base/words.js';
import type { ActivityDraft, PlanDraft } from '../../plan/draft.js';
import type { Diagnostics } from '../diagnostics.js';
import type { PlanFile } from '../readers.js';
import { checkWidth, quoted, refuse, ValueCount } from '../refuse.js';

/** A line that is neither blank nor a comment. */
interface Row {
  readonly text: string;
  readonly line: number;
}

interface Operation {
  readonly machine: number;
  readonly duration: number;
  /** The line that gives its machine. */
  readonly line: number;
}

export function readJobShop({ text, options, diagnostics }: PlanFile): PlanDraft {
  const [counts, ...rows] = chooseInstance(splitInstances(text), options.project);
  const [jobCount, machineCount] = numbersOf(counts);
  if (!(jobCount > 0 && machineCount > 0))
    refuse('expected the numbers of jobs and of machines, each at least 1', counts.line);
  const hasTwoTables =
    rows.some(({ text }) => TABLE_HEADING.test(text)) ||
    (rows.length === 2 * jobCount && numbersOf(rows[0]).length === machineCount);
  const jobRows = rows.filter(({ text }) => !TABLE_HEADING.test(text));
  expectRows(jobRows, jobCount, hasTwoTables, counts);
  const jobs = hasTwoTables ? readTables(jobRows, machineCount) : readPairs(jobRows);
  checkMachines(jobs.flat(), machineCount);
  warnOfUnevenJobs(jobs, machineCount, diagnostics);

  const activities = jobs.flatMap((operations, job) =>
    operations.map(({ machine, duration, line }, step): ActivityDraft => ({
      name: `J${job + 1}-${step + 1}`,
      duration,
      after: step > 0 ? [`J${job + 1}-${step}`] : undefined,
      uses: { [`M${machine}`]: 1 },
      line,
    })),
  );
  const machines = [...new Set(jobs.flat().map(({ machine }) => machine))].sort((a, b) => a - b);
  return {
    activities,
    resources: Object.fromEntries(machines.map((machine) => [`M${machine}`, 1])),
    notes: [`read as a job shop: ${counted(jobCount, 'job')} on ${counted(machines.length, 'machine')}`],
  };
}

const TABLE_HEADING = /^(times|machines)\s*:?$/i;
const INSTANCE_HEADING = /^(instance\s|nb of jobs)/i;
const COUNTS = /^\d+(\s+\d+)+$/;

/**
 * Splits the file into its instances, each from its line of counts on. The OR-Library and Taillard put several in one
 * file, each under a few lines of description.
 */
function splitInstances(text: string): Row[][] {
  const instances: Row[][] = [];
  const values = new ValueCount();
  let isInDescription = true;
  let line = 0;
  for (const [whole] of text.matchAll(/[^\n]*\n?/g)) {
    const row = { text: whole.replace(/#[^]*/, '').trim(), line: ++line };
    if (row.text === '' || row.text.startsWith('+++')) continue;
    values.add(Math.ceil(row.text.length / 2), line);
    if (INSTANCE_HEADING.test(row.text)) isInDescription = true;
    else if (!isInDescription) instances.at(-1)!.push(row);
    else if (COUNTS.test(row.text)) {
      instances.push([row]);
      isInDescription = false;
    }
  }
  if (instances.length === 0) refuse('it has no line with the numbers of jobs and of machines');
  return instances;
}

function chooseInstance(instances: readonly Row[][], project: string | undefined): Row[] {
  if (project === undefined && instances.length === 1) return instances[0];
  const chosen = /^\d+$/.test(project ?? '') ? instances[Number(project) - 1] : undefined;
  const choice = instances.length > 1 ? `a number from 1 to ${instances.length}` : 'the number 1';
  return chosen ?? refuse(`it holds ${counted(instances.length, 'job shop')}; give --project ${choice}`);
}

function numbersOf({ text, line }: Row): number[] {
  const words = text.split(/\s+/);
  checkWidth(words.length, 'numbers on a line', line);
  return words.map((word) =>
    /^\d{1,15}$/.test(word) ? Number(word) : refuse(`expected a whole number, not ${quoted(word)}`, line),
  );
}

function expectRows(rows: readonly Row[], jobCount: number, hasTwoTables: boolean, counts: Row): void {
  const expected = hasTwoTables ? 2 * jobCount : jobCount;
  if (rows.length === expected) return;
  const each = hasTwoTables ? 'a line of durations and a line of machines' : 'one line';
  refuse(
    `expected ${each} for each of ${counted(jobCount, 'job')}, but found ${counted(rows.length, 'line')}`,
    (rows[expected] ?? rows.at(-1) ?? counts).line,
  );
}

/** Reads a line for each job, which gives a machine and a duration for each of its operations. */
function readPairs(rows: readonly Row[]): Operation[][] {
  return rows.map((row, job) => {
    const numbers = numbersOf(row);
    if (numbers.length % 2 === 1) {
      const found = counted(numbers.length, 'number');
      refuse(`expected pairs of a machine and a duration for job ${job + 1}, but found ${found}`, row.line);
    }
    return Array.from({ length: numbers.length / 2 }, (_, step) => ({
      machine: numbers[2 * step],
      duration: numbers[2 * step + 1],
      line: row.line,
    }));
  });
}

/** Reads Taillard's table of durations and then his table of machines. Each has a line for each job. */
function readTables(rows: readonly Row[], machineCount: number): Operation[][] {
  const jobCount = rows.length / 2;
  const table = rows.map((row, place) => {
    const numbers = numbersOf(row);
    if (numbers.length === machineCount) return numbers;
    const wanted = counted(machineCount, place < jobCount ? 'duration' : 'machine');
    return refuse(`expected ${wanted} for job ${(place % jobCount) + 1}, not ${numbers.length}`, row.line);
  });
  return table.slice(0, jobCount).map((durations, job) =>
    durations.map((duration, step) => ({
      machine: table[jobCount + job][step],
      duration,
      line: rows[jobCount + job].line,
    })),
  );
}

/** Machines are numbered from 0, or from 1 in a file that has no machine 0. */
function checkMachines(operations: readonly Operation[], machineCount: number): void {
  const first = operations.some(({ machine }) => machine === 0) ? 0 : 1;
  const last = first + machineCount - 1;
  const stray = operations.find(({ machine }) => machine > last);
  if (stray) refuse(`there is no machine ${stray.machine}; the machines are ${first} to ${last}`, stray.line);
}

/** A job may skip a machine or come back to one. Published files never do that, so the line may have been cut short. */
function warnOfUnevenJobs(
  jobs: readonly Operation[][],
  machineCount: number,
  diagnostics: Diagnostics,
): void {
  const job = jobs.findIndex(({ length }) => length !== machineCount);
  if (job < 0) return;
  diagnostics.warn(
    `job ${job + 1} has ${counted(jobs[job].length, 'operation')}, and the shop has ${counted(machineCount, 'machine')}; check that the line is whole`,
    jobs[job][0].line,
  );
}
