/**
 * Dynamic controllability by its definition, for tiny plans in whole ticks. At each instant nature says which
 * running links end, then the dispatcher executes an event or lets time pass. It shares nothing with the checkers.
 */
export function dispatcherWins({ events, constraints }) {
  const indexed = constraints.map((c) => ({ ...c, from: events.indexOf(c.from), to: events.indexOf(c.to) }));
  const links = indexed.filter((c) => c.contingent);
  const requirements = indexed.filter((c) => !c.contingent);
  const executable = events.map((_, event) => event).filter((event) => !links.some((l) => l.to === event));
  const finite = indexed.flatMap((c) => [c.min, c.max]).filter(Number.isFinite);
  // A position is how long ago each event happened, or null. Past every bound, all ages are alike.
  const old = Math.max(0, ...finite.map(Math.abs)) + 1;

  const happen = (ages, event) => ages.with(event, 0);
  const running = (ages) => links.filter((l) => ages[l.from] !== null && ages[l.to] === null);
  const allows = (ages, event) =>
    requirements.every(({ from, to, min, max }) => {
      if ((from !== event && to !== event) || ages[from] === null || ages[to] === null) return true;
      return min <= ages[from] - ages[to] && ages[from] - ages[to] <= max;
    });

  const solved = new Map();

  /** Nature rules on each link in `undecided`, and on any link that those start. */
  function natureMoves(ages, undecided) {
    if (undecided.length === 0) return dispatcherMoves(ages);
    const [link, ...rest] = undecided;
    if (ages[link.from] < link.max && !natureMoves(ages, rest)) return false;
    return ages[link.from] < link.min || occurs(ages, link.to, rest);
  }

  function occurs(ages, event, undecided) {
    const next = happen(ages, event);
    return allows(next, event) && natureMoves(next, [...undecided, ...links.filter((l) => l.from === event)]);
  }

  function dispatcherMoves(ages) {
    if (!ages.includes(null)) return true;
    const key = ages.join();
    if (!solved.has(key)) {
      const later = ages.map((age) => (age === null ? null : Math.min(age + 1, old)));
      const wins =
        executable.some((event) => ages[event] === null && occurs(ages, event, [])) ||
        (later.join() !== key && natureMoves(later, running(later)));
      solved.set(key, wins);
    }
    return solved.get(key);
  }

  return dispatcherMoves(events.map(() => null));
}
