import type { ExecutionState } from '../../dispatch/execution-state.js';
import type { PolicyName } from '../../dispatch/policies/policy.js';
import type { Plan } from '../../plan/plan.js';
import { toUnits } from '../../plan/time.js';
import { rounded } from '../../plan/words.js';
import { roundStep } from '../../report/charts/scale.js';
import { pictureOfFailure } from '../../report/html/evidence.js';
import type { Link } from '../../nature/links.js';
import type { Nature } from '../../nature/nature.js';
import { requireWhole } from '../../execute/options.js';
import { outcomesOf } from '../../nature/outcomes.js';
import { isDispatched, prepare, type Prepared } from '../../execute/prepare.js';
import { stream } from '../../nature/random.js';
import type { RunEvent } from '../../execute/run-events.js';
import { narratedRun } from '../../execute/run.js';
import { RunningLinks } from '../../execute/virtual/running-links.js';
import { HandWorld } from './hand-world.js';
import type { EventWindow, LogEntry, Scene } from './scene.js';
import { type Page, storyboard } from './storyboard.js';

const SECONDS_A_PAGE = 20;
const MOMENTS_A_PAGE = 2000;
const MOST_LISTED = 50;

export interface StageSettings {
  readonly policy: PolicyName;
  /** With `user`, a link runs until `endLink` or its max. */
  readonly nature: Extract<Nature, string> | 'user';
  readonly seed: string;
  readonly run: number;
  readonly force: boolean;
}

/** One run of the real event loop and dispatcher, on a clock that the page turns. */
export class Stage {
  private readonly prepared: Prepared;
  private readonly userIsNature: boolean;
  private readonly log: LogEntry[] = [];
  private readonly pages: Page[] = [];
  private page = 0;
  private pageTurnedAt = 0;
  /** Neither exists for a plan that is rejected, whose run is over at once. */
  private world!: HandWorld;
  private state!: ExecutionState;
  private status: Pick<Scene, 'state' | 'decision' | 'result'> = {
    state: 'rejected',
    decision: null,
    result: null,
  };
  private windows: EventWindow[] = [];
  /** The ticks that `advance` has been asked for and has not yet used. */
  private owed = 0;
  /** The links whose choice has just opened, and all that have had theirs. */
  private moves: Link[] = [];
  private readonly offered = new Set<Link>();

  constructor(
    private readonly plan: Plan,
    { policy, nature, seed, run, force }: StageSettings,
  ) {
    const prepared = (this.prepared = prepare(plan, { force }));
    const outcome = new Float64Array(plan.events.length);
    outcomesOf(plan, prepared.links, { nature: nature === 'user' ? 'max' : nature, seed })(
      requireWhole('run', run, 0),
      outcome,
    );
    this.userIsNature = nature === 'user';
    if (isDispatched(prepared))
      this.pages = storyboard(prepared, policy, outcome, stream(seed, run, 'policy'));

    narratedRun(prepared, { policy, seed, run }, ({ dispatchable }, { state }) => {
      this.state = state;
      return (this.world = new HandWorld(new RunningLinks(dispatchable, outcome)));
    }).subscribe((event) => this.hear(event));
  }

  /** Lets one thing happen, or goes to where the user may first end a link. */
  step(): this {
    if (this.status.result) return this;
    const now = (this.world.now = this.nextStop());
    this.moves = this.choicesToCome().filter((link) => this.earliestEnd(link) <= now);
    for (const link of this.moves) this.offered.add(link);
    if (this.moves.length === 0) this.world.turn();
    return this;
  }

  /** Plays on for `seconds` at the usual speed, or until the user has a new choice. */
  advance(seconds: number): this {
    if (this.status.result) return this;
    const length = Math.max(this.pages[this.page].length, this.world.next - this.pageTurnedAt);
    // Stopping only on round numbers keeps the user's durations short to write.
    const grain = Math.max(1, roundStep(length / MOMENTS_A_PAGE));
    const wanted = this.world.now + this.owed + (length * seconds) / SECONDS_A_PAGE;
    const until = Math.max(this.world.now, Math.floor(wanted / grain) * grain);
    this.owed = wanted - until;
    this.moves = [];
    const goesOn = (): boolean => !this.status.result && this.moves.length === 0;
    while (goesOn() && this.nextStop() <= until) this.step();
    if (goesOn()) this.world.now = until;
    return this;
  }

