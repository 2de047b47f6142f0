import type { Judge } from '../check/judge.js';
import { looser, reluctance, roomToLoosen } from '../check/loosen.js';
import type { Refutation } from '../check/refutation.js';
import { type Bound, type Network, subnetwork, withOwnBounds } from '../plan/network.js';
import type { Plan } from '../plan/plan.js';

export const SCOPES = ['requirements', 'links'] as const;
export type Scope = (typeof SCOPES)[number];

/** Ticks of loosening by lever. A lever is one bound of one constraint. */
export type Moves = Map<number, number>;

export const leverOf = (constraint: number, bound: Bound): number =>
  2 * constraint + (bound === 'max' ? 1 : 0);
export const constraintOf = (lever: number): number => lever >> 1;
export const boundOf = (lever: number): Bound => (lever & 1 ? 'max' : 'min');
/** The same constraint's other bound. */
export const partnerOf = (lever: number): number => lever ^ 1;

/** A network, with how far each bound may be loosened and at what price. */
export class Levers {
  private constructor(
    readonly network: Network,
    /** By lever, in ticks. A link's two levers share theirs. */
    readonly room: Float64Array,
    readonly price: Float64Array,
    /** Among equal prices, the lower rank moves. */
    readonly rank: Float64Array,
  ) {}

  static of(plan: Plan, only?: Scope): Levers {
    const { network, constraints } = plan;
    const byLever = (value: (constraint: number, bound: Bound) => number): Float64Array =>
      Float64Array.from({ length: 2 * constraints.length }, (_, lever) =>
        value(constraintOf(lever), boundOf(lever)),
      );
    const mayMove = (constraint: number, bound: Bound): boolean =>
      Number.isFinite(network[bound][constraint]) &&
      (only === undefined || (only === 'links') === constraints[constraint].contingent);
    return new Levers(
      network,
      byLever((constraint, bound) =>
        mayMove(constraint, bound) ? roomToLoosen(plan, constraint, bound) : 0,
      ),
      byLever((constraint) => constraints[constraint].cost),
      byLever((constraint, bound) => reluctance(plan, constraint, bound)),
    );
  }

  /** The same for some of the constraints alone. */
  part(constraints: readonly number[]): Levers {
    const pick = (values: Float64Array): Float64Array =>
      Float64Array.from(
        constraints.flatMap((index) => [values[leverOf(index, 'min')], values[leverOf(index, 'max')]]),
      );
    return new Levers(
      subnetwork(this.network, constraints),
      pick(this.room),
      pick(this.price),
      pick(this.rank),
    );
  }

  isOfLink(lever: number): boolean {
    return this.network.contingent[constraintOf(lever)] === 1;
  }

  direction(lever: number): 1 | -1 {
    return looser(this.network, constraintOf(lever), boundOf(lever));
  }

  /** How much further a lever can go after `moves`. */
  roomLeft(moves: Moves, lever: number): number {
    const shared = this.isOfLink(lever) ? (moves.get(partnerOf(lever)) ?? 0) : 0;
    return this.room[lever] - (moves.get(lever) ?? 0) - shared;
  }

  /** In priced ticks. */
  costOf(moves: Moves): number {
    let cost = 0;
    for (const [lever, ticks] of moves) cost += this.price[lever] * ticks;
    return cost;
  }

  after(moves: Moves): Network {
    const network = withOwnBounds(this.network);
    for (const [lever, ticks] of moves)
      network[boundOf(lever)][constraintOf(lever)] += this.direction(lever) * ticks;
    return network;
  }

  /** Null when `moves` repair the network. */
  refute(moves: Moves, judge: Judge): Refutation | null {
    return judge.refute(this.after(moves));
  }
}
