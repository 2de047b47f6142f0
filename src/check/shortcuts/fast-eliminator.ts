import { LIMITS } from '../../base/limits.js';
import { NONE } from '../../plan/network.js';
import type { DistanceGraph } from '../distance-graph.js';
import { type Edges, isNegativeLoop, PLAIN, tooMuch } from '../edges.js';
import { Eliminator } from '../eliminator.js';
import { TightestGraph } from '../tightest-graph.js';
import { WORK_BEFORE_FORECAST, type WorkMeter } from '../work.js';
import { CoreJoiner } from './core-joiner.js';
import { DenseCore } from './dense-core.js';
import { moveEdgesToRelay, planRelay, type Relay, type RelayPlan } from './relays.js';
import { MOST_CORE_NODES, type Thresholds } from './thresholds.js';

/**
 * A hub that cannot give all its incoming edges to a relay is requeued at this multiple of its cost. Eliminating the
 * cheaper nodes first may remove the edges that it would have to keep.
 */
const HUB_DELAY_FACTOR = 16;

const GROWTH_BETWEEN_LOOKS = 1.125;

/**
 * The paper's elimination with two shortcuts. A hub, which is a node with very many edges, hands them to a relay.
 * Once the graph has become dense, it is moved into a matrix, the dense core.
 */
export class FastEliminator extends Eliminator {
  /** The relays that were added, keyed by the hub whose edges each took over. */
  readonly relays = new Map<number, Relay>();
  /** Whether a hub has changed the order from the paper's. The dense core never changes it. */
  hasChangedOrder = false;
  private readonly forecast: WorkForecast;
  private joiner?: CoreJoiner;
  /** Whether a hub has kept some of its incoming edges since the last look for a cycle. */
  private hasKeptEdges = false;
  private edgesAtLastLook = 0;

  constructor(
    graph: DistanceGraph,
    work: WorkMeter,
    private readonly thresholds: Thresholds,
    private readonly anyOrder: boolean,
  ) {
    // Leave room for as many relays as there are nodes.
    super(graph, new TightestGraph(graph.edges, 2 * graph.nodeCount), work);
    this.forecast = new WorkForecast(graph.edges, work);
    const typicalDegree = graph.initial.length / graph.nodeCount;
    if (thresholds.isDense(typicalDegree ** 2, graph.nodeCount)) this.enterCore([]);
  }

  protected override eliminate(node: number): number {
    const { remaining, thresholds } = this;
    if (!(remaining instanceof TightestGraph)) return super.eliminate(node);
    const pairs = remaining.inDegree[node] * remaining.outDegree[node];
    const relayPlan = this.mayRelay(node, pairs) && planRelay(this.edges, remaining, node);
    if (relayPlan) {
      if (this.canDoWithoutRelay(pairs)) this.isUsualOrder = false;
      this.hasChangedOrder = true;
      const hasWaited = this.queuedCost[node] !== pairs;
      if (hasWaited || relayPlan.incoming.length === remaining.inDegree[node])
        return this.relay(node, relayPlan);
      this.ready.push(node, (this.queuedCost[node] = HUB_DELAY_FACTOR * pairs));
      return NONE;
    }

    const nodesLeft = this.nodeCount - this.order.length;
    if (thresholds.isDense(pairs, nodesLeft)) this.enterCore(remaining.allEdges());
    else this.forecast.refuseIfOverLimit(pairs, nodesLeft);
    return super.eliminate(node);
  }

  protected override joinProject(incoming: readonly number[], outgoing: readonly number[]): number {
    const pairs = incoming.length * outgoing.length;
    if (this.joiner) {
      // Joins in the core are cheap, and its size bounds their number. So they count towards progress reports, but do
      // not trigger the limit on work.
      this.work.spent += pairs;
      return this.joiner.joinProject(incoming, outgoing);
    }
    // Look for a loop before joining a large bucket. A missed deadline on a large project ends here, in a bucket that
    // connects the origin to every task.
    const loop = pairs < this.thresholds.leastHubPairs ? NONE : findFirstLoop(this.edges, incoming, outgoing);
    return loop === NONE ? super.joinProject(incoming, outgoing) : loop;
  }

  /**
   * A conflict among a hub's neighbours blocks only those nodes, and the paper would go on to eliminate all the others.
   * Its sign is a hub that has to keep some edges. A look reads the whole graph, so it waits for the graph to grow.
   */
  protected override canStopEarly(): boolean {
    if (!this.anyOrder || !this.hasKeptEdges || this.joiner) return false;
    if (this.edges.count < GROWTH_BETWEEN_LOOKS * this.edgesAtLastLook) return false;
    this.hasKeptEdges = false;
    this.edgesAtLastLook = this.edges.count;
    const hasCycle = this.lastingBlockers().some((count) => count > 0);
    if (hasCycle) this.isUsualOrder = false;
    return hasCycle;
  }

