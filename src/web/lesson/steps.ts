import { type Content, markup } from '../../report/charts/markup.js';
import { type DialName, type Dinner, LONGEST, SHORTEST } from './dinner.js';
import type { LessonResult } from './kitchen.js';

export interface LessonStep {
  readonly tag: string;
  readonly title: string;
  readonly story: Content;
  readonly task: string;
  readonly start: Dinner;
  readonly dials: readonly DialName[];
  /** Whether the plan is drawn as a network, in place of one run. */
  readonly showsNetwork?: boolean;
  /** The task is done once each of these conditions has been true at some time. */
  readonly goals: readonly ((served: LessonResult) => boolean)[];
  readonly moral: (served: LessonResult) => Content;
}

const SERVE: Dinner = {
  event: 'serve',
  cook: 'dynamic',
  bake: 27,
  at: 30,
  keeps: 5,
  notice: 0,
  patience: 10,
  late: 0,
  longest: LONGEST,
};
const CALL: Dinner = { ...SERVE, event: 'call guests', bake: 22, at: 20 };
const BROKEN: Dinner = { ...CALL, notice: 5 };

/** The size of the cheapest repair of the broken plan, in minutes. */
export const LEAST_REPAIR = 5;

function repairMoral({ dinner, verdicts }: LessonResult): Content {
  if (!verdicts.dynamic) return 'The plan is in conflict again. Move a bound to repair it.';
  const moved = (['notice', 'patience', 'longest'] as const).reduce(
    (sum, dial) => sum + Math.abs(dinner[dial] - BROKEN[dial]),
    0,
  );
  const rank = moved > LEAST_REPAIR ? `As little as ${LEAST_REPAIR} would do.` : 'Nothing less would do.';
  return markup`That is a <dfn>repair</dfn>, of ${moved} minutes in all. ${rank} The editor's Repair button finds the least one for any plan.`;
}

export const STEPS: readonly LessonStep[] = [
  {
    tag: 'Timetable',
    title: 'A fixed timetable fails',
    story: markup`You are the cook. A souffle bakes for ${SHORTEST} to ${LONGEST} minutes. You do not choose how long: <dfn>nature</dfn> does. Once done, it must be served before it sinks. Your timetable serves it at a fixed time.`,
    task: 'Drag the round end of “bake” until dinner is spoiled.',
    start: { ...SERVE, cook: 'strong' },
    dials: ['keeps'],
    goals: [({ recording }) => !recording.result.success],
    moral: ({ verdicts }) =>
      verdicts.strong
        ? markup`A souffle that keeps this long has a serving time that always works. Such a plan is <dfn>strongly controllable</dfn>.`
        : markup`Drag “serve” too. No one time suits every bake, so the plan is not <dfn>strongly controllable</dfn>.`,
  },
  {
    tag: 'React',
    title: 'Reacting works',
    story: markup`Drop the timetable and watch the oven. Whoever decides as things happen is the <dfn>dispatcher</dfn>, and its rule is a <dfn>policy</dfn>. This one serves as soon as the souffle is done.`,
    task: 'Try to spoil it. Drag the bake to its shortest, and to its longest.',
    start: SERVE,
    dials: ['keeps'],
    goals: [SHORTEST, LONGEST].map(
      (bake) =>
        ({ dinner }) =>
          dinner.bake === bake && dinner.cook === 'dynamic',
    ),
    moral: () =>
      markup`You cannot. A plan in which some policy always succeeds is <dfn>dynamically controllable</dfn>, or just <dfn>controllable</dfn>.`,
  },
  {
    tag: 'Wait',
    title: 'A wait is derived',
    story:
      'Now time the guests. They must be called by the time it is done, but they will wait only so long. The plan does not say when to call them.',
    task: 'Lengthen the bake until the call comes before it is done.',
    start: CALL,
    dials: ['patience'],
    goals: [
      ({ dinner, recording: { result } }) =>
        dinner.cook === 'dynamic' && result.times[dinner.event] < dinner.bake,
    ],
    moral: ({ dinner: { patience } }) =>
      markup`The checker derived a <dfn>wait</dfn>: call when it is done, or at ${LONGEST} − ${patience} = ${LONGEST - patience} if that comes first. Any sooner, and a slow souffle outlasts the guests.`,
  },
  {
    tag: 'Foresight',
    title: 'Only knowing the future would work',
    story: 'The guests are upstairs. They would like to be called some minutes before the souffle is done.',
    task: 'Give them any notice at all, and watch the three verdicts.',
    start: CALL,
    dials: ['notice'],
    goals: [({ verdicts }) => !verdicts.dynamic],
    moral: () =>
      markup`Nobody can react to what has not yet happened. A cook who knew the baking time would manage, so the plan is only <dfn>weakly controllable</dfn>. Choose that cook below, and see.`,
  },
  {
    tag: 'Late news',
    title: 'A late report breaks it',
    story: markup`Back to serving, where reacting worked. But now you are in another room, and learn of the end only from a timer. The delay of that report is its <dfn>latency</dfn>.`,
    task: 'Make the timer later, until the verdict flips.',
    start: SERVE,
    dials: ['late'],
    goals: [({ verdicts }) => !verdicts.dynamic],
    moral: ({ dinner }) =>
      markup`A dispatcher reacts to what is reported, not to what happens. Past ${dinner.keeps} minutes, the souffle sinks before you know it is done, so you can only guess, as a timetable does. The delay had a <dfn>margin</dfn> of ${dinner.keeps} minutes.`,
  },
  {
    tag: 'Repair',
    title: 'A repair',
    story: markup`The guests ask for ${BROKEN.notice} minutes' notice, so the bake and the guests are in <dfn>conflict</dfn>. No policy can help. One of the <dfn>bounds</dfn> has to move.`,
    task: 'Make it controllable again, by moving as few minutes as you can.',
    start: BROKEN,
    dials: ['notice', 'patience', 'longest'],
    goals: [({ verdicts }) => verdicts.dynamic],
    moral: repairMoral,
  },
  {
    tag: 'Network',
    title: 'The same plan, as a network',
    story: markup`The editor draws a plan like this. Each node is an <dfn>event</dfn>: you time the rounded ones, and only observe the square one. An arrow gives the least and the most time from one event to another. Nature picks the dashed one. The labelled solid one is a <dfn>requirement</dfn> that you must meet.`,
    task: 'Ask for notice again, and watch the arrows.',
    start: CALL,
    dials: ['notice', 'patience', 'longest'],
    showsNetwork: true,
    goals: [({ verdicts }) => !verdicts.dynamic],
    moral: () =>
      markup`The arrows of a conflict turn red. The bake varies by more than the guests allow. Such a drawing is a <dfn>simple temporal network with uncertainty</dfn>, or STNU.`,
  },
];
