import type { Plan } from '../plan/plan.js';
import { conflictLines } from '../report/text/conflict-text.js';
import { printable } from '../report/text/layout.js';
import { prepare, type Prepared } from '../execute/prepare.js';
import type { Pacing } from '../simulate/pacing.js';
import { progressBar } from './progress.js';
import { EXIT, printWarning, raiseExit, style } from './terminal.js';

export function prepareShowingProgress(plan: Plan, { force }: { force?: boolean }): Prepared {
  const bar = progressBar('checking');
  try {
    return prepare(plan, { force, onCheck: bar.update });
  } finally {
    bar.clear();
  }
}

/** Does long work under a progress bar. Ctrl-C stops it, and it returns what it has so far. */
export async function interruptibly<Result>(
  label: string,
  work: (pacing: Pacing) => Promise<Result>,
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
      printWarning('interrupted; the result covers the runs finished so far');
      raiseExit(EXIT.interrupted);
    }
  }
}

/** `Sample return: policy earliest, seed 1`. */
export function heading(title: string, settings: Readonly<Record<string, string | number>>): string[] {
  const said = Object.entries(settings).map(([name, value]) => `${name} ${value}`);
  return [
    style.bold(printable(title)) + (said.length > 0 ? style.dim(printable(`  ${said.join(', ')}`)) : ''),
    '',
  ];
}

/** Among several plans, only the path is sure to tell them apart. */
export function titleOf(plan: Plan, file: string, files: readonly string[] = []): string {
  return files.length > 1 ? file : (plan.name ?? file);
}

export function rejectionLines(
  { plan, conflict }: Pick<Prepared, 'plan' | 'conflict'>,
  title: string,
): string[] {
  return [
    ...heading(title, {}),
    ...conflictLines(plan, conflict!, style),
    '',
    'It was not dispatched. "rehearse repair" finds the cheapest fix, and --force goes on anyway.',
  ];
}
