// An oracle for PDDL plans that shares no code with the reader: a state simulator, and random domains to feed it.
//
// A domain is built as data, in which each condition and effect has both its PDDL text and its meaning as a function.

const FACTS = ['p', 'q', 'r', 's'];
const FLUENTS = ['x', 'y'];

type State = Record<string, number>;
interface Condition {
  text: string;
  names: string[];
  holds(state: State): boolean;
}
interface Effect {
  text: string;
  name: string;
  kind: 'add' | 'delete' | 'shift' | 'set';
  reads: string[];
  when?: Condition;
  /** The new value, given the value so far and the state before the happening. */
  next(value: number, before: State): number;
}
interface Snap {
  conditions: Condition[];
  effects: Effect[];
}
interface Action {
  name: string;
  start: Snap;
  /** Absent for an instantaneous action. */
  end?: Snap;
  throughout: Condition[];
}
export interface TimedStep {
  action: Action;
  at: number;
  duration: number;
}
export interface World {
  initial: State;
  timed: { at: number; effect: Effect }[];
  actions: Action[];
  goal: Condition[];
  plan: TimedStep[];
}

/** Says why a plan is not valid under PDDL 2.1, if it is not. The goal is judged at the plan's end. */
export function faultIn(world: World, plan: TimedStep[], atEnd?: (state: State) => void): string | undefined {
  const round = (time: number) => Math.round(time * 1e6);
  const last = Math.max(...plan.map(({ at, duration }) => round(at + duration)));
  const snaps = [
    ...world.timed.map(({ at, effect }) => ({ time: round(at), conditions: [], effects: [effect] })),
    ...plan.flatMap(({ action: { start, end }, at, duration }) => [
      { time: round(at), ...start },
      ...(end ? [{ time: round(at + duration), ...end }] : []),
    ]),
  ];
  let state = world.initial;
  for (const time of [...new Set(snaps.map((snap) => snap.time))].sort((a, b) => a - b)) {
    if (time > last) break;
    const before = state;
    const now = snaps
      .filter((snap) => snap.time === time)
      .map(({ conditions, effects }) => {
        const firing = effects.filter(({ when }) => when?.holds(before) ?? true);
        const reads = [
          ...conditions.flatMap(({ names }) => names),
          ...effects.flatMap(({ when }) => when?.names ?? []),
          ...firing.flatMap((effect) => effect.reads),
        ];
        return { conditions, firing, reads };
      });
    state = { ...before };
    for (const snap of now) {
      const unmet = snap.conditions.find((condition) => !condition.holds(before));
      if (unmet) return `${unmet.text} is false at ${time}`;
      for (const { name, kind, next } of snap.firing) {
        const clashes = (other: Effect) => other.name === name && (other.kind !== kind || kind === 'set');
        if (now.some((other) => other !== snap && (other.reads.includes(name) || other.firing.some(clashes))))
          return `two events interfere over ${name} at ${time}`;
        state[name] = next(state[name], before);
      }
    }
    for (const { action, at, duration } of plan) {
      const isRunning = round(at) <= time && time < round(at + duration);
      const broken = isRunning && action.throughout.find((condition) => !condition.holds(state));
      if (broken) return `${broken.text} is false during ${action.name}, after ${time}`;
    }
  }
  atEnd?.(state);
  return world.goal.every((condition) => condition.holds(state)) ? undefined : 'the goal is not met';
}

