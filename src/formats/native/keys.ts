// The one definition of a plan's keys. The reader checks keys against it, and it is published as the JSON Schema.
import { WEEKDAYS } from '../../plan/dates/calendar.js';
import { DEPENDENCY_TYPES, FLOAT_KINDS } from '../../plan/draft.js';
import { MOST_RETRIES } from '../../plan/risks.js';

export const VERSION = 1;
export const SIDES = ['start', 'finish'] as const;

export interface Schema {
  readonly description?: string;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly [keyword: string]: unknown;
}

interface Mapping extends Schema {
  readonly properties: Readonly<Record<string, Schema>>;
}

const mapping = (properties: Mapping['properties'], required: string[] = []): Mapping => ({
  type: 'object',
  properties,
  required,
  additionalProperties: false,
});
const listOf = (items: Schema, length?: number): Schema => ({
  type: 'array',
  items,
  minItems: length,
  maxItems: length,
});
const byName = (values: Schema): Schema => ({ type: 'object', additionalProperties: values });
const either = (...anyOf: Schema[]): Schema => ({ anyOf });
const about = (description: string, schema: Schema): Schema => ({ description, ...schema });

const text = { type: ['string', 'number', 'boolean'] };
const flag = { type: 'boolean' };
const number = { type: 'number' };
const amount = { type: 'number', minimum: 0 };
/** A number, `90s`, `inf`, or a date. */
const time = { type: ['number', 'string'] };
const periods = either({ type: 'string' }, listOf({ type: 'string' }));
const latency = either(time, listOf(time, 2));

export const PARAMETERS = {
  uniform: [],
  triangular: ['mode'],
  pert: ['mode'],
  normal: ['mean', 'sd'],
  lognormal: ['mu', 'sigma', 'shift'],
  empirical: ['samples'],
} as const;

const shape = { enum: Object.keys(PARAMETERS) };
const DISTRIBUTION = mapping(
  {
    type: about(
      'The shape of the distribution. A normal or lognormal one with no bounds takes its central 99.9% as its bounds, and is not truncated',
      shape,
    ),
    mode: about(
      'The most likely duration of a triangular or pert distribution. It must be within the bounds',
      time,
    ),
    mean: about('The mean of a normal distribution', time),
    sd: about('The standard deviation of a normal distribution', time),
    mu: about("The mean of a lognormal distribution's logarithm", number),
    sigma: about("The standard deviation of a lognormal distribution's logarithm", amount),
    shift: about('A time that is added to each draw of a lognormal distribution. The default is 0', time),
    samples: about('The durations from which an empirical distribution picks one at random', listOf(time)),
    truncate: about(
      'If false, a draw may fall outside the min and max, though never below 0. The verdict still depends on the bounds alone. The default is true',
      flag,
    ),
  },
  ['type'],
);

const calendarName = (what: string): Schema =>
  about(
    `The calendar in which ${what} counted: a name from "calendars", or "elapsed" for time that never stops. The default is the plan's own calendar`,
    text,
  );

const BOUNDED = {
  contingent: about(
    'If true, this is an uncertain duration: it is outside your control, and you learn it only when it ends. It needs a min and a max, unless its distribution is normal or lognormal. The default is false',
    flag,
  ),
  distribution: about(
    'How an uncertain duration is drawn in a simulation: the name of a shape, or a shape with its parameters. The default is uniform, or pert for an estimate',
    either(shape, DISTRIBUTION),
  ),
  latency: about(
    "The delay before the end of this uncertain duration is reported. The default is the plan's latency",
    latency,
  ),
  cost: about(
    'What it costs a repair to move one of its bounds by one unit of time. The default is 1',
    amount,
  ),
  fixed: about('If true, a repair may not move its bounds. The default is false', flag),
};

export const CONSTRAINT = mapping(
  {
    from: about(
      'The event from which the time is counted. It may be left out only in a plan with a "start", and is then the origin',
      text,
    ),
    to: about('The event to which the time is counted', text),
    name: about('A name that is unique in the plan. The default is "FROM to TO"', text),
    min: about(
      'The least time between the two events. It may be a date if it counts from the origin. The default is no limit',
      time,
    ),
    max: about(
      'The most time between the two events. It may be a date if it counts from the origin. The default is no limit',
      time,
    ),
    ...BOUNDED,
    calendar: calendarName('its bounds are'),
    fact: about('The PDDL fact that this constraint protects. "rehearse convert" writes it', text),
  },
  ['to'],
);

