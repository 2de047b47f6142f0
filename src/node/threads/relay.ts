// Carries lines to and from a policy's program, for a thread that sleeps until each answer comes.
import { spawn } from 'node:child_process';
import { type MessagePort, workerData } from 'node:worker_threads';

export interface Launch {
  readonly command: string;
  /** Without them, `command` goes to the shell. */
  readonly args?: readonly string[];
  /** Drops what it writes to standard error. */
  readonly quiet?: boolean;
}

export interface RelayData extends Launch {
  readonly port: MessagePort;
  /** Counts the replies, so that there is something to sleep on. */
  readonly replies: Int32Array;
}

/** A line, or why there will be no more. */
export type Reply = string | { readonly gone: string };

const LONGEST_LINE = 2 ** 20;
/** How long a program has to end by itself once its input closes. */
const GRACE_MS = 1000;

const { command, args, quiet, port, replies } = workerData as RelayData;
const hasGroups = process.platform !== 'win32';
const child = spawn(command, args ?? [], {
  shell: !args,
  detached: hasGroups,
  stdio: ['pipe', 'pipe', quiet ? 'ignore' : 'inherit'],
  windowsHide: true,
});
// However we end, even by SIGKILL, this shell's input closes and it ends the program and all that it started.
const reaper =
  hasGroups && child.pid
    ? spawn('/bin/sh', ['-c', `read _; kill -s KILL -- -${child.pid}`], {
        detached: true,
        stdio: ['pipe', 'ignore', 'ignore'],
      })
    : undefined;

let asked = false;
let partial = '';
let complaint: string | undefined;

function reply(message: Reply): void {
  port.postMessage(message);
  Atomics.add(replies, 0, 1);
  Atomics.notify(replies, 0);
}

function kill(why?: string): void {
  complaint ??= why;
  if (reaper) reaper.stdin.end();
  else child.kill();
}

port.on('message', (line: string | null) => {
  asked = true;
  if (line !== null) return void child.stdin.write(`${line}\n`);
  child.stdin.end();
  setTimeout(kill, GRACE_MS).unref();
});

child.stdout.setEncoding('utf8').on('data', (text: string) => {
  if (complaint) return;
  const lines = (partial + text).split('\n');
  partial = lines.pop()!;
  if (partial.length > LONGEST_LINE) kill('it wrote a line that does not end');
  for (const line of lines) {
    if (line.trim() === '') continue;
    if (!asked) return kill('it wrote more than one line in answer; anything else belongs on standard error');
    asked = false;
    reply(line);
  }
});

for (const stream of [child.stdin, reaper?.stdin]) stream?.on('error', () => undefined);
const reaped = new Promise((done) => (reaper ? reaper.on('error', done).on('close', done) : done(null)));
child.on('error', ({ code, message }: NodeJS.ErrnoException) => {
  complaint = `cannot start ${command}: ${code === 'ENOENT' ? 'it is not installed, or not on the PATH' : message}`;
});
child.on('exit', () => kill());
child.on('close', (status, signal) => {
  const how = signal ? `was killed by ${signal}` : `ended with status ${status}`;
  void reaped.then(() => {
    reply({ gone: complaint ?? `its program ${how} instead of answering` });
    port.close();
  });
});
