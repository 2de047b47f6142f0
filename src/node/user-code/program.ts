import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { PolicyLost } from '../../dispatch/policies/user-policy.js';
import { threadFile } from '../threads/locate.js';
import type { Launch, RelayData, Reply } from '../threads/relay.js';
import { patienceSeconds, tooSlow } from './pulse.js';

const CLOSING_MS = 3000;

const open = new Set<Program>();
const closeAll = (): void => open.forEach((program) => program.close());

/** Another program, which answers each line with a line. A policy cannot await, so a thread does the talking. */
export class Program {
  private readonly port: MessagePort;
  private readonly replies = new Int32Array(new SharedArrayBuffer(4));
  private readonly patienceMs = patienceSeconds() * 1000;
  private taken = 0;
  private gone?: string;

  constructor(
    private readonly name: string,
    launch: Launch,
  ) {
    const { port1, port2 } = new MessageChannel();
    const workerData: RelayData = { ...launch, port: port2, replies: this.replies };
    // The flags that started this process, such as --input-type, may not suit a file.
    new Worker(threadFile('relay.js'), { workerData, transferList: [port2], execArgv: [] }).unref();
    this.port = port1;
    if (open.size === 0) process.on('exit', closeAll);
    open.add(this);
  }

  ask(line: string): string {
    if (this.gone) this.abandon(this.gone);
    this.port.postMessage(line);
    const reply = this.next(this.patienceMs);
    if (typeof reply === 'string') return reply;
    this.gone = reply?.gone;
    return this.abandon(this.gone ?? tooSlow());
  }

  /** Ends the program, and whatever job it was part of. */
  abandon(reason: string): never {
    this.close();
    this.gone = reason;
    throw new PolicyLost(reason, { file: this.name });
  }

  /** Returns once the program has ended, by itself or by force. */
  close(): void {
    if (!open.delete(this)) return;
    if (open.size === 0) process.off('exit', closeAll);
    if (this.gone) return;
    this.gone = 'its program has been closed';
    this.port.postMessage(null);
    while (typeof this.next(CLOSING_MS) === 'string');
  }

  private next(milliseconds: number): Reply | undefined {
    // A wake-up meant for the reply before this one can come late.
    while (Atomics.load(this.replies, 0) === this.taken) {
      if (Atomics.wait(this.replies, 0, this.taken, milliseconds) === 'timed-out') return undefined;
    }
    this.taken = (this.taken + 1) | 0;
    return receiveMessageOnPort(this.port)!.message as Reply;
  }
}
