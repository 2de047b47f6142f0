// Kills a policy's program with all that it started. Killing only the child is not enough, as that is often a shell.

import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { join } from 'node:path';

export interface ProcessTree {
  kill(): void;
  /** Settles once `kill` has done its work. */
  readonly killed: Promise<unknown>;
}

/** Except on Windows, the child must lead a process group of its own. */
export function watchProcessTree(child: ChildProcess, platform = process.platform): ProcessTree {
  if (!child.pid) return { kill() {}, killed: Promise.resolve() };
  return platform === 'win32' ? windowsTree(child) : processGroup(child.pid);
}

function processGroup(leader: number): ProcessTree {
  // This shell kills the group when its input closes, which happens even if we die by SIGKILL.
  const reaper = spawn('/bin/sh', ['-c', `read _; kill -s KILL -- -${leader}`], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  reaper.stdin.on('error', () => undefined);
  return {
    kill: () => reaper.stdin.end(),
    killed: new Promise((done) => reaper.on('error', done).on('close', done)),
  };
}

/** Windows has no process groups. Its `taskkill` finds processes by their parents, so the child must still be alive. */
function windowsTree(child: ChildProcess): ProcessTree {
  // The path is whole because Windows would look in the current folder first.
  const taskkill = join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'taskkill.exe');
  let kill!: () => void;
  const killed = new Promise<void>((asked) => (kill = asked)).then(async () => {
    // The id of a process that has ended may already belong to another.
    if (child.exitCode !== null || child.signalCode !== null) return;
    const args = ['/pid', String(child.pid), '/t', '/f'];
    const error = await new Promise((done) => execFile(taskkill, args, { windowsHide: true }, done));
    if (!error) return;
    // Whatever survives may hold the pipes open, so close our ends too.
    child.kill();
    for (const stream of child.stdio) stream?.destroy();
  });
  return { kill, killed };
}