  /** Does nothing unless the link is running and has lasted its min. */
  endLink(event: number): this {
    const link = this.runningLinks().find(({ end }) => end === event);
    if (!link || this.earliestEnd(link) > this.world.now) return this;
    this.moves = this.moves.filter((move) => move !== link);
    this.world.endLink(event);
    return this;
  }

  finish(): this {
    while (!this.status.result) this.world.turn();
    this.moves = [];
    return this;
  }

  scene(): Scene {
    const { pages, status, plan } = this;
    const yourMove = this.moves.length > 0;
    const log = this.log.slice(-MOST_LISTED).reverse();
    const common = { ...status, yourMove, log, windows: [], links: [], failedRun: null };
    if (pages.length === 0) return { ...common, now: 0, rows: [], firstRow: 0, rowCount: 0, span: [0, 0] };

    const { times } = this.state;
    const { rows, firstRow, length } = pages[this.page];
    const now = this.units(this.world.now);
    const { result } = status;
    return {
      ...common,
      now,
      rows: rows.map((row) => ({
        ...row,
        start: this.units(times[row.from]),
        end: this.units(times[row.to]),
      })),
      firstRow,
      rowCount: pages.reduce((count, page) => count + page.rows.length, 0),
      span: [this.units(this.pageTurnedAt), Math.max(now, this.units(this.pageTurnedAt + length))],
      windows: this.windows.map((window) => ({ ...window, earliest: Math.max(now, window.earliest) })),
      links: this.runningLinks().map((link) => ({
        name: link.constraint.name,
        end: link.end,
        earliest: this.units(this.earliestEnd(link)),
        latest: this.units(times[link.start] + link.max),
      })),
      failedRun: result?.failure ? pictureOfFailure(plan, result.times, result.failure) : null,
    };
  }

  private hear(event: RunEvent): void {
    if (event.type === 'rejected') return;
    if (event.type === 'finished') {
      this.status = { state: event.state, decision: null, result: event.result };
      this.windows = [];
    } else if (event.type === 'decided') {
      this.status = { state: event.state, decision: event.decision, result: null };
      this.windows = this.currentWindows();
    } else {
      this.log.push(event, ...(event.type === 'observed' ? this.waitsLifted(event.event, event.time) : []));
      this.turnPages();
    }
  }

  private turnPages(): void {
    const started = ({ rows }: Page): boolean => rows.every(({ from }) => this.state.hasHappened(from));
    while (this.page + 1 < this.pages.length && started(this.pages[this.page])) {
      this.page++;
      this.pageTurnedAt = this.world.now;
    }
  }

  private waitsLifted(observation: string, time: number): LogEntry[] {
    const { events } = this.plan;
    return this.windows.flatMap(({ event, waits }) =>
      waits
        .filter(({ observed, until }) => events[observed] === observation && until > time)
        .map(({ until }) => ({
          time,
          type: 'wait lifted' as const,
          event: events[event],
          reason: `${observation} has come, so it need not wait until ${rounded(until)}`,
        })),
    );
  }

  private currentWindows(): EventWindow[] {
    const { state } = this;
    const { waits, startOf } = state.dispatchable;
    const waitsOf = (event: number): EventWindow['waits'] =>
      Array.from(waits.target.subarray(waits.start[event], waits.start[event + 1]), (observed, at) => ({
        observed,
        until: this.units(state.times[startOf[observed]] + waits.weight[waits.start[event] + at]),
      })).filter(({ observed }) => !state.hasHappened(observed));
    return state
      .enabledInOrder()
      .slice(0, MOST_LISTED)
      .map((event) => ({
        event,
        earliest: this.units(state.earliest(event)),
        latest: this.units(state.latest(event)),
        waits: waitsOf(event),
      }));
  }

  private nextStop(): number {
    return this.choicesToCome().reduce(
      (first, link) => Math.min(first, this.earliestEnd(link)),
      this.world.next,
    );
  }

  private choicesToCome(): Link[] {
    if (!this.userIsNature) return [];
    return this.runningLinks().filter((link) => link.min < link.max && !this.offered.has(link));
  }

  private runningLinks(): Link[] {
    if (this.status.result) return [];
    return this.prepared.links.filter(
      ({ start, end }) => this.state.hasHappened(start) && !this.state.hasHappened(end),
    );
  }

  private earliestEnd({ start, min }: Link): number {
    return this.state.times[start] + min;
  }

  private units(ticks: number): number {
    return toUnits(ticks, this.plan.tick);
  }
}
