import { assign, emit, setup } from 'xstate';
import type { Conflict } from '../explain/conflict.js';
import type { Controller, Next } from './controller.js';

/** All that the dispatcher learns of the world. Times are in ticks. */
export type Stimulus =
  /** `heardAt` is later than `time` when a live observation is reported late. */
  | { readonly type: 'observation'; readonly event: number; readonly time: number; readonly heardAt?: number }
  | { readonly type: 'alarm'; readonly time: number };

/** All that the dispatcher tells the world. */
export type Signal =
  | { readonly type: 'rejected'; readonly conflict: Conflict }
  /** Wants an alarm at `at`, in place of any earlier one. Infinity wants none. */
  | { readonly type: 'decided'; readonly event: number; readonly at: number }
  | Happening
  | { readonly type: 'ended' };

export type Happening =
  | {
      readonly type: 'executed';
      readonly event: number;
      readonly time: number;
      /** The time that the policy asked for. A real clock can be later. */
      readonly due: number;
      readonly latest: number;
    }
  | { readonly type: 'observed'; readonly event: number; readonly time: number; readonly heardAt: number };

export interface DispatcherInput {
  /** Checks the plan, and gives either a controller at the start of a run or the reason for having none. */
  readonly check: () => Controller | Conflict;
}

interface Context extends DispatcherInput {
  readonly verdict: Controller | Conflict | null;
}

const controllerOf = ({ verdict }: Context): Controller => verdict as Controller;

export const dispatcherMachine = setup({
  types: {
    input: {} as DispatcherInput,
    context: {} as Context,
    events: {} as Stimulus,
    emitted: {} as Signal,
  },
  guards: {
    hasConflict: ({ context }) => 'constraints' in context.verdict!,
    nextIs: ({ context }, wanted: Next) => controllerOf(context).next === wanted,
  },
  actions: {
    check: assign({ verdict: ({ context }) => context.check() }),
    reject: emit(({ context }) => ({ type: 'rejected', conflict: context.verdict as Conflict })),
    // XState evaluates `emit` in step with the transition and defers plain actions, so the controller is moved here.
    askPolicy: emit(({ context }) => ask(controllerOf(context))),
    takeIn: emit(({ context, event }) => apply(controllerOf(context), event)),
  },
}).createMachine({
  id: 'dispatcher',
  context: ({ input }) => ({ check: input.check, verdict: null }),
  initial: 'checking',
  states: {
    checking: {
      entry: 'check',
      always: [{ guard: 'hasConflict', target: 'rejected' }, { target: 'deciding' }],
    },
    deciding: {
      entry: 'askPolicy',
      always: [
        { guard: { type: 'nextIs', params: 'execute' }, target: 'waitingForTime' },
        { guard: { type: 'nextIs', params: 'wait' }, target: 'waitingForNature' },
        { guard: { type: 'nextIs', params: 'complete' }, target: 'completed' },
        { target: 'failed' },
      ],
    },
    waitingForTime: {
      on: {
        alarm: { actions: 'takeIn', target: 'deciding' },
        observation: { actions: 'takeIn', target: 'deciding' },
      },
    },
    waitingForNature: {
      on: { observation: { actions: 'takeIn', target: 'deciding' } },
    },
    rejected: { type: 'final', entry: 'reject' },
    completed: { type: 'final' },
    failed: { type: 'final' },
  },
});

function ask(controller: Controller): Signal {
  const next = controller.decide();
  const { event, at } = controller.decision;
  return next === 'execute' || next === 'wait' ? { type: 'decided', event, at } : { type: 'ended' };
}

function apply(controller: Controller, stimulus: Stimulus): Happening {
  const { state, decision } = controller;
  const { time } = stimulus;
  if (stimulus.type === 'alarm') {
    const { event, at } = decision;
    controller.execute(time);
    return { type: 'executed', event, time, due: at, latest: state.latest(event) };
  }
  controller.observe(stimulus.event, time);
  state.now = Math.max(state.now, stimulus.heardAt ?? time);
  return { type: 'observed', event: stimulus.event, time, heardAt: state.now };
}