export const DEPENDENCY = mapping(
  {
    activity: about('The activity that this one depends on', text),
    type: about(
      "The kind of dependency. The first letter is the other activity's finish or start, and the second is this one's. The default is FS, finish-to-start",
      { enum: DEPENDENCY_TYPES },
    ),
    lag: about('The time that must pass between the two. A negative lag is a lead. The default is 0', time),
    calendar: calendarName('the lag is'),
  },
  ['activity'],
);

export const ACTION = mapping(
  {
    name: about("The action's name in its PDDL domain", text),
    arguments: about('The objects to which the action is applied', listOf(text)),
    plannedStart: about('The time at which the planner starts the action', number),
    instantaneous: about('If true, the action is not durative, and takes no time', flag),
    usesDuration: about(
      "If true, the action's effects depend on its duration, so the duration is kept exact",
      flag,
    ),
  },
  ['name', 'plannedStart'],
);

/** From 0 to 1, or a percentage such as `10%`. */
const chance = either({ type: 'number', minimum: 0, maximum: 1 }, { type: 'string', pattern: '%$' });

export const RETRY = mapping(
  {
    chance: about(
      'The chance that each attempt fails: a fraction from 0 to 1, or a percentage such as 10%',
      chance,
    ),
    times: about(
      'How many times the activity may be tried again, so 2 allows three attempts. A run fails if every attempt fails',
      {
        type: 'integer',
        minimum: 0,
        maximum: MOST_RETRIES,
      },
    ),
  },
  ['chance', 'times'],
);

export const RISK = mapping(
  {
    name: about('A name that is unique among the risks', text),
    chance: about(
      'The chance that the risk occurs in a run: a fraction from 0 to 1, or a percentage such as 10%',
      chance,
    ),
    adds: about(
      'The time that the risk adds to each of its activities: one time, or [least, most likely, most]. A risk needs this key, "multiplies" or both',
      either(time, listOf(time, 3)),
    ),
    multiplies: about(
      'The factor by which the risk multiplies each duration: one number, or [least, most likely, most]. Factors apply before additions',
      either(amount, listOf(amount, 3)),
    ),
    to: about('The activity, or the list of activities, that the risk affects', either(text, listOf(text))),
  },
  ['name', 'chance', 'to'],
);

export const ACTIVITY = mapping(
  {
    name: about(
      'A name that is unique in the plan. The activity has the events NAME.start and NAME.end',
      text,
    ),
    min: about('The shortest duration. The default is 0', time),
    max: about(
      'The longest duration. Unless the activity is contingent, the dispatcher chooses a duration from min to max. The default is no limit',
      time,
    ),
    ...BOUNDED,
    id: about("The activity's ID in another tool. It constrains nothing", text),
    duration: about('An exact duration, in place of min and max', time),
    estimate: about(
      'Three durations, in place of min and max: [optimistic, most likely, pessimistic]. They make it an uncertain duration, with a PERT distribution unless "distribution" names another',
      listOf(time, 3),
    ),
    chance: about(
      'The chance that this work is needed at all, as in 0.2 or 20%. When it is not needed, it takes no time',
      chance,
    ),
    retry: about(
      'The chance that an attempt fails, and how often to try again, as in { chance: 0.1, times: 2 }',
      RETRY,
    ),
    after: about(
      'The activities that must end, or the events that must happen, before this activity starts. An entry may also be a dependency with a type and a lag, as in { activity: dig, type: SS, lag: 1 }',
      either(text, DEPENDENCY, listOf(either(text, DEPENDENCY))),
    ),
    failSafe: about(
      'If true, a live run always ends the activity by its max, and also when the run is stopped. It is only for an activity that the dispatcher ends, and --spread leaves it exact. The default is false',
      flag,
    ),
    calendar: calendarName('its duration is'),
    usesFloat: about(
      'Makes the activity start as late as possible. With "free" it delays no other activity, and with "total" it does not delay the finish',
      { enum: FLOAT_KINDS },
    ),
    side: about(
      'Whether a milestone marks a start or a finish. A start waits for working time to begin, and a finish may stay at the close of a day. By default it follows whatever drives the milestone',
      {
        enum: SIDES,
      },
    ),
    lane: about("The activity's row in a timeline. It constrains nothing", text),
    uses: about(
      'How much of each resource the activity holds while it runs, as in { crane: 1 }. A name alone means 1',
      either(text, listOf(text), byName(amount)),
    ),
    action: about('The PDDL action that this activity carries out. "rehearse convert" writes it', ACTION),
  },
  ['name'],
);

