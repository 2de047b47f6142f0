import { nameMaker } from '../renaming.js';

export interface Resource {
  readonly name: string;
  readonly capacity: number;
}

/** What tasks hold of resources. Only a resource that some task holds is in the plan. */
export class Bookings {
  private readonly names = new Map<Resource, string>();
  private readonly newName = nameMaker(new Set());

  uses(held: readonly (readonly [Resource, number])[]): Record<string, number> | undefined {
    const amounts = new Map<string, number>();
    for (const [resource, amount] of held.filter(([, amount]) => amount > 0)) {
      if (!this.names.has(resource)) this.names.set(resource, this.newName(resource.name));
      const name = this.names.get(resource)!;
      amounts.set(name, (amounts.get(name) ?? 0) + amount);
    }
    return amounts.size > 0 ? Object.fromEntries(amounts) : undefined;
  }

  get resources(): Record<string, number> {
    return Object.fromEntries([...this.names].map(([{ capacity }, name]) => [name, capacity]));
  }
}
