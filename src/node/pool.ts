import { InputError } from '../plan/input-error.js';
import type { Pacing } from '../simulate/pacing.js';
import type { TallyData } from '../simulate/statistics/tally.js';
import type { Answer, Job, Range } from './job.js';

/** Long enough that sending a tally back costs little, and short enough for progress to show. */
const TASK_MS = 1000;
const WORKER_FILE = './worker.js';

/**
 * Plays a range of runs on worker threads, and hands the parts to `take` in order.
 * If it is stopped, it drops the parts not yet handed over, so the runs done have no gaps.
 */
export async function playOnPool(
  job: Job,
  { from, to }: Range,
  workers: number,
  { signal }: Pacing,
  take: (tally: TallyData, rows: string) => Promise<void>,
): Promise<void> {
  const { Piscina } = await import('piscina');
  const pool = new Piscina<Range, Answer>({
    filename: new URL(WORKER_FILE, import.meta.url).href,
    minThreads: workers,
    maxThreads: workers,
    workerData: job,
  });
  // A task's failure rejects its own promise. What comes here is no task's, such as an answer that crossed `destroy`.
  pool.on('error', () => undefined);
  const pending: Promise<Answer>[] = [];
  let wake: (() => void) | undefined;
  const stop = (): void => wake?.();
  signal?.addEventListener('abort', stop);
  let next = from;
  let size = 1;

  function submit(): void {
    // Tasks shrink towards the end, so that the workers finish together.
    const count = Math.min(size, Math.ceil((to - next) / (2 * workers)) + (size >> 4), to - next);
    const answer = pool.run({ from: next, to: (next += count) });
    // It is awaited in its turn, and until then a failure must not count as unhandled.
    answer.catch(() => undefined);
    pending.push(answer);
  }

  try {
    while (pending.length > 0 || next < to) {
      while (pending.length < 2 * workers && next < to) submit();
      // A race against one lasting promise would keep every answer in memory.
      const answer = await new Promise<Answer | void>((resolve, reject) => {
        wake = resolve;
        pending.shift()!.then(resolve, reject);
        if (signal?.aborted) resolve();
      });
      if (!answer) return;
      if ('refusal' in answer) throw new InputError(answer.refusal);
      const { tally, rows, milliseconds } = answer;
      size = Math.ceil(tally.runs * Math.min(16, TASK_MS / milliseconds));
      await take(tally, rows);
    }
  } finally {
    signal?.removeEventListener('abort', stop);
    await pool.destroy();
  }
}
