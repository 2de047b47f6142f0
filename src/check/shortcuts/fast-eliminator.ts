import { NONE } from '../../plan/network.js';
import type { DistanceGraph } from '../distance-graph.js';
import { Eliminator } from '../eliminator.js';
import { TightestGraph } from '../tightest-graph.js';
import type { WorkMeter } from '../work.js';
import { CoreJoiner } from './core-joiner.js';
import { DenseCore } from './dense-core.js';
import { Forecast } from './forecast.js';
import { handOver, type Handover, planHandover, type Relay } from './relays.js';
import type { Thresholds } from './thresholds.js';

/** A hub that would have to keep some edges waits for nodes up to this many times its cost, which may free them. */
const PATIENCE = 16;

/** The paper's elimination, which relays its hubs, and moves into the dense core once the graph has filled in. */
export class FastEliminator extends Eliminator {
  /** By the node that each took over from. */
  readonly relays = new Map<number, Relay>();
  /** Roughly how many more joins it would have taken without them. */
  joinsSpared = 0;
  private readonly forecast: Forecast;
  private joiner?: CoreJoiner;

  constructor(
    graph: DistanceGraph,
    work: WorkMeter,
    private readonly thresholds: Thresholds,
  ) {
    // There is room for as many relays as nodes.
    super(graph, new TightestGraph(graph.edges, 2 * graph.nodeCount), work);
    this.forecast = new Forecast(graph.edges, work);
    const typicalDegree = graph.initial.length / graph.nodeCount;
    if (thresholds.isDense(typicalDegree ** 2, graph.nodeCount)) this.enterCore([]);
  }

  protected override eliminate(node: number): number {
    const { edges, remaining, thresholds } = this;
    if (!(remaining instanceof TightestGraph)) return super.eliminate(node);
    const pairs = remaining.inDegree[node] * remaining.outDegree[node];
    const neighbourEdges = (): number =>
      remaining.edgesInto(node).reduce((sum, edge) => sum + remaining.outDegree[edges.from[edge]], 0);

    if (this.nodeCount < this.eliminated.length && thresholds.isHub(pairs, neighbourEdges)) {
      const handover = planHandover(edges, remaining, node);
      const hasWaited = this.queuedCost[node] !== pairs;
      if (handover && (hasWaited || handover.incoming.length === remaining.inDegree[node])) {
        return this.relay(node, handover);
      }
      if (!hasWaited && pairs > 0) {
        this.ready.push(node, (this.queuedCost[node] = PATIENCE * pairs));
        return NONE;
      }
    }
    const nodesLeft = this.nodeCount - this.order.length;
    if (thresholds.isDense(pairs, nodesLeft)) this.enterCore(remaining.allEdges());
    else this.forecast.look(pairs, nodesLeft);
    return super.eliminate(node);
  }

  protected override joinProject(incoming: readonly number[], outgoing: readonly number[]): number {
    if (!this.joiner) return super.joinProject(incoming, outgoing);
    // These are cheap, and the core's size bounds them, so they count only towards reports of progress.
    this.work.spent += incoming.length * outgoing.length;
    return this.joiner.joinProject(incoming, outgoing);
  }

  private relay(hub: number, handover: Handover): number {
    const { shift, incoming, outgoing } = handover;
    const node = this.nodeCount++;
    this.relays.set(hub, { node, shift });
    // The ends of k links, their helpers and their starts each come to be all joined in turn.
    if (hub < this.graph.nodeCount) this.joinsSpared += 2 * (incoming.length * outgoing.length) ** 1.5;
    handOver(this.edges, this.remaining, handover, node);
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
    this.remaining = core;
    this.joiner = new CoreJoiner(edges, core);
  }
}
