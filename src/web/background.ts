import { InputError } from '../base/input-error.js';
import type { Jobs, Reply, Request } from './worker/main.js';

type Answer<Name extends keyof Jobs> = Awaited<ReturnType<Jobs[Name]>>;

/** Workers that have no job. Starting one takes longer than most jobs do, so the views share them. */
const idle: Worker[] = [];

/** Runs jobs in a Web Worker, one at a time. The promise of an abandoned job never settles. */
export class Background {
  private worker: Worker | undefined;
  private waiting: (() => void) | undefined;
  busy = false;

  /** With `keepsWorker`, every job goes to the same worker, and so can use what an earlier one left there. */
  constructor(
    private readonly onProgress?: (done: number, total: number) => void,
    private readonly keepsWorker = false,
  ) {}

  /** Starts a job, and abandons any job in progress. */
  ask<Name extends keyof Jobs>(job: Name, ...input: Parameters<Jobs[Name]>): Promise<Answer<Name>> {
    this.cancel();
    const worker = (this.worker ??=
      idle.pop() ??
      new Worker(new URL('./worker/main.ts', import.meta.url), {
        type: 'module',
      }));
    this.busy = true;
    return new Promise((resolve, reject) => {
      worker.onmessage = ({ data }: MessageEvent<Reply>) => {
        if ('progress' in data) return this.onProgress?.(...data.progress);
        this.busy = false;
        if (!this.keepsWorker) {
          idle.push(worker);
          this.worker = undefined;
        }
        this.waiting?.();
        if ('answer' in data) resolve(data.answer as Answer<Name>);
        else if ('refusal' in data) reject(new InputError(data.refusal.reason, data.refusal));
        else reject(new Error(`A fault in rehearse, not in your input: ${data.fault}`));
      };
      worker.onerror = () => {
        this.cancel();
        reject(new Error('The background work could not go on. Is the server still running?'));
      };
      worker.postMessage({ job, input } satisfies Request);
    });
  }

  /**
   * Starts a job once the one in progress has finished, replacing any job that was already waiting. A drag uses this,
   * so that it keeps getting answers without restarting the worker.
   */
  askNext<Name extends keyof Jobs>(job: Name, ...input: Parameters<Jobs[Name]>): Promise<Answer<Name>> {
    if (!this.busy) return this.ask(job, ...input);
    return new Promise((resolve) => (this.waiting = () => resolve(this.ask(job, ...input))));
  }

  /** Asks a job that reports its progress to fail at its next report. Unlike `cancel`, this keeps the worker's caches. */
  interrupt(): void {
    if (this.busy) this.worker!.postMessage('interrupt');
  }

  /** Abandons the job in progress. This terminates the worker, which is the only way to stop its computation. */
  cancel(): void {
    this.waiting = undefined;
    if (!this.busy) return;
    this.worker!.onmessage = this.worker!.onerror = null;
    this.worker!.terminate();
    this.worker = undefined;
    this.busy = false;
  }
}
