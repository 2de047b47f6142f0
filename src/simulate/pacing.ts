import { MOST_LANES } from '../base/block/lanes.js';

const SLICE_MS = 40;

export interface Pacing {
  /** Stops early, with the result so far. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (done: number, total: number) => void;
}

/**
 * Calls `work` on slices of the runs from `from` up to `to`, and yields to the event loop between them. Slices are
 * sized by the clock, so no result may depend on them. `work` can return false to stop. Returns the first run that
 * was not made.
 * @internal
 */
export async function inSlices(
  from: number,
  to: number,
  { signal, onProgress }: Pacing,
  work: (from: number, to: number) => boolean | void | Promise<boolean | void>,
): Promise<number> {
  let next = from;
  let lastPause = performance.now();
  for (let size = 1; next < to && !signal?.aborted;) {
    const started = performance.now();
    const end = Math.min(to, next + size);
    const goOn = await work(next, end);
    next = end;
    onProgress?.(next - from, to - from);
    if (goOn === false) break;

    const now = performance.now();
    size = Math.ceil(size * Math.min(2, SLICE_MS / (now - started)));
    // Runs are quickest in whole blocks.
    if (size > MOST_LANES) size -= (next + size - from) % MOST_LANES;
    if (now - lastPause > SLICE_MS) {
      await new Promise((resume) => setTimeout(resume, 0));
      lastPause = performance.now();
    }
  }
  return next;
}