export const CALENDAR = mapping({
  days: about('The working days. The default is [mon, tue, wed, thu, fri]', listOf({ enum: WEEKDAYS })),
  hours: about(
    'The working hours. The default is [08:00-12:00, 13:00-17:00]. They may also go by day, as in { mon: [08:00-16:00], fri: [08:00-12:00] }',
    either(periods, byName(periods)),
  ),
  holidays: about('The dates on which no work is done, as in [2026-03-06]', listOf({ type: 'string' })),
  exceptions: about(
    'Dates with working hours of their own, as in { 2026-03-07: [08:00-12:00] }',
    byName(periods),
  ),
});

export const CORRELATION = mapping(
  {
    among: about('The names of two or more uncertain durations that tend to run long together', listOf(text)),
    coefficient: about('The rank correlation of each pair of them, from -1 to 1', {
      type: 'number',
      minimum: -1,
      maximum: 1,
    }),
  },
  ['among', 'coefficient'],
);

export const PROGRESS = mapping(
  {
    now: about("The present time: a number in the plan's unit, or a date", time),
    happened: about(
      'The time of each event that has happened, by name. The end of an uncertain duration may have [earliest, latest] if its exact time is not known',
      byName(either(time, listOf(time, 2))),
    ),
  },
  ['now'],
);

export const PLAN = mapping({
  $schema: about(
    "Where an editor finds this format's JSON Schema, for completion and checking. The package has it as stnu-rehearse/plan.schema.json",
    { type: 'string' },
  ),
  version: about('The version of the plan format, which is 1. A higher version is refused', {
    enum: [VERSION],
  }),
  name: about("The plan's title", text),
  unit: about(
    'The unit of every time in the plan. If it is ns, us, ms, s, min, h, d or w, a number may have its own unit, as in 90s or 1h30m',
    text,
  ),
  start: about(
    'The date or clock time of the origin, as in 2026-03-02T08:00, with no time zone. The deadline may then be a date, and results show dates',
    { type: 'string' },
  ),
  calendar: about(
    'The working days and hours. With a calendar, every time in the plan counts working time',
    CALENDAR,
  ),
  calendars: about(
    'More calendars, by name, for the activities, lags and constraints that need their own. The plan then needs a unit of time and a start date',
    byName(CALENDAR),
  ),
  origin: about(
    'The event at time 0. No other event comes before it. A plan that needs an origin and names none gets one called "start"',
    text,
  ),
  resolution: about(
    'The length of a tick, which is the smallest step of time. Bounds are rounded to it. The default is usually a millionth of the unit',
    time,
  ),
  deadline: about(
    'The time or date by which the whole plan must be over. It adds a constraint called "deadline", and an event called "finish" at the time of the last other event',
    time,
  ),
  latency: about(
    'The delay before the end of an uncertain duration is reported: a number, a range [least, most], or inf for never. The default is 0',
    latency,
  ),
  resources: about('The capacity of each shared resource, by name, as in { crane: 1 }', byName(amount)),
  events: about(
    'The events that belong to no activity. A plan with "events" or "activities" must declare every event that it uses',
    listOf(text),
  ),
  activities: about(
    'The pieces of work. Each has the events NAME.start and NAME.end, and a constraint called NAME between them',
    listOf(ACTIVITY),
  ),
  constraints: about(
    'The limits on the time from one event to another. Each has a min, a max or both',
    listOf(CONSTRAINT),
  ),
  correlations: about(
    'Groups of uncertain durations that tend to run long together. A pair that is in no group has a correlation of 0',
    listOf(CORRELATION),
  ),
  risks: about(
    'Things that may or may not occur, and that change the durations of some activities if they do',
    listOf(RISK),
  ),
  progress: about('What has happened so far. Commands then answer for the remaining plan', PROGRESS),
});

export const PLAN_SCHEMA: Schema = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'A stnu-rehearse plan',
  ...PLAN,
};

export const keysOf = ({ properties }: Mapping): string[] => Object.keys(properties);
