import { looser, reluctance, roomToLoosen } from '../check/loosen.js';
import { type Bound, type Network, subnetwork, withOwnBounds } from '../plan/network.js';
import type { Plan } from '../plan/plan.js';

export const SCOPES = ['requirements', 'links'] as const;
export type Scope = (typeof SCOPES)[number];

const BOUNDS = ['min', 'max'] as const;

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
  costOf(moves: Moves, price = this.price): number {
    let cost = 0;
    for (const [lever, ticks] of moves) cost += price[lever] * ticks;
    return cost;
  }

  after(moves: Moves): Network {
    const network = withOwnBounds(this.network);
    for (const [lever, ticks] of moves)
      network[boundOf(lever)][constraintOf(lever)] += this.direction(lever) * ticks;
    return network;
  }

  /** Some of the constraints alone, in time that does not grow with the rest. */
  partAfter(members: readonly number[], moves: Moves): Network {
    const part = subnetwork(this.network, members);
    members.forEach((constraint, index) => {
      for (const bound of BOUNDS) {
        const lever = leverOf(constraint, bound);
        part[bound][index] += this.direction(lever) * (moves.get(lever) ?? 0);
      }
    });
    return part;
  }

  canMove(constraint: number): boolean {
    return BOUNDS.some((bound) => this.room[leverOf(constraint, bound)] > 0);
  }
}
