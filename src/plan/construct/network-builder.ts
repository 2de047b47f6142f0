import { InputError, type Place } from '../../base/input-error.js';
import { LIMITS } from '../../base/limits.js';
import { grouped } from '../../base/words.js';
import type { ActivityDraft, ConstraintDraft, PlanDraft } from '../draft.js';
import type { Constraint, Exposure } from '../plan.js';

/** A named constraint between events by index, whose bounds are still as the author gave them. */
export type Expanded = Omit<ConstraintDraft, 'from' | 'to' | 'contingent'> &
  Pick<
    Constraint,
    'name' | 'kind' | 'lane' | 'id' | 'uses' | 'role' | 'dependency' | 'spelling' | 'side' | 'usesFloat'
  > & {
    readonly failSafe?: boolean;
    readonly action?: Constraint['action'];
    readonly from: number;
    to: number;
    contingent?: boolean;
    /** Its bounds and distribution are still those of one attempt. `isExact` says that they had no uncertainty. */
    exposure?: Omit<Exposure, 'own'> & { readonly isExact: boolean };
  };

type Written = Partial<Omit<ActivityDraft, 'after'>> & Pick<Constraint, 'role' | 'dependency' | 'fact'>;

/** Collects a plan's events and constraints while a draft is expanded, and keeps their names unique. */
export class NetworkBuilder {
  readonly indices = new Map<string, number>();
  readonly constraints: Expanded[] = [];
  private readonly file: string | undefined;
  private readonly nameLines = new Map<string, number | undefined>();
  private readonly lastSuffix = new Map<string, number>();
  private madeUpCharacters = 0;

  constructor({ file, activities = [], constraints = [] }: PlanDraft) {
    this.file = file;
    for (const { name, line } of [...activities, ...constraints]) {
      if (name === undefined) continue;
      if (this.nameLines.has(name)) {
        const first = this.nameLines.get(name);
        this.refuse(`the name "${name}" is already used${first ? ` on line ${first}` : ''}`, line);
      }
      this.nameLines.set(name, line);
    }
  }

  refuse(reason: string, line?: number): never {
    throw new InputError(reason, { file: this.file, line });
  }

  declare(event: string): number {
    const { indices, file } = this;
    if (!indices.has(event)) checkCount('events', indices.set(event, indices.size).size, { file });
    return indices.get(event)!;
  }

  /** Declares an event of our own, under a name that the author has not used. */
  declareNew(wanted: string): number {
    let name = wanted;
    for (let suffix = 2; this.indices.has(name); suffix++) name = `${wanted} (${suffix})`;
    return this.declare(name);
  }

  add(kind: Expanded['kind'], name: string, from: number, to: number, written: Written): void {
    // Field by field: objects made by spreading each get a shape of their own, which slows a large plan.
    const {
      min,
      max,
      contingent,
      distribution,
      latency,
      cost,
      fixed,
      lane,
      line,
      id,
      uses,
      role,
      dependency,
    } = written;
    const spelling = written.estimate ? 'estimate' : written.duration === undefined ? undefined : 'duration';
    // prettier-ignore
    const count = this.constraints.push({
      name, from, to, min, max, contingent, distribution, latency, cost, fixed, kind, lane, line,
      id, uses, role, dependency, spelling, side: written.side, calendar: written.calendar,
      usesFloat: written.usesFloat,
      failSafe: written.failSafe || undefined, action: written.action, fact: written.fact, exposure: undefined,
    });
    checkCount('constraints', count, { file: this.file });
  }

  /** Adds an ordering. It is marked `fixed`, so that a repair leaves it alone. */
  order(kind: 'after' | 'origin', name: string, from: number, to: number, written: Written): void {
    const { min = 0, line, role, dependency, calendar } = written;
    this.add(kind, this.uniqueName(name), from, to, { min, fixed: true, line, role, dependency, calendar });
  }

  /** Reserves a name for a constraint, with a number added if `wanted` is taken. */
  uniqueName(wanted: string): string {
    if ((this.madeUpCharacters += wanted.length) > LIMITS.madeUpCharacters) {
      const limit = `the limit of ${grouped(LIMITS.madeUpCharacters)} characters`;
      this.refuse(`the names made up for its constraints pass ${limit}; shorten its names`);
    }
    let name = wanted;
    while (this.nameLines.has(name)) {
      const suffix = (this.lastSuffix.get(wanted) ?? 1) + 1;
      this.lastSuffix.set(wanted, suffix);
      name = `${wanted} (${suffix})`;
    }
    this.nameLines.set(name, undefined);
    return name;
  }
}

export function checkCount(what: 'events' | 'constraints', count: number, place: Place): void {
  if (count <= LIMITS[what]) return;
  throw new InputError(`the plan has more than the limit of ${grouped(LIMITS[what])} ${what}`, place);
}
