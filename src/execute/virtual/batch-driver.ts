import type { Controller, Misstep } from '../../dispatch/controller.js';
import { earliestTimes } from '../../dispatch/earliest-times.js';
import type { PolicyChoice } from '../../dispatch/policies/policy.js';
import { smoothRun } from '../../dispatch/smooth-run.js';
import type { Dispatched } from '../prepare.js';
import { controllerFor } from '../choose-policy.js';
import type { Random } from '../../nature/random.js';
import { finishOf } from '../../plan/activities.js';
import { LateReports } from '../../plan/latency/late-reports.js';
import { RunningLinks } from './running-links.js';

/** How a run went. A driver overwrites it with its next run. */
export interface Played {
  /** NaN for the events that an abandoned run did not reach. */
  readonly times: Float64Array;
  readonly firstMisstep: Misstep | null;
  /** Why the policy could not go on. */
  readonly error: string | null;
}

export type Driver = (outcome: Float64Array, policyRandom: Random) => Played;

export function playedBy({ state, firstMisstep, error }: Controller): Played {
  return { times: state.times, firstMisstep, error };
}

/** A driver that is given true durations and gives true times, from one that meets links as they are heard. */
export function withLateReports({ plan, hearing }: Dispatched, driver: Driver): Driver {
  if (!hearing) return driver;
  const reports = new LateReports(hearing, finishOf(plan));
  return (outcome, random) => {
    // The lags are drawn before the policy draws anything, so every policy meets the same ones.
    const played = driver(reports.heardLengths(outcome, random), random);
    return { ...played, times: reports.trueTimes(played.times, outcome) };
  };
}

/** Steps the same controller as the reactive driver does, without the cost of its messages. */
export function batchDriver(prepared: Dispatched, policy: PolicyChoice = 'earliest'): Driver {
  return withLateReports(prepared, promptDriver(prepared, policy));
}

function promptDriver(prepared: Dispatched, policy: PolicyChoice): Driver {
  const { dispatchable, guards, hearing } = prepared;
  const played = { times: new Float64Array(dispatchable.eventCount), firstMisstep: null, error: null };
  if (policy === 'earliest') {
    const fillTimes = earliestTimes(dispatchable);
    return (outcome) => {
      fillTimes(outcome, played.times);
      return played;
    };
  }

  const playSmoothly = guards && smoothRun(dispatchable, hearing?.network ?? guards, policy);
  const controller = controllerFor(prepared, policy);
  const { decision } = controller;
  const running = new RunningLinks(dispatchable, new Float64Array(dispatchable.eventCount));
  return (outcome, policyRandom) => {
    if (playSmoothly?.(outcome, policyRandom, played.times)) return played;
    controller.begin(policyRandom);
    running.restart(outcome);
    for (let next = controller.decide(); next === 'execute' || next === 'wait'; next = controller.decide()) {
      const observed = running.firstTime <= decision.at;
      const event = observed ? running.first : decision.event;
      const time = observed ? running.firstTime : decision.at;
      if (observed) controller.observe(event, time);
      else controller.execute(time);
      running.note(event, time);
    }
    return playedBy(controller);
  };
}