/** A random domain and a valid plan for it. Times are small whole numbers, so that many events coincide. */
export function randomWorld(random: () => number, tries = 40): World {
  const below = (count: number) => Math.floor(random() * count);
  const pick = <T>(items: T[]) => items[below(items.length)];
  const some = <T>(most: number, make: () => T) => Array.from({ length: below(most + 1) }, make);

  function condition(depth = 0): Condition {
    const roll = below(depth > 1 ? 7 : 11);
    if (roll < 4) {
      const name = pick(FACTS);
      return { text: `(${name})`, names: [name], holds: (state) => state[name] === 1 };
    }
    if (roll < 7) {
      const limit = below(5) - 2;
      return pick<Condition>([
        { text: `(>= (x) ${limit})`, names: ['x'], holds: ({ x }) => x >= limit },
        { text: `(< (* -2 (y)) ${limit})`, names: ['y'], holds: ({ y }) => -2 * y < limit },
        { text: `(<= (- (x) (y)) ${limit})`, names: FLUENTS, holds: ({ x, y }) => x - y <= limit },
        { text: `(>= (* (x) (y)) ${limit})`, names: FLUENTS, holds: ({ x, y }) => x * y >= limit },
        { text: `(not (= (x) ${limit}))`, names: ['x'], holds: ({ x }) => x !== limit },
      ]);
    }
    const a = condition(depth + 1);
    if (roll === 7) return { ...a, text: `(not ${a.text})`, holds: (state) => !a.holds(state) };
    const b = condition(depth + 1);
    const [op, join] = pick<[string, (a: boolean, b: boolean) => boolean]>([
      ['or', (a, b) => a || b],
      ['imply', (a, b) => !a || b],
      ['and', (a, b) => a && b],
    ]);
    return {
      text: `(${op} ${a.text} ${b.text})`,
      names: [...a.names, ...b.names],
      holds: (state) => join(a.holds(state), b.holds(state)),
    };
  }

  function literal(name: string): Effect {
    return below(2)
      ? { text: `(${name})`, name, kind: 'add', reads: [], next: () => 1 }
      : { text: `(not (${name}))`, name, kind: 'delete', reads: [], next: () => 0 };
  }

  function numeric(name: string): Effect {
    const by = 1 + below(3);
    const other = name === 'x' ? 'y' : 'x';
    const shift = { name, kind: 'shift' as const, reads: [] };
    return pick<Effect>([
      { ...shift, text: `(increase (${name}) ${by})`, next: (value) => value + by },
      { ...shift, text: `(decrease (${name}) ${by})`, next: (value) => value - by },
      { ...shift, text: `(increase (${name}) (${other}))`, reads: [other], next: (v, s) => v + s[other] },
      { ...shift, text: `(assign (${name}) ${by})`, kind: 'set', next: () => by },
    ]);
  }

  function snap(): Snap {
    const effects = [...new Set(some(2, () => pick([...FACTS, ...FLUENTS])))].map((name) => {
      const effect = FACTS.includes(name) ? literal(name) : numeric(name);
      const when = below(5) === 0 ? condition(1) : undefined;
      return { ...effect, when };
    });
    return { conditions: below(3) === 0 ? [condition()] : [], effects };
  }

  const actions = Array.from({ length: 8 }, (_, index): Action => {
    const name = `act${index}`;
    return below(5) === 0
      ? { name, start: snap(), throughout: [] }
      : { name, start: snap(), end: snap(), throughout: some(1, () => condition()) };
  });
  const world: World = {
    initial: Object.fromEntries([...FACTS, ...FLUENTS].map((name) => [name, below(2)])),
    timed: some(2, () => 0).map((_, index) => ({
      at: 1 + 12 * index + below(12),
      effect: literal(pick(FACTS)),
    })),
    actions,
    goal: [],
    plan: [],
  };
  for (let count = 0; count < tries; count++) {
    const action = pick(actions);
    const step = { action, at: below(14), duration: action.end ? 1 + below(6) : 0 };
    if (!faultIn(world, [...world.plan, step])) world.plan.push(step);
  }
  faultIn(world, world.plan, (state) => {
    world.goal = some(3, () => condition()).filter((each) => each.holds(state));
  });
  return world;
}

/** The three files of a world. Its domain allows any duration. */
export function filesOf({ initial, timed, actions, goal, plan }: World) {
  const all = (parts: { text: string; when?: Condition }[], moment?: string) => {
    const timed = (text: string) => (moment ? `(${moment} ${text})` : text);
    return parts
      .map(({ text, when }) => (when ? `(when ${timed(when.text)} ${timed(text)})` : timed(text)))
      .join(' ');
  };
  const schemas = actions.map(({ name, start, end, throughout }) =>
    end
      ? `(:durative-action ${name} :parameters () :duration (>= ?duration 0)
          :condition (and ${all(start.conditions, 'at start')} ${all(throughout, 'over all')} ${all(end.conditions, 'at end')})
          :effect (and ${all(start.effects, 'at start')} ${all(end.effects, 'at end')}))`
      : `(:action ${name} :parameters () :precondition (and ${all(start.conditions)}) :effect (and ${all(start.effects)}))`,
  );
  // The simulator knows nothing of static facts, so the domain must have none.
  const unused = `(:action unused :parameters () :effect (and (p) (q) (r) (s) (assign (x) 0) (assign (y) 0)))`;
  const declared = (names: string[]) => names.map((name) => `(${name})`).join(' ');
  return {
    domain: `(define (domain random)
      (:requirements :adl :fluents :durative-actions :duration-inequalities :timed-initial-literals)
      (:predicates ${declared(FACTS)}) (:functions ${declared(FLUENTS)})\n${schemas.join('\n')}\n${unused})`,
    problem: `(define (problem one) (:domain random)
      (:init ${declared(FACTS.filter((name) => initial[name]))}
        ${FLUENTS.map((name) => `(= (${name}) ${initial[name]})`).join(' ')}
        ${timed.map(({ at, effect }) => `(at ${at} ${effect.text})`).join(' ')})
      (:goal (and ${all(goal)})))`,
    text: plan
      .map(({ action, at, duration }) => `${at}: (${action.name})${action.end ? ` [${duration}]` : ''}\n`)
      .join(''),
  };
}

/** Reads back the steps of a timed plan for this world. */
export function stepsIn({ actions }: World, text: string): TimedStep[] {
  return Array.from(text.matchAll(/^([\d.]+): \((\w+)\)(?: \[([\d.]+)\])?$/gm), ([, at, name, duration]) => ({
    action: actions.find((action) => action.name === name)!,
    at: Number(at),
    duration: Number(duration ?? 0),
  }));
}
