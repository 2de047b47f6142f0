// A shard stores its sample with one row for each run: the run's number, its makespan, and then the time of each event.
import type { Sample } from '../statistics/activity-sample.js';
import { pageOfOne, timeOnPage } from '../statistics/sample-page.js';

export interface StoredSample {
  readonly rows: readonly (readonly number[])[];
  readonly critical: readonly number[];
}

/** The cells of a row before its times. */
export const ROW_HEAD = 2;

export function storedSample({ pages, critical }: Sample): StoredSample {
  const rows = pages.flatMap((page) =>
    page.makespans.map((makespan, run) => {
      const row = [page.firstRun + run, makespan];
      for (let event = 0; event < page.times.length; event++) row.push(timeOnPage(page, event, run));
      return row;
    }),
  );
  return { rows, critical };
}

export function restoredSample({ rows, critical }: StoredSample): Sample {
  const pages = rows.map((row) => pageOfOne(row[0], row[1], Float64Array.from(row.slice(ROW_HEAD))));
  return { pages, critical };
}
