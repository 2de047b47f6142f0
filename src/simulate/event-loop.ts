import {
  distinctUntilChanged,
  filter,
  map,
  merge,
  NEVER,
  Observable,
  type SchedulerLike,
  Subject,
  switchMap,
  VirtualTimeScheduler,
} from 'rxjs';
import { createActor } from 'xstate';
import {
  type DispatcherInput,
  dispatcherMachine,
  type Happening,
  type Signal,
  type Stimulus,
} from '../dispatch/dispatcher-machine.js';
import { NONE } from '../plan/network.js';
import type { RunningLinks } from './running-links.js';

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

/**
 * A world whose scheduler counts ticks, and whose links end when `running` says.
 * Nature keeps one timer pending, since a virtual scheduler slows with its queue. That timer is always set
 * before the dispatcher's alarm, which is why observations come first within an instant.
 */
export function virtualWorld(scheduler: SchedulerLike, running: RunningLinks): World {
  const alarm = (at: number): Observable<number> =>
    new Observable((subscriber) => scheduler.schedule(() => subscriber.next(at), at - scheduler.now()));
  const ending = (event: number): Observable<Observation> =>
    alarm(running.timeOf(event)).pipe(map((time) => ({ type: 'observation', event, time })));
  return {
    alarm,
    observations: (happenings) =>
      happenings.pipe(
        map(({ event, time }) => {
          running.note(event, time);
          return running.first;
        }),
        distinctUntilChanged(),
        switchMap((event) => (event === NONE ? NEVER : ending(event))),
      ),
  };
}

/** Plays out all that `play` schedules, at once, on subscription. */
export function inVirtualTime<T>(play: (scheduler: SchedulerLike) => Observable<T>): Observable<T> {
  return new Observable((subscriber) => {
    const scheduler = new VirtualTimeScheduler();
    play(scheduler).subscribe(subscriber);
    scheduler.flush();
  });
}
