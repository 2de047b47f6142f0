/** The textbook passes over tasks { duration, ties: [earlier, type, lag][] }, each tied only to those before it. */
export function criticalPath(tasks, deadline) {
  const offset = (letter, { duration }) => (letter === 'F' ? duration : 0);
  // The least time from the start of the earlier task to the start of the later.
  const gap = ([earlier, type, lag], later) => offset(type[0], tasks[earlier]) + lag - offset(type[1], later);
  const early = [];
  for (const task of tasks)
    early.push(Math.max(0, ...task.ties.map((tie) => early[tie[0]] + gap(tie, task))));
  const finish = Math.max(...tasks.map(({ duration }, at) => early[at] + duration));
  const lateFor = (end) => {
    const late = tasks.map(({ duration }) => end - duration);
    for (let at = tasks.length - 1; at >= 0; at--)
      for (const tie of tasks[at].ties) late[tie[0]] = Math.min(late[tie[0]], late[at] - gap(tie, tasks[at]));
    return late;
  };
  const [late, unhurried] = [lateFor(deadline ?? finish), lateFor(finish)];
  return tasks.map(({ duration }, at) => ({
    earlyStart: early[at],
    earlyFinish: early[at] + duration,
    lateStart: late[at],
    lateFinish: late[at] + duration,
    totalFloat: late[at] - early[at],
    critical: unhurried[at] === early[at],
  }));
}
