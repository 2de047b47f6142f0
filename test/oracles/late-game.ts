/**
 * Controllability under latency by its definition, for tiny plans in whole ticks. The dispatcher knows only the set of
 * worlds that fit the reports so far, and must win in all of them. It shares nothing with the checkers.
 * A start gives the facts of a plan in progress: `{ now, times }`, with null for what has not happened.
 */
export function lateDispatcherWins({ events, constraints, latency = 0 }, start) {
  const indexed = constraints.map((c) => ({ ...c, from: events.indexOf(c.from), to: events.indexOf(c.to) }));
  const links = indexed.filter((c) => c.contingent);
  const requirements = indexed.filter((c) => !c.contingent);
  const executable = events.map((_, event) => event).filter((event) => !links.some((l) => l.to === event));
  const range = (low, high) => Array.from({ length: high - low + 1 }, (_, step) => low + step);
  const lagsOf = (link) => {
    const own = link.latency ?? latency;
    return typeof own === 'number' ? [own] : range(...own);
  };
  const sizes = [...indexed.flatMap((c) => [c.min, c.max]), ...links.flatMap(lagsOf)];
  const horizon =
    (start?.now ?? 0) + sizes.filter(Number.isFinite).reduce((sum, size) => sum + Math.abs(size), 1);

  // A world is a duration and a lag for each link.
  const worlds = links.reduce(
    (all, link) =>
      all.flatMap((world) =>
        range(link.min, link.max).flatMap((length) => lagsOf(link).map((lag) => [...world, { length, lag }])),
      ),
    [[]],
  );

  function timesIn(world, executed) {
    const times = [...executed];
    for (let round = 0; round < links.length; round++) {
      links.forEach(({ from, to }, at) => {
        if (times[from] !== null) times[to] = times[from] + world[at].length;
      });
    }
    return times;
  }

  /** A fixed lag tells the time of the end, as it can be subtracted. */
  function reportsIn(world, executed, now) {
    const times = timesIn(world, executed);
    return links.map(({ to }, at) =>
      times[to] !== null && times[to] + world[at].lag <= now ? times[to] + world[at].lag : null,
    );
  }

  function isLost(world, executed, now) {
    const times = timesIn(world, executed);
    return requirements.some(({ from, to, min, max }) => {
      if (times[from] === null && times[to] === null) return false;
      return (
        (times[to] !== null && times[to] - (times[from] ?? now) < min) ||
        (times[from] !== null && (times[to] ?? now) - times[from] > max)
      );
    });
  }

  const solved = new Map();

  function natureMoves(possible, executed, now) {
    const told = new Map();
    for (const world of possible) {
      if (isLost(worlds[world], executed, now)) return false;
      const reports = reportsIn(worlds[world], executed, now).join();
      told.set(reports, [...(told.get(reports) ?? []), world]);
    }
    return [...told.values()].every((alike) => dispatcherMoves(alike, executed, now));
  }

  function dispatcherMoves(possible, executed, now) {
    const left = executable.filter((event) => executed[event] === null);
    if (left.length === 0) return true;
    const key = `${now} ${executed} ${possible}`;
    if (!solved.has(key)) {
      // Until something has happened, waiting changes nothing.
      const mayWait = now < horizon && left.length < executable.length;
      const wins =
        left.some((event) => natureMoves(possible, executed.with(event, now), now)) ||
        (mayWait && natureMoves(possible, executed, now + 1));
      solved.set(key, wins);
    }
    return solved.get(key);
  }

  if (!start)
    return natureMoves(
      [...worlds.keys()],
      events.map(() => null),
      0,
    );
  const executed = start.times.map((time, event) => (executable.includes(event) ? time : null));
  const fits = (world) => {
    const times = timesIn(worlds[world], executed);
    return links.every(({ to }) =>
      start.times[to] === null ? times[to] === null || times[to] >= start.now : times[to] === start.times[to],
    );
  };
  return natureMoves([...worlds.keys()].filter(fits), executed, start.now);
}
