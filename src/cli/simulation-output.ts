import { Option } from 'commander';
import type { PlanSource } from '../report/replay-command.js';
import { simulateLines } from '../report/text/simulate-text.js';
import type { SimulateResult } from '../simulate/simulate-result.js';
import { numberWhere } from './flags.js';
import { heading } from './rehearsal.js';
import { style } from './terminal.js';

export function minSuccessOption(): Option {
  return new Option('--min-success <p>', 'exit 0 if at least this share of the runs succeeds').argParser(
    numberWhere('a share from 0 to 1, such as 0.95', (share) => share >= 0 && share <= 1),
  );
}

export function passes({ controllable, force, successRate }: SimulateResult, minSuccess = 1): boolean {
  // A shard can have no runs, and then none has failed.
  return (controllable || force) && (successRate ?? 1) >= minSuccess;
}

export function simulationLines(title: string, source: PlanSource, result: SimulateResult): string[] {
  const { policy, nature, seed } = result;
  return [...heading(title, { policy, nature, seed }), ...simulateLines(source, result, style)];
}
