#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { InputError } from '../plan/input-error.js';
import { withReadingFlags } from './reading.js';
import { EXIT, printError } from './terminal.js';

type CommandModule = { register: (program: Command) => void };

const HELP_ORDER = 'check run simulate compare stress repair convert compile generate merge dispatch play';
const modules = import.meta.glob<CommandModule>('./commands/*.ts');
const loaders = new Map(HELP_ORDER.split(' ').map((name) => [name, modules[`./commands/${name}.ts`]]));

async function main(): Promise<void> {
  const program = new Command('rehearse')
    .description('Check, rehearse and dispatch plans in which nature decides some durations.')
    .version(manifest.version)
    .configureOutput({
      outputError: (text) =>
        text
          .trimEnd()
          .split('\n')
          .forEach((line) => printError(line, '')),
    })
    .addHelpText(
      'after',
      '\nExample:\n  rehearse check plan.yaml && rehearse simulate plan.yaml\n\n' +
        'Exit status: 0 yes, 1 no, 2 bad input or usage, 3 a fault in rehearse.',
    )
    .exitOverride();

  // Loading only the command in use keeps the start quick.
  const named = loaders.get(process.argv[2]);
  for (const load of named ? [named] : loaders.values()) (await load()).register(program);
  for (const command of program.commands) {
    if (command.registeredArguments[0]?.name() === 'plan' && command.name() !== 'play')
      withReadingFlags(command);
  }
  await program.parseAsync();
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.yes : EXIT.badInput;
  if (error instanceof InputError) {
    printError(error.message);
    return EXIT.badInput;
  }
  printError(
    `a fault in rehearse, not in your input: ${error instanceof Error ? error.message : String(error)}`,
  );
  if (process.env.REHEARSE_DEBUG) console.error(error);
  return EXIT.fault;
}

for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    // A reader that has seen enough, such as `head`, is no error.
    if (error.code === 'EPIPE') process.exit();
    if (stream === process.stdout) printError(`cannot write the output: ${error.message}`);
    process.exit(EXIT.badInput);
  });
}
process.on('uncaughtException', (error) => process.exit(report(error)));
main().catch((error: unknown) => (process.exitCode = report(error)));
