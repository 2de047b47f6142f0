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
  new Option('--deadline <time>', 'every event comes by then: a number, or a date'),
  new Option('--spread <a,b,c>', 'turn each exact duration into an estimate, as in 0.8,1,1.5').argParser(
    spread,
  ),
  new Option('--ranges <file>', 'a table of three estimates for each ID or name, as in A1*,90%,100%,140%'),
  new Option('--risks <file>', 'a risk register: a table of names, chances, activities and impacts'),
  new Option('--start <date>', 'the date on which the plan starts, as in 2026-03-02'),
  new Option('--calendar <days>', 'the working days, as in mon-fri'),
  new Option(
    '--latency <time>',
    'delay before a completion is reported: a number (2), a range (1,3), or inf for never',
  ),
  new Option('--progress <log>', 'answer for the rest of the plan, after what a dispatch log holds'),
  new Option('--resources <how>', 'whether to keep within capacities').choices(['use', 'ignore']),
  new Option('--columns <list>', "what a table's columns are, as in id=1,after=Pred,duration=Days"),
  new Option('--sheet <name>', 'which sheet of a workbook'),
  new Option('--project <name>', 'which project, where a file holds several'),
  new Option('--domain <file>', "the PDDL domain, where the plan is a planner's output"),
  new Option('--problem <file>', 'the PDDL problem that the planner solved'),
  new Option('--epsilon <time>', 'the gap between PDDL events that interfere (default: 0.001)').argParser(
    epsilon,
  ),
  new Option('--encoding <name>', 'the code page of a file that is not UTF-8, as in windows-1250'),
];

export function withReadingFlags(command: Command): void {
  for (const option of OPTIONS) command.addOption(option.helpGroup('Reading the plan:'));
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
