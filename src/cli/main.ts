#!/usr/bin/env node
// The `rehearse` command. Each file in commands/ registers one subcommand.
//
// A command reads its flags and files, calls the library, and prints the result as text or JSON. Results go to
// standard output; errors, warnings and progress go to standard error. The exit status is one of `EXIT`: an
// `InputError` is the user's to fix, and any other exception is reported as a bug.

import { CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { InputError } from '../base/input-error.js';
import { buildProgram } from './program.js';
import { EXIT, printError } from './terminal.js';

async function main(): Promise<void> {
  if (parseInt(process.versions.node) < 20) {
    throw new InputError(
      `rehearse needs Node ${manifest.engines.node}, and this is ${process.versions.node}`,
    );
  }
  const program = await buildProgram(process.argv[2]);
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

/** Exits explicitly, because a user's module may have left a timer or a socket that would keep the process alive. */
async function exitOnceFlushed(): Promise<void> {
  await Promise.all(
    [process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))),
  );
  process.exit();
}

for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    // A reader such as `head` may close the pipe early. Carry on, so that files are written and the status is right.
    if (error.code === 'EPIPE' || error.code === 'ERR_STREAM_DESTROYED') return;
    if (stream === process.stdout) printError(`cannot write the output: ${error.message}`);
    process.exit(EXIT.badInput);
  });
}
process.on('uncaughtException', (error) => process.exit(report(error)));

function refuseEarlySuccess(status: number): void {
  if (status !== EXIT.yes) return;
  printError('a policy or a nature of yours ended the command, or never answered, before its work was done');
  process.exitCode = EXIT.badInput;
}

process.on('exit', refuseEarlySuccess);
void main()
  .catch((error: unknown) => (process.exitCode = report(error)))
  .then(() => {
    process.off('exit', refuseEarlySuccess);
    if (process.argv[2] !== 'play') return exitOnceFlushed();
  });