  private mayRelay(node: number, pairs: number): boolean {
    const { edges, remaining, thresholds } = this;
    if (pairs < thresholds.leastHubPairs || this.nodeCount === this.eliminated.length) return false;
    if (!this.anyOrder && this.canDoWithoutRelay(pairs)) return false;
    let neighbourEdges = 0;
    for (const edge of remaining.edgesInto(node)) neighbourEdges += remaining.outDegree[edges.from[edge]];
    return thresholds.isHub(pairs, neighbourEdges);
  }

  /** Whether the order is still the paper's, and can stay so at a hub with this many pairs. */
  private canDoWithoutRelay(pairs: number): boolean {
    // Without a relay, a hub of k links leaves three cliques to eliminate in turn: their ends, helpers and starts.
    const joins = this.work.spent + 2 * pairs ** 1.5;
    return !this.hasChangedOrder && this.thresholds.isAffordable(joins, this.nodeCount);
  }

  private relay(hub: number, relayPlan: RelayPlan): number {
    const node = this.nodeCount++;
    this.hasKeptEdges ||= relayPlan.incoming.length < this.remaining.inDegree[hub];
    this.relays.set(hub, { node, shift: relayPlan.shift });
    moveEdgesToRelay(this.edges, this.remaining, relayPlan, node);
    this.requeue(node);
    return super.eliminate(hub);
  }

  private enterCore(liveEdges: readonly number[]): void {
    const { edges, eliminated, graph, nodeCount } = this;
    const isHelper = (node: number): boolean => node >= graph.network.eventCount && node < graph.nodeCount;
    const left = [...Array(nodeCount).keys()].filter((node) => !eliminated[node]);
    const helpers = left.filter(isHelper);
    const nodes = Int32Array.from([...helpers, ...left.filter((node) => !isHelper(node))]);
    const core = new DenseCore(edges, nodeCount, nodes, helpers.length);
    const { from, to, kind, weight, first, second } = edges;
    for (const edge of liveEdges) {
      core.addTightest(from[edge], to[edge], kind[edge], weight[edge], first[edge], second[edge]);
    }
    edges.reserve(nodes.length * core.side);
    this.remaining = core;
    this.joiner = new CoreJoiner(edges, core);
  }
}

/** Returns the first negative self-loop that joining a bucket would find, or `NONE`, without making other joins. */
function findFirstLoop(edges: Edges, incoming: readonly number[], outgoing: readonly number[]): number {
  const { from, to, kind, weight } = edges;
  const negativeTo = new Map<number, number[]>();
  for (const edge of outgoing) {
    if (weight[edge] < 0) negativeTo.set(to[edge], [...(negativeTo.get(to[edge]) ?? []), edge]);
  }
  for (const first of incoming) {
    for (const second of negativeTo.get(from[first]) ?? []) {
      const sum = weight[first] + weight[second];
      if (isNegativeLoop(kind[first], kind[second], sum)) return edges.join(first, second, PLAIN);
    }
  }
  return NONE;
}

/** Making an edge takes about as long as this many joins. */
const JOINS_PER_EDGE = 8;

/**
 * Refuses a plan early if, at the current rate, its elimination would exceed a limit before it is small enough for
 * the dense core. The core itself needs no limit.
 */
export class WorkForecast {
  private last = { joins: 0, edges: 0, nodesLeft: Infinity };
  private nextForecast = (3 / 4) * WORK_BEFORE_FORECAST;

  constructor(
    private readonly edges: Edges,
    private readonly work: WorkMeter,
  ) {}

  /** Called before each bucket is joined, with the number of pairs in it. */
  refuseIfOverLimit(pairs: number, nodesLeft: number): void {
    const effort = this.work.spent + JOINS_PER_EDGE * this.edges.count;
    if (effort < this.nextForecast) return;
    this.nextForecast = effort + WORK_BEFORE_FORECAST / 4;
    const last = this.last;
    const now = { joins: this.work.spent, edges: this.edges.count, nodesLeft };
    this.last = now;
    const steps = last.nodesLeft - nodesLeft;
    const stepsLeft = nodesLeft - MOST_CORE_NODES;
    if (steps === Infinity || stepsLeft <= 0) return;

    // While buckets keep adding edges between new neighbours, assume that this rate continues. Otherwise a clique of
    // k nodes is being eliminated, which takes k³/3 joins and predicts nothing about the other nodes.
    const joinsEach = (now.joins - last.joins) / steps;
    const edgesEach = (now.edges - last.edges) / steps;
    const isSpreading = edgesEach > Math.sqrt(joinsEach) / 2;
    const stepsAhead = isSpreading ? stepsLeft : Math.min(stepsLeft, Math.sqrt(pairs) / 3);
    if (now.joins + joinsEach * stepsAhead > LIMITS.work) throw tooMuch('work');
    if (now.edges + edgesEach * stepsAhead > LIMITS.edges) throw tooMuch('edges');
  }
}
