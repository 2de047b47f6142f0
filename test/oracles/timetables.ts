/** Every way for nature to pick whole durations, each as a map from link to duration. */
export function everyOutcome(constraints) {
  return constraints
    .filter(({ contingent }) => contingent)
    .reduce(
      (outcomes, link) =>
        outcomes.flatMap((outcome) =>
          Array.from({ length: link.max - link.min + 1 }, (_, extra) =>
            new Map(outcome).set(link, link.min + extra),
          ),
        ),
      [new Map()],
    );
}

/** Whether the times of the executed events meet, in every outcome, each requirement that they already decide. */
export function suitsEveryOutcome({ constraints }, timetable, outcomes = everyOutcome(constraints)) {
  return outcomes.every((outcome) => {
    const timeOf = (event) => {
      const link = constraints.find(({ contingent, to }) => contingent && to === event);
      return link ? timeOf(link.from) + outcome.get(link) : timetable[event];
    };
    return constraints.every(({ from, to, min, max }) => {
      const gap = timeOf(to) - timeOf(from);
      return !(gap < min || gap > max);
    });
  });
}

/** Strong controllability by its definition: the first whole timetable that suits every outcome, or null. */
export function firstTimetable(plan) {
  const { events, constraints } = plan;
  const executed = events.filter(
    (event) => !constraints.some(({ contingent, to }) => contingent && to === event),
  );
  const bounds = constraints.flatMap(({ min, max }) => [min, max]).filter(Number.isFinite);
  const horizon = bounds.reduce((sum, bound) => sum + Math.abs(bound), 0);
  const outcomes = everyOutcome(constraints);
  const extend = (timetable, [event, ...rest]) => {
    if (!suitsEveryOutcome(plan, timetable, outcomes)) return null;
    if (event === undefined) return timetable;
    for (let time = 0; time <= horizon; time++) {
      const found = extend({ ...timetable, [event]: time }, rest);
      if (found) return found;
    }
    return null;
  };
  return extend({}, executed);
}

/** Whether any schedule meets the constraints, links counting as requirements. By Bellman and Ford. */
export function hasSchedule(constraints) {
  const times = new Map(constraints.flatMap(({ from, to }) => [from, to]).map((event) => [event, 0]));
  const lower = (event, limit) => times.get(event) > limit && times.set(event, limit);
  for (let round = 0; round <= times.size; round++) {
    const moved = constraints.flatMap(({ from, to, min, max }) => [
      lower(to, times.get(from) + max),
      lower(from, times.get(to) - min),
    ]);
    if (!moved.some(Boolean)) return true;
  }
  return false;
}
