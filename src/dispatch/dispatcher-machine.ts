import { type Actor, assign, createActor, setup } from 'xstate';

/** What the statechart is told of a run. */
export type News =
  /** Wants an alarm at `at`, in ticks, in place of any earlier one. Infinity wants none. */
  | { readonly type: 'decided'; readonly at: number }
  /** The guarantee is gone, or is back. */
  | { readonly type: 'atRisk' | 'recovered' }
  /** One bound is lost, or proves not to be. */
  | { readonly type: 'broken' | 'restored' }
  /** An activity failed. An amendment settles every failure. */
  | { readonly type: 'failed' | 'amended' }
  | { readonly type: 'rejected' | 'aborted' }
  | { readonly type: 'ended'; readonly success: boolean };

/** How a run that is under way stands. Where several hold, the last of them is the state. */
export type Status = 'onTrack' | 'atRisk' | 'broken' | 'held';
export type FinalState = 'completed' | 'failed' | 'aborted' | 'rejected';

interface Context {
  readonly guaranteed: boolean;
  readonly lostBounds: number;
  readonly failures: number;
  readonly alarm: number;
}

function statusOf({ guaranteed, lostBounds, failures }: Context): Status {
  if (failures > 0) return 'held';
  if (lostBounds > 0) return 'broken';
  return guaranteed ? 'onTrack' : 'atRisk';
}

export const dispatcherMachine = setup({
  types: { context: {} as Context, events: {} as News },
  guards: { is: ({ context }, status: Status) => statusOf(context) === status },
}).createMachine({
  id: 'dispatcher',
  context: { guaranteed: true, lostBounds: 0, failures: 0, alarm: Infinity },
  initial: 'running',
  states: {
    running: {
      initial: 'onTrack',
      states: {
        onTrack: {},
        atRisk: {},
        broken: {},
        held: {},
        judging: {
          always: [
            { guard: { type: 'is', params: 'held' }, target: 'held' },
            { guard: { type: 'is', params: 'broken' }, target: 'broken' },
            { guard: { type: 'is', params: 'atRisk' }, target: 'atRisk' },
            { target: 'onTrack' },
          ],
        },
      },
      on: {
        decided: { actions: assign({ alarm: ({ event }) => event.at }) },
        atRisk: { target: '.judging', actions: assign({ guaranteed: false }) },
        recovered: { target: '.judging', actions: assign({ guaranteed: true }) },
        broken: {
          target: '.judging',
          actions: assign({ lostBounds: ({ context }) => context.lostBounds + 1 }),
        },
        restored: {
          target: '.judging',
          actions: assign({ lostBounds: ({ context }) => context.lostBounds - 1 }),
        },
        failed: { target: '.judging', actions: assign({ failures: ({ context }) => context.failures + 1 }) },
        amended: { target: '.judging', actions: assign({ failures: 0, guaranteed: true }) },
        rejected: 'rejected',
        aborted: 'aborted',
        ended: [{ guard: ({ event }) => event.success, target: 'completed' }, { target: 'failed' }],
      },
    },
    completed: { type: 'final' },
    failed: { type: 'final' },
    aborted: { type: 'final' },
    rejected: { type: 'final' },
  },
});

/** The statechart of one run. */
export class Chart {
  private readonly actor: Actor<typeof dispatcherMachine> = createActor(dispatcherMachine).start();

  send(news: News): void {
    this.actor.send(news);
  }

  get context(): Context {
    return this.actor.getSnapshot().context;
  }

  get isOver(): boolean {
    return this.actor.getSnapshot().status !== 'active';
  }

  get status(): Status {
    return (this.actor.getSnapshot().value as { running: Status }).running;
  }

  /** Ends the run, and names the state that it ends in. */
  end(news: Extract<News, { type: 'rejected' | 'aborted' | 'ended' }>): FinalState {
    this.send(news);
    return this.actor.getSnapshot().value as FinalState;
  }
}
