import { bucketElimination } from '../../check/bucket-elimination.js';
import { buildDistanceGraph } from '../../check/distance-graph.js';
import { cycleSum, type Term } from '../../check/extract-conflict.js';
import { type StepEdge, StepRecorder, type Steps } from '../../check/steps.js';
import { InputError } from '../../plan/input-error.js';
import type { Plan } from '../../plan/plan.js';
import { toUnits } from '../../plan/time.js';
import { grouped } from '../../plan/words.js';

const MOST_JOINS = 500_000;
/** A larger graph is shown a bucket at a time. */
const MOST_NODES = 26;

export type Role = 'in' | 'out' | 'new' | 'dominated' | 'no tighter' | 'cycle' | 'other';
export type NodeState = 'waiting' | 'ready' | 'chosen' | 'eliminated';

/** The graph, then two slides for each elimination (its bucket, and the joins), then the verdict. */
export interface Slide {
  readonly index: number;
  readonly count: number;
  readonly phase: 'graph' | 'bucket' | 'joined' | 'verdict';
  /** The node being eliminated, and those that could have been. */
  readonly ready: readonly string[];
  readonly nodeCount: number;
  readonly edgeCount: number;
  readonly nodes: readonly { readonly name: string; readonly state: NodeState }[];
  readonly edges: readonly (StepEdge & { readonly role: Role })[];
  /** On the last slide, the negative cycle as a sum over the plan's bounds. */
  readonly unwound?: {
    readonly found: NonNullable<Steps['cycle']>['found'];
    readonly terms: readonly Term[];
    readonly total: number;
  };
}

const same = (a: StepEdge, b: StepEdge): boolean => beats(a, b) && beats(b, a);

function beats(a: StepEdge, b: StepEdge): boolean {
  const comparable = a.label === null || (a.label.case === b.label?.case && a.label.link === b.label.link);
  return a.from === b.from && a.to === b.to && a.weight <= b.weight && comparable;
}

function tightest(edges: readonly StepEdge[]): StepEdge[] {
  return edges.reduce<StepEdge[]>(
    (kept, edge) =>
      kept.some((other) => beats(other, edge))
        ? kept
        : [...kept.filter((other) => !beats(edge, other)), edge],
    [],
  );
}

const as = (role: Role, edges: readonly StepEdge[]): Slide['edges'] =>
  edges.map((edge) => ({ ...edge, role }));

/** A recorded bucket elimination, which can be shown at any step. */
export class Walkthrough {
  private readonly steps: Steps;
  private readonly unwound: Slide['unwound'];
  /** In the plan's order, with each link's extra node just before its end. */
  private readonly nodes: readonly string[];

  constructor(plan: Plan) {
    const { triangulations } = bucketElimination(buildDistanceGraph(plan.network));
    if (triangulations > MOST_JOINS) {
      throw new InputError(
        `This check joins ${grouped(triangulations)} pairs of edges, which is too many to show.`,
      );
    }
    const graph = buildDistanceGraph(plan.network);
    const observer = new StepRecorder(plan, graph);
    const elimination = bucketElimination(graph, { observer });
    this.steps = observer.result(elimination);
    const sum = elimination.cycle && cycleSum(elimination.cycle);
    this.unwound = sum
      ? { found: this.steps.cycle!.found, terms: sum.terms, total: toUnits(sum.value, plan.tick) }
      : undefined;
    const { nodes } = this.steps;
    const eventCount = nodes.length - graph.helperLinks.length;
    const helperBefore = new Map(
      graph.helperLinks.map((link, at) => [plan.constraints[link].to, nodes[eventCount + at]]),
    );
    this.nodes = nodes.slice(0, eventCount).flatMap((event) => [helperBefore.get(event) ?? [], event].flat());
  }

  slide(wanted: number): Slide {
    const { eliminations, cycle } = this.steps;
    // The bucket that holds a negative cycle is never finished.
    const unfinished = cycle?.found === 'bucket' ? 1 : 0;
    const count = 2 * eliminations.length - unfinished + 2;
    const index = Math.max(0, Math.min(count - 1, wanted));
    const isLast = index === count - 1;
    const done = isLast ? eliminations.length - unfinished : Math.floor(index / 2);
    const phase = isLast ? 'verdict' : index === 0 ? 'graph' : index % 2 ? 'bucket' : 'joined';
    const step = isLast || index === 0 ? undefined : eliminations[Math.floor((index - 1) / 2)];

    let marked = as('cycle', isLast ? (cycle?.edges ?? []) : []);
    if (step && phase === 'bucket') marked = [...as('in', step.incoming), ...as('out', step.outgoing)];
    else if (step) {
      const kept = step.added.filter((edge) => !step.dominated.some((other) => same(edge, other)));
      marked = [...as('new', kept), ...as('dominated', step.dominated), ...as('no tighter', step.discarded)];
    }

    const whole = this.nodes.length <= MOST_NODES;
    const isMarked = (edge: StepEdge): boolean => marked.some((other) => same(edge, other));
    const left = this.edgesAfter(done);
    const others = whole ? tightest(left).filter((edge) => !isMarked(edge)) : [];
    const bucket = step ? [...step.incoming, ...step.outgoing] : marked;
    const involved = new Set([step?.node, ...bucket.flatMap(({ from, to }) => [from, to])]);
    const gone = new Set(eliminations.slice(0, done).map(({ node }) => node));
    const blocked = new Set(left.flatMap(({ to, weight }) => (weight < 0 ? to : [])));
    const stateOf = (node: string): NodeState =>
      gone.has(node)
        ? 'eliminated'
        : node === step?.node
          ? 'chosen'
          : blocked.has(node)
            ? 'waiting'
            : 'ready';
    return {
      index,
      count,
      phase,
      ready: step?.ready ?? [],
      nodeCount: this.nodes.length,
      edgeCount: this.steps.edges.length,
      nodes: this.nodes
        .filter((name) => whole || involved.has(name))
        .map((name) => ({ name, state: stateOf(name) })),
      edges: [...as('other', others), ...marked],
      ...(isLast && { unwound: this.unwound }),
    };
  }

  /** The edges that are left after so many eliminations, dominated ones included. */
  private edgesAfter(done: number): StepEdge[] {
    const past = this.steps.eliminations.slice(0, done);
    const gone = new Set(past.map(({ node }) => node));
    const all = [...this.steps.edges, ...past.flatMap(({ added }) => added)];
    return all.filter(({ from, to }) => from !== to && !gone.has(from) && !gone.has(to));
  }
}
