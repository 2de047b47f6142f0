// Stops the main thread when a user's code does not return. Nothing on that thread can, since it never gets a turn.
import { writeSync } from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';
import { onStall, STOPPED } from '../user-code/pulse.js';

const LAST_RESORT_MS = 5000;

async function interruptMainThread(): Promise<void> {
  const { Session } = await import('node:inspector');
  const session = new Session();
  session.connectToMainThread();
  session.post('Runtime.terminateExecution');
  // At once, or Node would wait at exit for "the debugger".
  session.disconnect();
}

const pulse = workerData as Int32Array;
onStall([pulse], () => {
  Atomics.store(pulse, STOPPED, 1);
  parentPort!.postMessage(null);
  interruptMainThread().catch(() => undefined);
  // A call into the system cannot be interrupted, and some builds of Node have no inspector.
  setTimeout(() => {
    writeSync(2, 'error: a policy or a nature of yours never returned, and could not be stopped\n');
    process.kill(process.pid, 'SIGKILL');
  }, LAST_RESORT_MS);
});
