import { InputError } from '../plan/input-error.js';
import type { Plan } from '../plan/plan.js';
import { bucketElimination, type Elimination } from './bucket-elimination.js';
import { type Conflict, describeConflict } from './conflict.js';
import { type Algorithm, ALGORITHMS } from './decide.js';
import { buildDistanceGraph } from './distance-graph.js';
import { morris } from './morris.js';
import { StepRecorder, type Steps } from './steps.js';
import type { Progress } from './work.js';

export interface CheckOptions {
  readonly algorithm?: Algorithm;
  /** Record each elimination. */
  readonly steps?: boolean;
  readonly onProgress?: Progress;
}

export interface CheckResult {
  readonly controllable: boolean;
  readonly algorithm: Algorithm;
  /** The events in the order they were eliminated, as far as the check got. Empty for `morris`. */
  readonly order: readonly string[];
  /** Null for `morris`. */
  readonly triangulations: number | null;
  readonly conflict: Conflict | null;
  readonly steps?: Steps;
}

/** Is there a way to dispatch the plan that meets every requirement, whatever durations nature picks? */
export function check(
  plan: Plan,
  { algorithm = 'bucket', steps, onProgress }: CheckOptions = {},
): CheckResult {
  if (!ALGORITHMS.includes(algorithm)) {
    throw new InputError(`unknown algorithm "${algorithm}"; use ${ALGORITHMS.join(' or ')}`);
  }
  if (steps && algorithm !== 'bucket') throw new InputError('only the bucket algorithm has steps to show');

  const graph = buildDistanceGraph(plan.network);
  const observer = steps ? new StepRecorder(plan, graph) : undefined;
  const elimination = algorithm === 'bucket' ? bucketElimination(graph, { observer, onProgress }) : undefined;
  const cycle = elimination ? elimination.cycle : morris(graph, onProgress);
  return {
    controllable: cycle === null,
    algorithm,
    order: elimination ? eventOrder(plan, elimination) : [],
    triangulations: elimination?.triangulations ?? null,
    conflict: cycle && describeConflict(plan, cycle),
    ...(observer && elimination && { steps: observer.result(elimination) }),
  };
}

/** Leaves helpers out. The end of a link with no uncertainty goes with its root, just before it. */
function eventOrder({ events }: Plan, { order, graph: { root, offset } }: Elimination): string[] {
  const namesakes = new Map<number, number[]>();
  root.forEach((node, event) => {
    if (node !== event) (namesakes.get(node) ?? namesakes.set(node, []).get(node)!).push(event);
  });
  const names: string[] = [];
  for (const node of order) {
    if (node >= events.length || root[node] !== node) continue;
    for (const event of namesakes.get(node)?.sort((a, b) => offset[b] - offset[a]) ?? [])
      names.push(events[event]);
    names.push(events[node]);
  }
  return names;
}
