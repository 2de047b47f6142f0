import { type Command, InvalidArgumentError } from 'commander';
import { POLICY_NAMES } from '../dispatch/policies/policy.js';
import type { ReadingFlags } from './reading.js';

export const POLICY_HELP = `the rule that decides when each step starts: ${POLICY_NAMES.join(', ')}, or planner for a PDDL plan. Your own can be a .ts, .js, .mjs or .py file, or exec:COMMAND`;

export const SEED_HELP = 'any text. It fixes every random choice, so the same seed gives the same result';
export const JSON_HELP = 'print the result as JSON, with one object on one line for each plan';
export const OVERWRITE_HELP = 'allow --out to replace the file that the plan was read from';
export const OUT_HELP = 'write to this file instead of standard output';

export interface SharedFlags extends ReadingFlags {
  readonly seed: string;
  readonly force?: boolean;
  readonly json?: boolean;
}

export function withSharedFlags(command: Command, json = JSON_HELP): Command {
  return command
    .option('--seed <text>', SEED_HELP, '1')
    .option(
      '--force',
      'go on with a plan that cannot be guaranteed, because it is not controllable or its distributions can pass their bounds. The dispatcher assumes the ranges that succeed most often. Durations still vary over their full ranges, so a run can fail',
    )
    .option('--json', json);
}

export function withPolicy(command: Command): Command {
  return command.option('--policy <name>', POLICY_HELP, 'earliest');
}

export function withNature(command: Command): Command {
  const help =
    "how the uncertain durations are picked: plan (from the plan's distributions), uniform, min, max, extremes (the min or " +
    'the max at random), typical (the median), or overrun:P (each passes its max with probability P). Your own can be a CSV ' +
    'file of recorded durations, or a .ts, .js or .mjs file';
  return command.option('--nature <name>', help, 'plan');
}

/** Returns a parser for a whole number, which may have its digits grouped, as in 10,000 or 10_000. */
export function wholeNumber(least: number): (text: string) => number {
  const parse = numberWhere(`a whole number, ${least} or more`, (n) => Number.isSafeInteger(n) && n >= least);
  return (text) => parse(/^\d{1,3}([,_]\d{3})+$/.test(text) ? text.replace(/[,_]/g, '') : text);
}

export function numberWhere(wanted: string, allowed: (value: number) => boolean): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (allowed(value)) return value;
    throw new InvalidArgumentError(`It must be ${wanted}.`);
  };
}

/** Collects the values of a flag that may be repeated. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}
