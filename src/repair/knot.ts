import { leverOf, type Moves } from './levers.js';
import { keyOf, type Lesson } from './ways-out.js';

/** Conflicts tied together by constraints that may move. What repairs one knot does nothing for another. */
export class Knot {
  readonly members = new Set<number>();
  readonly lessons: Lesson[] = [];
  /** The cheapest moves known that repair `members` alone. */
  best: Moves | null = null;
  /** A conflict with no way out. */
  deadEnd?: Lesson;
  private readonly known = new Set<string>();

  learn(lesson: Lesson): void {
    const key = [lesson.constraints.toSorted().join(), ...lesson.ways.map(keyOf)].join('|');
    if (this.known.has(key)) return;
    this.known.add(key);
    for (const constraint of lesson.constraints) this.members.add(constraint);
    this.lessons.push(lesson);
    if (lesson.ways.length === 0) this.deadEnd = lesson;
  }

  /** The moves of `repair` that are this knot's. They repair it, as they do the whole plan. */
  shareOf(repair: Moves): Moves {
    const levers = [...this.members].flatMap((member) => [leverOf(member, 'min'), leverOf(member, 'max')]);
    return new Map(levers.filter((lever) => repair.has(lever)).map((lever) => [lever, repair.get(lever)!]));
  }
}
