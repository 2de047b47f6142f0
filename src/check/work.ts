import { LIMITS } from '../plan/limits.js';
import { tooMuch } from './edges.js';

/** Told how far a long job has got, now and then. */
export type Progress = (done: number, total: number) => void;

const WORK_BETWEEN_REPORTS = 1 << 20;

/**
 * Counts joins of edges, to refuse a plan past the limit and to pace reports of progress.
 * @internal
 */
export class WorkMeter {
  spent = 0;
  private nextReport = WORK_BETWEEN_REPORTS;

  constructor(private readonly onProgress?: Progress) {}

  spend(work: number): void {
    this.spent += work;
    if (this.spent > LIMITS.work) throw tooMuch('work');
  }

  /** Refuses now what is sure to pass the limit, once it has had a little while to end in a conflict instead. */
  foresee(work: number): void {
    if (this.spent > LIMITS.work / 16 && this.spent + work > LIMITS.work) throw tooMuch('work');
  }

  report(done: number, total: number): void {
    if (this.spent < this.nextReport) return;
    this.nextReport = this.spent + WORK_BETWEEN_REPORTS;
    this.onProgress?.(done, total);
  }
}
