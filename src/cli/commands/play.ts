import { mkdir, readdir, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Command, Option } from 'commander';
import { planText } from '../../formats/plan-text.js';
import { displayName, readBytes } from '../../node/files.js';
import { serve, type Site, siteOf } from '../../node/serve.js';
import { writeAtomically } from '../../node/write-file.js';
import { InputError } from '../../base/input-error.js';
import { numberWhere } from '../flags.js';
import { overridesOf, type ReadingFlags, withReadingFlags } from '../reading.js';
import { print, printWarning, style } from '../terminal.js';

/** The default port is fixed because a browser stores saved edits separately for each port. */
const DEFAULT_PORT = 7868;
const ANY_PORT = 0;
const GIVEN_PLAN = 'given-plan.json';
const PDDL_FLAGS = ['domain', 'problem', 'epsilon'] as const;

type Flags = ReadingFlags & { readonly port?: number; readonly site?: string };

const EXAMPLES = `
Examples:
  rehearse play
  rehearse play scenarios/kitchen.yaml --port 8080
  rehearse play schedule.xer --ranges ranges.csv
  rehearse play --site public/rehearse`;

export function register(program: Command): void {
  const command = program
    .command('play')
    .description('serve the playground, to this machine only, or write it as a static site')
    .argument('[plan]', 'a plan to open in it, or - for standard input')
    .option(
      '--port <number>',
      `the port, or 0 for any (default: ${DEFAULT_PORT} if it is free)`,
      numberWhere('a port from 0 to 65535', (port) => Number.isInteger(port) && port >= 0 && port < 2 ** 16),
    )
    .addOption(
      new Option('--site <folder>', 'write it to a folder that any web host can serve, and exit').conflicts(
        'port',
      ),
    )
    .addHelpText('after', EXAMPLES)
    .action(async (path: string | undefined, { port, site: folder, ...flags }: Flags) => {
      const site = await siteOf(fileURLToPath(new URL('../web', import.meta.url)));
      if (path !== undefined) site.set(`/${GIVEN_PLAN}`, await givenPlan(path, flags));
      if (folder !== undefined) {
        await writeSite(site, folder);
        if (path !== undefined)
          printWarning(`the site holds ${displayName(path)}, so every visitor can read it`);
        return print([
          `The playground is in ${style.bold(folder)}. Any web host can serve that folder, under any path.`,
        ]);
      }
      const address = await serve(site, port === undefined ? [DEFAULT_PORT, ANY_PORT] : [port]);
      print([`The playground is at ${style.bold(address)}`, style.dim('Ctrl-C stops it.')]);
    });
  withReadingFlags(command, ['progress', ...PDDL_FLAGS]);
}

/** Writes a site into a folder. It replaces an earlier playground, but no other page, and deletes nothing. */
async function writeSite(site: Site, folder: string): Promise<void> {
  if (folder === '' || folder === '-') throw new InputError("--site needs a folder's name");
  const names = await readdir(folder).catch((): string[] => []);
  if (names.includes('index.html') && !names.includes(GIVEN_PLAN))
    throw new InputError('it has an index.html that is not the playground; name another folder', {
      file: folder,
    });
  // The page goes last, so that it never names a script that is not there yet.
  const paths = [...site.keys()].filter((path) => path !== '/' && path !== '/index.html');
  for (const path of [...paths, '/index.html']) {
    const file = join(folder, path);
    await mkdir(dirname(file), { recursive: true }).catch(({ code }: NodeJS.ErrnoException) => {
      throw new InputError(`cannot make this folder (${code})`, { file: folder });
    });
    await writeAtomically(file, await site.get(path)!());
  }
}

/**
 * Returns a function that gives the plan to the page. A file is read again on each request, so that a reload shows
 * edits made elsewhere. A pipe is read only once.
 */
async function givenPlan(path: string, flags: ReadingFlags): Promise<() => Promise<string>> {
  const {
    progress,
    sheet,
    spread,
    columns,
    project,
    deadline,
    latency,
    resources,
    start,
    calendar,
    encoding,
  } = flags;
  if (progress !== undefined)
    throw new InputError('the playground reads no log; put "progress" in the plan in place of --progress');
  for (const flag of PDDL_FLAGS) {
    if (flags[flag] !== undefined)
      throw new InputError(
        `the playground does not take --${flag}; give it to "rehearse convert", and open the result`,
      );
  }
  const given = { spread: spread?.join(), columns, project, deadline, latency, resources };
  const file = path === '-' ? 'plan' : basename(path);
  const read = async (): Promise<string> => {
    const text = planText(await readBytes(path), { file: displayName(path), sheet, columns, encoding });
    const { ranges, risks } = (await overridesOf(flags)) ?? {};
    // These options came with version 2 of the page's stored format.
    const later = { start, calendar, ranges, risks };
    const hasLater = Object.values(later).some(Boolean);
    const reading = hasLater || Object.values(given).some(Boolean) ? { ...given, ...later } : undefined;
    return JSON.stringify({ version: hasLater ? 2 : 1, file, text, reading });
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
