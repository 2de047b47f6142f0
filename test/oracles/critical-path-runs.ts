// A Monte Carlo of the critical path method, which shares no code with the product.

/** `tasks` are in an order that their ties allow. Each tie is `{ task, type, lag }`, with FS or SS. */
export function criticalPath(tasks, durations) {
  const gap = ({ task, type, lag }) => lag + (type === 'FS' ? durations[task] : 0);
  const starts = [];
  for (const { ties } of tasks) starts.push(Math.max(0, ...ties.map((tie) => starts[tie.task] + gap(tie))));
  const ends = starts.map((start, at) => start + durations[at]);
  const makespan = Math.max(...ends);
  const latest = durations.map((duration) => makespan - duration);
  for (let at = tasks.length - 1; at >= 0; at--) {
    for (const tie of tasks[at].ties) latest[tie.task] = Math.min(latest[tie.task], latest[at] - gap(tie));
  }
  return {
    durations,
    starts,
    ends,
    makespan,
    critical: starts.map((start, at) => latest[at] - start < 1e-7),
  };
}

/** A PERT draw whose shape has whole parameters is an order statistic of five uniform draws. */
export function drawPert([min, mode, max], random) {
  const sorted = Array.from({ length: 5 }, random).sort((a, b) => a - b);
  return min + (max - min) * sorted[Math.round((4 * (mode - min)) / (max - min))];
}

export const percentile = (values, percent) =>
  Float64Array.from(values).sort()[Math.ceil((percent * values.length) / 100) - 1];

export function correlation(xs, ys) {
  const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
  const [x, y] = [mean(xs), mean(ys)];
  const product = (as, a, bs, b) => mean(as.map((value, at) => (value - a) * (bs[at] - b)));
  return product(xs, x, ys, y) / Math.sqrt(product(xs, x, xs, x) * product(ys, y, ys, y)) || 0;
}
