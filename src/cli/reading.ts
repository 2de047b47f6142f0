import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../base/input-error.js';
import { decodeText } from '../formats/decode-text.js';
import type { Overrides } from '../formats/overrides.js';
import { parsePlanLazily } from '../formats/parse-plan-lazily.js';
import { isZip } from '../formats/syntax.js';
import { displayName, readBytes } from '../node/files.js';
import type { Plan } from '../plan/plan.js';
import type { PlanSource } from '../report/replay-command.js';
import { printNote, printWarning } from './terminal.js';

/** The flags of every command that reads a plan. */
export interface ReadingFlags {
  readonly columns?: string;
  readonly sheet?: string;
  readonly project?: string;
  readonly encoding?: string;
  readonly domain?: string;
  readonly problem?: string;
  readonly epsilon?: number;
  readonly spread?: readonly [number, number, number];
  readonly ranges?: string;
  readonly risks?: string;
  readonly start?: string;
  readonly calendar?: string;
  readonly deadline?: string;
  readonly latency?: string;
  readonly progress?: string;
  readonly resources?: 'use' | 'ignore';
}

const OPTIONS = [
  new Option(
    '--deadline <time>',
    "the time by which the whole plan must be over: a number in the plan's unit, or a date",
  ),
  new Option(
    '--spread <a,b,c>',
    'make each exact duration uncertain, by three factors: optimistic, most likely and pessimistic. With 0.8,1,1.5, a task of 10 days takes 8 to 15 days, and most likely 10',
  ).argParser(spread),
  new Option(
    '--ranges <file>',
    'read estimates from a table. Each row has an ID or a name and three estimates, as in A1*,90%,100%,140%. --spread then covers the other activities',
  ),
  new Option(
    '--risks <file>',
    'add the risks of a risk register. This is a CSV file or a workbook that gives the name, chance, activities and impact of each risk',
  ),
  new Option(
    '--start <date>',
    'the date of time 0, as in 2026-03-02. A plan with no unit then counts in days. A project file keeps its own start',
  ),
  new Option(
    '--calendar <days>',
    'the working days, as in mon-fri or mon,wed-sat. The plan keeps its holidays and hours. A project file keeps its own calendars',
  ),
  new Option(
    '--latency <time>',
    'delay before a completion is reported: a number (2), a range (1,3), or inf for never. An activity with a latency of its own keeps it',
  ),
  new Option(
    '--progress <log>',
    'read what has happened so far from a log of "rehearse dispatch", and answer for the remaining plan',
  ),
  new Option(
    '--resources <how>',
    'whether activities take turns so that each resource stays within its capacity. Task lists and project files default to ignore, and other plans to use',
  ).choices(['use', 'ignore']),
  new Option(
    '--columns <list>',
    "say what a table's columns hold, as in id=1,after=Pred,duration=Days. A column is a heading, a number from 1, or none. The other columns still go by their headings",
  ),
  new Option('--sheet <name>', 'the sheet of a workbook that holds the plan, by name or number'),
  new Option(
    '--project <name>',
    'the project to read from a file that holds several: an ID or a name, or the number of a job shop',
  ),
  new Option('--domain <file>', "the PDDL domain, if the plan is a planner's output. It needs --problem too"),
  new Option('--problem <file>', 'the PDDL problem that the planner solved'),
  new Option(
    '--epsilon <time>',
    'the least time between two PDDL events that interfere with each other (default: 0.001)',
  ).argParser(epsilon),
  new Option('--encoding <name>', 'the code page of a file that is not UTF-8, as in windows-1250'),
];

/** The help marks the flags in `refused`. They are still parsed, so that the command can say what to do instead. */
export function withReadingFlags(command: Command, refused: readonly (keyof ReadingFlags)[] = []): void {
  for (const option of OPTIONS) {
    const isRefused = refused.some((flag) => flag === option.attributeName());
    command.addOption(
      isRefused
        ? new Option(option.flags, 'refused here, with a message that says what to do instead').helpGroup(
            'Flags that only other commands take:',
          )
        : option.helpGroup('Reading the plan:'),
    );
  }
}

function spread(text: string): number[] {
  const factors = text.split(',').map((part) => (part.trim() === '' ? NaN : Number(part)));
  if (factors.length === 3 && factors.every(Number.isFinite)) return factors;
  throw new InvalidArgumentError('It must be three multiples of each duration, as in 0.8,1,1.5.');
}

function epsilon(text: string): number {
  if (text.trim() !== '' && Number(text) >= 0) return Number(text);
  throw new InvalidArgumentError('It must be a number, 0 or more.');
}

/** Reads a plan as the flags say, and prints what its author should know of the reading. */
export async function readPlan(
  path: string,
  flags: ReadingFlags,
  bytes?: Uint8Array,
  warningsOf = (plan: Plan): readonly string[] => plan.warnings,
): Promise<Plan> {
  const progress =
    flags.progress === undefined
      ? undefined
      : await (await import('../node/logs.js')).loadProgress(flags.progress, printNote);
  const plan = await parsePlanLazily(bytes ?? (await readBytes(path)), {
    ...flags,
    ...(await overridesOf(flags)),
    progress,
    file: displayName(path),
  });
  plan.notes?.forEach(printNote);
  warningsOf(plan).forEach(printWarning);
  return plan;
}

/** The flags that change a plan, as the library's options. Undefined if there are none. */
export async function overridesOf(flags: ReadingFlags): Promise<Overrides | undefined> {
  const { spread, deadline, latency, resources, start, calendar, epsilon } = flags;
  const files = {
    ranges: await companionText('--ranges', flags.ranges),
    rangesFile: flags.ranges,
    risks: await companionText('--risks', flags.risks),
    risksFile: flags.risks,
    domain: await companionText('--domain', flags.domain),
    domainFile: flags.domain,
    problem: await companionText('--problem', flags.problem),
    problemFile: flags.problem,
  };
  const all = { spread, deadline, latency, resources, start, calendar, ...files, epsilon };
  const given = Object.entries(all).filter(([, value]) => value !== undefined);
  return given.length > 0 ? Object.fromEntries(given) : undefined;
}

/** Reads a file that goes with the plan. A workbook is turned into text, so that a dispatch log can hold it. */
async function companionText(flag: string, file: string | undefined): Promise<string | undefined> {
  if (file === undefined) return undefined;
  if (file === '-') throw new InputError(`${flag} needs a file's name, not -`);
  const bytes = await readBytes(file);
  if (!isZip(bytes)) return decodeText(bytes, file);
  return (await import('../formats/table/xlsx/sheet-text.js')).sheetText(
    bytes,
    file,
    flag === '--risks' ? 'risk' : 'range',
  );
}

/** The files that the flags name, none of which an output may replace. */
export function filesNamedBy({
  ranges,
  risks,
  progress,
  domain,
  problem,
}: ReadingFlags): (string | undefined)[] {
  return [ranges, risks, progress, domain, problem];
}

/** Gives the file and the flags that another command line needs in order to read the same plan. */
export function sourceOf(file: string, flags: ReadingFlags): PlanSource {
  const given = OPTIONS.flatMap((option) => {
    const value = flags[option.attributeName() as keyof ReadingFlags];
    return value === undefined ? [] : [option.long!, String(value)];
  });
  return { file, flags: given };
}
