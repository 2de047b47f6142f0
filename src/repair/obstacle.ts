import type { Highs } from 'highs';
import type { Judge } from '../check/judge.js';
import type { Knot } from './knot.js';
import type { Pricing } from './pricing.js';
import { Search } from './search.js';

/** After a search that proved there is no repair: constraints that have none by themselves, as few as work allows. */
export function findObstacle(highs: Highs, failed: Search, pricing: Pricing, judge: Judge): number[] {
  let members = involved(failed.hopeless!);
  const needed = new Set<number>();
  while (!judge.isSpent) {
    const candidate = members.find((member) => !needed.has(member));
    if (candidate === undefined) break;
    const search = new Search(
      highs,
      failed.levers,
      members.filter((member) => member !== candidate),
    );
    search.run(pricing, judge, 'any');
    if (search.hopeless) members = involved(search.hopeless);
    else needed.add(candidate);
  }
  return members;
}

function involved({ deadEnd, members }: Knot): number[] {
  return [...(deadEnd?.constraints ?? members)].sort((a, b) => a - b);
}
