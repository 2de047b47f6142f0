import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { planText } from '../../formats/plan-text.js';
import { displayName, readBytes } from '../../node/files.js';
import { serve, siteOf } from '../../node/serve.js';
import { InputError } from '../../base/input-error.js';
import { numberWhere } from '../flags.js';
import { type ReadingFlags, withReadingFlags } from '../reading.js';
import { print, printWarning, style } from '../terminal.js';

/** The default port is fixed because a browser stores saved edits separately for each port. */
const DEFAULT_PORT = 7868;
const ANY_PORT = 0;

const EXAMPLES = `
Examples:
  rehearse play
  rehearse play scenarios/kitchen.yaml --port 8080`;

export function register(program: Command): void {
  const command = program
    .command('play')
    .description('serve the playground, to this machine only')
    .argument('[plan]', 'a plan to open in it, or - for standard input')
    .option(
      '--port <number>',
      `the port, or 0 for any (default: ${DEFAULT_PORT} if it is free)`,
      numberWhere('a port from 0 to 65535', (port) => Number.isInteger(port) && port >= 0 && port < 2 ** 16),
    )
    .addHelpText('after', EXAMPLES)
    .action(async (path: string | undefined, { port, ...flags }: ReadingFlags & { port?: number }) => {
      const site = await siteOf(fileURLToPath(new URL('../web', import.meta.url)));
      if (path !== undefined) site.set('/given-plan.json', await givenPlan(path, flags));
      const address = await serve(site, port === undefined ? [DEFAULT_PORT, ANY_PORT] : [port]);
      print([`The playground is at ${style.bold(address)}`, style.dim('Ctrl-C stops it.')]);
    });
  withReadingFlags(command);
}

/**
 * Returns a function that gives the plan to the page. A file is read again on each request, so that a reload shows
 * edits made elsewhere. A pipe is read only once.
 */
async function givenPlan(path: string, flags: ReadingFlags): Promise<() => Promise<string>> {
  const { progress, sheet, spread, columns, project, deadline, latency, resources } = flags;
  if (progress !== undefined)
    throw new InputError('the playground reads no log; put "progress" in the plan in place of --progress');
  for (const flag of ['ranges', 'risks', 'start', 'calendar', 'domain', 'problem', 'epsilon'] as const) {
    if (flags[flag] !== undefined)
      throw new InputError(
        `the playground does not take --${flag}; give it to "rehearse convert", and open the result`,
      );
  }
  const given = { spread: spread?.join(), columns, project, deadline, latency, resources };
  const reading = Object.values(given).some(Boolean) ? given : undefined;
  // A workbook is served as its sheet's CSV.
  const file = path === '-' ? 'plan' : basename(path).replace(/\.xls[xm]$/i, '.csv');
  const read = async (): Promise<string> => {
    const text = planText(await readBytes(path), { file: displayName(path), sheet, columns });
    return JSON.stringify({ version: 1, file, text, reading });
  };
  let latest = await read();
  const isFile = path !== '-' && (await stat(path)).isFile();
  return async () => {
    try {
      if (isFile) latest = await read();
    } catch (error) {
      printWarning(`${(error as Error).message}; serving it as it was`);
    }
    return latest;
  };
}
