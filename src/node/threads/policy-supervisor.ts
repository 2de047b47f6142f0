// A worker thread that starts a policy's program, and kills it if an answer takes too long. The thread that asks the
// questions cannot do so, because it blocks on a pipe until each answer comes.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { onStall, STOPPED, timeoutMessage } from '../user-code/heartbeat.js';
import { watchProcessTree } from '../user-code/process-tree.js';

export interface Launch {
  readonly command: string;
  /** If there are no `args`, `command` is run by the shell. */
  readonly args?: readonly string[];
  /** Discards the program's standard error. */
  readonly quiet?: boolean;
}

export interface SupervisorData extends Launch {
  readonly heartbeat: Int32Array;
  /** Any message to the supervisor asks it to end the program. Its single reply says how the program ended. */
  readonly port: MessagePort;
}

/** How long a program has to end by itself once its input closes. */
const GRACE_MS = 1000;

const { command, args, quiet, port, heartbeat } = workerData as SupervisorData;
const isWindows = process.platform === 'win32';

/**
 * Creates the pipes and sends their paths to the asking thread. Returns the program's ends once that has opened them.
 */
async function openPipes(): Promise<Socket | number[]> {
  if (isWindows) {
    const path = `\\\\.\\pipe\\rehearse-${crypto.randomUUID()}`;
    const server = createServer().listen(path, () => parentPort!.postMessage([path]));
    const [socket] = (await once(server, 'connection')) as [Socket];
    server.close();
    return socket;
  }
  const folder = mkdtempSync(join(tmpdir(), 'rehearse-'));
  try {
    const questions = join(folder, 'questions');
    const answers = join(folder, 'answers');
    execFileSync('/bin/sh', ['-c', 'command -p mkfifo "$@"', 'sh', questions, answers]);
    parentPort!.postMessage([questions, answers]);
    return [openSync(questions, 'r'), openSync(answers, 'w')];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Starts the program on its pipes, and reports how it ends. */
function supervise(pipes: Socket | number[]): void {
  const child = spawn(command, args ?? [], {
    shell: !args,
    detached: !isWindows,
    stdio: [...(Array.isArray(pipes) ? pipes : (['pipe', 'pipe'] as const)), quiet ? 'ignore' : 'inherit'],
    windowsHide: true,
  });
  if (Array.isArray(pipes)) pipes.forEach((descriptor) => closeSync(descriptor));
  else {
    child.stdout!.pipe(pipes).pipe(child.stdin!);
    // A stream that is destroyed does not end the one that it is piped to.
    child.stdout!.on('close', () => pipes.end());
  }

  child.stdin?.on('error', () => undefined);
  const tree = watchProcessTree(child);
  let problem: string | undefined;

  function kill(why?: string): void {
    problem ??= why;
    tree.kill();
  }

  const stopWatching = onStall([heartbeat], () => kill(timeoutMessage()));
  port.on('message', () => setTimeout(kill, GRACE_MS, 'its program closed its input or output').unref());
  child.on('error', ({ code, message }: NodeJS.ErrnoException) => {
    problem = `cannot start ${command}: ${code === 'ENOENT' ? 'it is not installed, or not on the PATH' : message}`;
  });
  child.on('exit', () => kill());
  child.on('close', (status, signal) => {
    const how = signal ? `was killed by ${signal}` : `ended with status ${status}`;
    void tree.killed.then(() => {
      port.postMessage(problem ?? `its program ${how} instead of answering`);
      Atomics.store(heartbeat, STOPPED, 1);
      Atomics.notify(heartbeat, STOPPED);
      stopWatching();
      port.close();
    });
  });
}

void openPipes().then(supervise);
