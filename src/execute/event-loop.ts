import { filter, map, merge, NEVER, Observable, Subject, switchMap } from 'rxjs';
import { createActor } from 'xstate';
import {
  type DispatcherInput,
  dispatcherMachine,
  type Happening,
  type Signal,
  type Stimulus,
} from '../dispatch/dispatcher-machine.js';

export type Observation = Extract<Stimulus, { type: 'observation' }>;

/** Everything outside the dispatcher: nature and the clock. */
export interface World {
  /** Nature's reports, given what has happened so far. */
  observations(happenings: Observable<Happening>): Observable<Observation>;
  /** Fires once, with the time at which to act, when the clock reaches `at`. */
  alarm(at: number): Observable<number>;
}

const isHappening = (signal: Signal): signal is Happening =>
  signal.type === 'executed' || signal.type === 'observed';

/** Runs a dispatcher in a world: merges nature's observations with its alarms, and gives out what it signals. */
export function eventLoop(input: DispatcherInput, world: World): Observable<Signal> {
  return new Observable((subscriber) => {
    const dispatcher = createActor(dispatcherMachine, { input });
    const signals = new Subject<Signal>();
    const fail = (error: unknown): void => subscriber.error(error);

    const observations = world.observations(signals.pipe(filter(isHappening)));
    const alarms = signals.pipe(
      filter((signal) => signal.type === 'decided'),
      switchMap(({ at }) => (at === Infinity ? NEVER : world.alarm(at))),
      map((time): Stimulus => ({ type: 'alarm', time })),
    );
    subscriber.add(
      merge(observations, alarms).subscribe({ next: (stimulus) => dispatcher.send(stimulus), error: fail }),
    );
    subscriber.add(() => dispatcher.stop());

    dispatcher.on('*', (signal) => {
      subscriber.next(signal);
      signals.next(signal);
      if (signal.type === 'ended' || signal.type === 'rejected') subscriber.complete();
    });
    dispatcher.subscribe({ error: fail });
    dispatcher.start();
  });
}
