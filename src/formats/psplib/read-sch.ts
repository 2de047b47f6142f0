import type { ConstraintDraft, PlanDraft } from '../../plan/draft.js';
import { refuse } from '../refuse.js';
import {
  byResource,
  expectJob,
  expectLength,
  expectSuccessor,
  noteOn,
  type Row,
  rowOf,
  usesOf,
} from './rows.js';

/** It opens with the counts of jobs and resources, and then job 0 with its lags in brackets. */
export function isSch(head: string): boolean {
  return /^\d+([ \t]+\d+){1,4}\s*\n\s*0([ \t]+\d+){3,}[ \t]+\[/.test(head);
}

/** Reads a project of ProGen/max (Schwindt). Its lags run from start to start, and a negative one is a maximum. */
export function readSch(text: string): PlanDraft {
  const lines = text.split('\n');
  const written = [...lines.keys()].filter((at) => lines[at].trim() !== '');
  const row = (place: number, what: string): Row => {
    if (place >= written.length) refuse(`it ends before ${what}`, written.at(-1)! + 1);
    // A job with several modes has several lags in one bracket, and is refused for its modes.
    return rowOf(lines[written[place]].replace(/\[(\s*-?\d+)\s[^\]]*\]/g, '[$1]'), written[place] + 1);
  };
  const counts = row(0, 'its counts');
  const [realJobs, resourceCount, ...others] = counts.numbers;
  const count = realJobs + 2;

  const constraints: ConstraintDraft[] = [];
  for (let job = 0; job < count; job++) {
    const lags = row(1 + job, `the lags of job ${job}`);
    const [, , successors = 0, ...rest] = lags.numbers;
    expectJob(lags, job);
    expectLength(lags, 3 + 2 * successors, `job ${job}, its successors and their lags`);
    rest.slice(0, successors).forEach((successor, place) => {
      expectSuccessor(successor, 0, count - 1, lags);
      const [own, other, lag] = [`${job}.start`, `${successor}.start`, rest[successors + place]];
      const bound = lag < 0 ? { from: other, to: own, max: -lag } : { from: own, to: other, min: lag };
      constraints.push({ ...bound, line: lags.line });
    });
  }
  if (others.slice(0, 2).some((other) => other > 0))
    refuse('it has resources that are used up; only renewable ones can be read', counts.line);

  const activities = Array.from({ length: count }, (_, job) => {
    const request = row(1 + count + job, `the duration of job ${job}`);
    expectJob(request, job);
    expectLength(request, 3 + resourceCount, `job ${job}, its mode, its duration and its uses`);
    const [, , duration, ...amounts] = request.numbers;
    return { name: String(job), duration, uses: usesOf(amounts), line: request.line };
  });
  const capacities = row(1 + 2 * count, 'the capacities');
  expectLength(capacities, resourceCount, 'the capacities');
  if (written.length > 2 + 2 * count) refuse('it goes on after the capacities', written[2 + 2 * count] + 1);
  return {
    resources: byResource(capacities.numbers),
    activities,
    constraints,
    notes: noteOn('ProGen/max', count, resourceCount),
  };
}
