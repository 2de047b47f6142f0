import type { Highs } from 'highs';
import type { Judge } from '../check/judge.js';
import { Searcher } from './search.js';

/** After a search that proved there is no repair: constraints that have none by themselves, as few as work allows. */
export function findObstacle(highs: Highs, failed: Searcher, judge: Judge): number[] {
  let members = involved(failed);
  const needed = new Set<number>();
  while (!judge.isSpent) {
    const candidate = members.find((member) => !needed.has(member));
    if (candidate === undefined) break;
    const rest = members.filter((member) => member !== candidate);
    const searcher = new Searcher(highs, failed.levers.part(rest));
    const isHopeless = searcher.search(judge, { anyWillDo: true }) && !searcher.best;
    if (isHopeless) members = involved(searcher).map((index) => rest[index]);
    else needed.add(candidate);
  }
  return members;
}

function involved(searcher: Searcher): number[] {
  const deadEnd = searcher.deadEnd();
  const lessons = deadEnd ? [deadEnd] : searcher.lessons;
  return [...new Set(lessons.flatMap(({ constraints }) => constraints))].sort((a, b) => a - b);
}
