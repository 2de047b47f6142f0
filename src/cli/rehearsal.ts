import { namedUpTo } from '../base/words.js';
import { type Conflict, verdictOf } from '../explain/conflict.js';
import { goalsOf } from '../explain/goals.js';
import { prepare, type Prepared } from '../pipeline/prepare.js';
import type { Plan } from '../plan/plan.js';
import { shellCommand } from '../report/replay-command.js';
import { actionShortener, changeText } from '../report/text/conflict-text.js';
import { printable } from '../report/text/layout.js';
import type { Pacing } from '../simulate/pacing.js';
import { EXIT, printWarning, progressBar, raiseExit, style } from './terminal.js';

const MOST_NAMED = 3;

export function prepareShowingProgress(plan: Plan, { force }: { force?: boolean }): Prepared {
  const [checking, tuning] = [progressBar('checking'), progressBar('choosing the assumed bounds')];
  try {
    return prepare(plan, { force, onCheck: checking.update, onTune: tuning.update });
  } finally {
    checking.clear();
    tuning.clear();
  }
}

/** Does long work under a progress bar. Ctrl-C stops it, and it returns what it has so far. */
export async function interruptibly<Result>(
  label: string,
  work: (pacing: Pacing) => Promise<Result>,
  soFar = 'the result covers the runs finished so far',
): Promise<Result> {
  const bar = progressBar(label);
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  process.once('SIGINT', abort);
  try {
    return await work({ signal: stop.signal, onProgress: bar.update });
  } finally {
    process.off('SIGINT', abort);
    bar.clear();
    if (stop.signal.aborted) {
      printWarning(`interrupted; ${soFar}`);
      raiseExit(EXIT.interrupted);
    }
  }
}

/** The plan's title, then a line that says what was done with the plan, then a blank line. */
export function heading(title: string, method?: string): string[] {
  return [style.bold(printable(title)), ...(method ? [style.dim(printable(method))] : []), ''];
}

/** The plan's name, or its path if there are several plans, since names may repeat. */
export function titleOf(plan: Plan, file: string, files: readonly string[] = []): string {
  return files.length > 1 ? file : (plan.name ?? file);
}

/** Says briefly why a plan was rejected, and how to go on with `--force`. The full explanation is left to `check`. */
export function rejectionLines(
  { plan, conflict }: Pick<Prepared, 'plan' | 'conflict'>,
  title: string,
  alternative?: string,
): string[] {
  const words = process.argv.slice(2);
  words.splice(words.includes('--') ? words.indexOf('--') : words.length, 0, '--force');
  const fix = conflict!.fixes.find(({ planPasses }) => planPasses);
  return [
    ...heading(title),
    `${style.red(style.bold(`${verdictOf(conflict) === null ? 'no schedule found' : 'not controllable'}:`))} ${printable(obstacleOf(plan, conflict!))}`,
    ...(fix ? [`One way to make it controllable is to ${changeText(fix)}.`] : []),
    '"rehearse check" explains why, and "rehearse repair" finds the cheapest fix.',
    '',
    ...(alternative === undefined ? [] : [printable(alternative)]),
    `The plan was not run. To ${['simulate', 'compare'].includes(words[0]) ? 'estimate the chance of success' : 'go on'} anyway:`,
    `  ${style.cyan(shellCommand(words))}`,
  ];
}

function obstacleOf(plan: Plan, conflict: Conflict): string {
  const names = goalsOf(plan, conflict);
  const quoted = (all: readonly string[]): string => actionShortener(plan)(namedUpTo(MOST_NAMED, all));
  if (conflict.shortage)
    return `there is too little of ${quoted(conflict.shortage.resources.map(({ resource }) => resource))}.`;
  return conflict.kind === 'inconsistent'
    ? `${quoted(names)} cannot be met, whatever the durations.`
    : `${quoted(names)} cannot be guaranteed, because some durations within their bounds would break ${names.length > 1 ? 'one of them' : 'it'}.`;
}
