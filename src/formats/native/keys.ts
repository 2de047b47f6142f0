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
    type: about('Its shape', shape),
    mode: about('The most likely duration, for triangular and pert', time),
    mean: about('The mean of a normal', time),
    sd: about('The standard deviation of a normal', time),
    mu: about("The mean of a lognormal's logarithm", number),
    sigma: about("The standard deviation of a lognormal's logarithm", amount),
    shift: about('Added to a lognormal', time),
    samples: about('The durations that an empirical distribution picks among', listOf(time)),
    truncate: about("false lets draws leave the link's bounds", flag),
  },
  ['type'],
);

const calendarName = (what: string): Schema =>
  about(`The calendar that ${what} counted in: one of "calendars", or elapsed`, text);

const BOUNDED = {
  name: about('Unique in the plan', text),
  min: about('The least time', time),
  max: about('The most time', time),
  contingent: about('true makes it a link, whose duration nature picks', flag),
  distribution: about("How nature picks a link's duration; uniform by default", either(shape, DISTRIBUTION)),
  latency: about("How late this link's end is heard of, in place of the plan's latency", latency),
  cost: about('The price, per unit, of moving a bound in a repair', amount),
  fixed: about('true forbids a repair to move its bounds', flag),
};

export const CONSTRAINT = mapping(
  {
    from: about('The event that it counts from. With a start date, the origin by default', text),
    to: about('The event that it counts to', text),
    ...BOUNDED,
    calendar: calendarName('its bounds are'),
    fact: about('The PDDL fact that it protects, as convert writes it', text),
  },
  ['to'],
);

export const DEPENDENCY = mapping(
  {
    activity: about('The earlier activity', text),
    type: about('From its finish or start, to the start or finish of this one', { enum: DEPENDENCY_TYPES }),
    lag: about('The least time between them; negative for a lead', time),
    calendar: calendarName('the lag is'),
  },
  ['activity'],
);

export const ACTION = mapping(
  {
    name: about("The action's name in its PDDL domain", text),
    arguments: about('The objects that it is applied to', listOf(text)),
    plannedStart: about('When the planner starts it', number),
    instantaneous: about('true for an action that is not durative', flag),
    usesDuration: about('true keeps its duration exact, because its effects depend on that', flag),
  },
  ['name', 'plannedStart'],
);

/** From 0 to 1, or a percentage such as `10%`. */
const chance = either({ type: 'number', minimum: 0, maximum: 1 }, { type: 'string', pattern: '%$' });

export const RETRY = mapping(
  {
    chance: about('The chance that an attempt fails', chance),
    times: about('How often it is tried again; 2 allows three attempts', {
      type: 'integer',
      minimum: 0,
      maximum: MOST_RETRIES,
    }),
  },
  ['chance', 'times'],
);

export const RISK = mapping(
  {
    name: about('Unique among the risks', text),
    chance: about('The chance that it occurs in a run', chance),
    adds: about(
      'The time that it adds to each activity: one time, or the least, most likely and most',
      either(time, listOf(time, 3)),
    ),
    multiplies: about(
      'The factor on each duration: one number, or the least, most likely and most',
      either(amount, listOf(amount, 3)),
    ),
    to: about('The activities that it touches', either(text, listOf(text))),
  },
  ['name', 'chance', 'to'],
);

export const ACTIVITY = mapping(
  {
    ...BOUNDED,
    id: about('What another tool calls it', text),
    duration: about('It takes exactly this long', time),
    estimate: about(
      'Optimistic, most likely and pessimistic durations, between which nature picks',
      listOf(time, 3),
    ),
    chance: about('The chance that it is needed at all. Otherwise it takes no time', chance),
    retry: about('An attempt may fail, and is then made again', RETRY),
    after: about(
      'The activities or events that it follows',
      either(text, DEPENDENCY, listOf(either(text, DEPENDENCY))),
    ),
    failSafe: about('true makes a live run end it by its max, and when the run is stopped', flag),
    calendar: calendarName('its duration is'),
    usesFloat: about(
      'As late as possible: free delays no other activity, and total does not delay the finish',
      { enum: FLOAT_KINDS },
    ),
    side: about('Whether a milestone marks a start, and so waits for working time, or a finish', {
      enum: SIDES,
    }),
    lane: about('Its row in a timeline', text),
    uses: about('How much of each resource it holds', either(text, listOf(text), byName(amount))),
    action: about('The PDDL action that it carries out, as convert writes it', ACTION),
  },
  ['name'],
);

export const CALENDAR = mapping({
  days: about('The working days; mon to fri by default', listOf({ enum: WEEKDAYS })),
  hours: about(
    'The working hours, as in [08:00-12:00, 13:00-17:00], or such a list for each day',
    either(periods, byName(periods)),
  ),
  holidays: about('Dates with no work', listOf({ type: 'string' })),
  exceptions: about('Dates with hours of their own', byName(periods)),
});

export const CORRELATION = mapping(
  {
    among: about('Links that tend to run long together', listOf(text)),
    coefficient: about('The correlation of their ranks', { type: 'number', minimum: -1, maximum: 1 }),
  },
  ['among', 'coefficient'],
);

export const PROGRESS = mapping(
  {
    now: about('The present time', time),
    happened: about('The time of each event so far', byName(either(time, listOf(time, 2)))),
  },
  ['now'],
);

export const PLAN = mapping({
  $schema: about("Where an editor finds this format's JSON Schema", { type: 'string' }),
  version: about('Of the plan format', { enum: [VERSION] }),
  name: about('A title', text),
  unit: about('Shown beside times. With ms, s, min, h, d or w, numbers may carry units', text),
  start: about('The date or clock time of the origin, as in 2026-03-02T08:00', { type: 'string' }),
  calendar: about('When work is done. Time is then working time', CALENDAR),
  calendars: about('Further calendars, by name, for activities and lags', byName(CALENDAR)),
  origin: about('The event at time 0, which nothing precedes', text),
  resolution: about('The length of a tick', time),
  deadline: about('Every event comes by then', time),
  latency: about(
    "How late links' ends are heard of: within a time, [least, most], or inf for never",
    latency,
  ),
  resources: about('The capacity of each shared resource', byName(amount)),
  events: about('Events that belong to no activity', listOf(text)),
  activities: about('Each has the events NAME.start and NAME.end', listOf(ACTIVITY)),
  constraints: about('Each bounds the time between two events', listOf(CONSTRAINT)),
  correlations: about('Durations that go together', listOf(CORRELATION)),
  risks: about('Things that may occur, and change the durations of activities', listOf(RISK)),
  progress: about('What has happened so far. Commands then answer for the rest', PROGRESS),
});

export const PLAN_SCHEMA: Schema = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'A stnu-rehearse plan',
  ...PLAN,
};

export const keysOf = ({ properties }: Mapping): string[] => Object.keys(properties);
