// Reads our own schema.
//
// Input: a `Tree`, from YAML, JSON or a row of a table. Output: a `PlanDraft` with every time in the plan's unit.
// This checks keys and types, and refuses an unknown key. Whether the plan makes sense is checked in `constructPlan`.

import { suggestion } from '../../base/suggest.js';
import { listed } from '../../base/words.js';
import { checkLatency } from '../../plan/construct/latencies.js';
import { ELAPSED } from '../../plan/dates/calendar.js';
import type { Distribution } from '../../plan/distribution.js';
import {
  type ActivityDraft,
  type ConstraintDraft,
  type Correlation,
  type Dependency,
  DEPENDENCY_TYPES,
  type ExactDates,
  FLOAT_KINDS,
  type Latency,
  namesCalendars,
  type PlanDraft,
  type PlannedAction,
  type PlanProgress,
} from '../../plan/draft.js';
import { withGivenDates } from '../given-dates.js';
import { checkStart, isDateOrClock, parseChance, type ParseTime, type Times, timesOf } from '../numbers.js';
import type { PlanFile } from '../readers.js';
import { quoted, refuse } from '../refuse.js';
import { Fields, listOf, numberOf, oneOrMany, textOf, type Tree } from '../tree/tree.js';
import { readCalendar, readCalendars } from './calendar.js';
import {
  ACTION,
  ACTIVITY,
  CONSTRAINT,
  CORRELATION,
  DEPENDENCY,
  keysOf,
  PARAMETERS,
  PLAN,
  PROGRESS,
  SIDES,
  VERSION,
} from './keys.js';
import { readRetry, readRisks } from './risks.js';
import { withDatesSettled } from './settle-dates.js';

const [ACTIVITY_KEYS, CONSTRAINT_KEYS, DEPENDENCY_KEYS] = [ACTIVITY, CONSTRAINT, DEPENDENCY].map(keysOf);

export const readSimpleYaml = (file: PlanFile): PlanDraft =>
  readNative(withGivenDates(file.simpleYaml()!, file.options));

/** Reads our own schema, whether it came as YAML, JSON or a table. */
export function readNative(tree: Tree): PlanDraft {
  const plan = new Fields(withDatesSettled(tree), 'a plan');
  checkVersion(plan);
  plan.only(keysOf(PLAN));

  const scale = {
    unit: plan.text('unit'),
    start: plan.text('start'),
    calendar: plan.read('calendar', (calendar) => readCalendar(calendar)),
    calendars: plan.read('calendars', readCalendars),
  };
  checkStart(scale, plan.get('start')?.line);
  const times = timesOf(scale);
  const origin = plan.text('origin') ?? (times.isDated ? 'start' : undefined);
  const activities = plan.list('activities').map((activity) => readActivity(activity, times));
  const isMixed = namesCalendars(activities);
  return {
    name: plan.text('name'),
    ...scale,
    origin,
    originLine: (plan.get('origin') ?? plan.get('start') ?? plan.get('deadline'))?.line,
    resolution: plan.get('resolution') && plan.finite('resolution', times.duration),
    deadline: plan.number('deadline', times.moment('finish')),
    deadlineLine: plan.get('deadline')?.line,
    latency: plan.read('latency', (latency) => readLatency(latency, times)),
    resources: plan.read('resources', (resources) => readAmounts(resources, '"resources"')),
    events: plan.list('events').map((event) => textOf(event, 'an event')),
    activities,
    constraints: plan
      .list('constraints')
      .map((constraint) => readConstraint(constraint, times, origin, isMixed)),
    correlations: plan.read('correlations', (all) => oneOrMany(all).map(readCorrelation)),
    risks: plan.read('risks', (risks) => readRisks(risks, times, activities)),
    progress: plan.read('progress', (progress) => readProgress(progress, times)),
    dates: isMixed ? readExactDates(plan) : undefined,
  };
}

function dateIn(tree: Tree | undefined): string | undefined {
  return typeof tree?.value === 'string' && isDateOrClock(tree.value) ? tree.value : undefined;
}

export function readExactDates(plan: Fields): ExactDates {
  const progress = plan.read('progress', (tree) => new Fields(tree, '"progress"'));
  const facts = progress?.get('happened') ? [...progress.child('happened', '"happened"').entries] : [];
  return {
    deadline: dateIn(plan.get('deadline')),
    now: dateIn(progress?.get('now')),
    happened: Object.fromEntries(
      facts.filter(([, time]) => dateIn(time)).map(([event, time]) => [event, dateIn(time)!]),
    ),
  };
}

/** Reads a key whose value must be one of a few words. */
function readChoice<Word extends string>(
  fields: Fields,
  key: string,
  words: readonly Word[],
): Word | undefined {
  const written = fields.text(key);
  if (written === undefined) return undefined;
  return (
    words.find((word) => word.toLowerCase() === written.toLowerCase()) ??
    refuse(`unknown ${key} ${quoted(written)}; use ${listed(words, 'or')}`, fields.get(key)?.line)
  );
}

function checkVersion(plan: Fields): void {
  const version = plan.number('version') ?? VERSION;
  if (version === VERSION) return;
  const reason =
    version > VERSION
      ? `the plan is version ${version}, and this rehearse reads version ${VERSION}; upgrade rehearse`
      : `there is no version ${version} of the plan format; write "version: ${VERSION}"`;
  refuse(reason, plan.get('version')?.line);
}

/** In a plan that `isMixed`, a date is kept as elapsed time, since other calendars may work while the plan's rests. */
export function readConstraint(
  tree: Tree,
  planTimes: Times,
  origin: string | undefined,
  isMixed = false,
): ConstraintDraft {
  const fields = new Fields(tree, 'a constraint').only(CONSTRAINT_KEYS);
  const from = fields.text('from') ?? (planTimes.isDated ? origin : undefined) ?? fields.missing('from');
  const isDates =
    isMixed && from === origin && ['min', 'max'].every((key) => !fields.get(key) || dateIn(fields.get(key)));
  const calendar = fields.text('calendar') ?? (isDates ? ELAPSED : undefined);
  const times = planTimes.inCalendar(calendar);
  const ends = {
    name: fields.text('name'),
    from,
    to: fields.neededText('to'),
    calendar,
    fact: fields.text('fact'),
  };
  if (from === origin) {
    return Object.assign(readBounds(fields, planTimes, times.moment('start'), times.moment('finish')), ends);
  }
  const bound: ParseTime = (text, what, line) =>
    times.isDated && isDateOrClock(text)
      ? refuse(
          `${what} is ${quoted(text)}, but a date cannot count from ${quoted(from)}; leave out "from"`,
          line,
        )
      : times.duration(text, what, line);
  return Object.assign(readBounds(fields, planTimes, bound, bound), ends);
}

export function readActivity(tree: Tree, times: Times): ActivityDraft {
  const fields = new Fields(tree, 'an activity').only(ACTIVITY_KEYS);
  const calendar = fields.text('calendar');
  const { duration } = times.inCalendar(calendar);
  const estimate = fields.read('estimate', (estimated) => readEstimate(estimated, duration));
  return Object.assign(readBounds(fields, times, duration, duration, estimate?.[1]), {
    name: fields.neededText('name'),
    id: fields.text('id'),
    duration: fields.number('duration', duration),
    estimate,
    chance: fields.number('chance', parseChance),
    retry: fields.read('retry', readRetry),
    after: oneOrMany(fields.get('after')).map((entry) => readDependency(entry, times)),
    calendar,
    usesFloat: readChoice(fields, 'usesFloat', FLOAT_KINDS),
    side: readChoice(fields, 'side', SIDES),
    lane: fields.text('lane'),
    failSafe: fields.flag('failSafe'),
    uses: fields.read('uses', (uses) => readAmounts(uses, '"uses"')),
    action: fields.read('action', readAction),
  });
}

function readAction(tree: Tree): PlannedAction {
  const fields = new Fields(tree, '"action"').only(keysOf(ACTION));
  return {
    name: fields.neededText('name'),
    arguments: fields.list('arguments').map((argument) => textOf(argument, 'an argument')),
    plannedStart: fields.finite('plannedStart'),
    instantaneous: fields.flag('instantaneous'),
    usesDuration: fields.flag('usesDuration'),
  };
}

function readBounds(
  fields: Fields,
  times: Times,
  min: ParseTime,
  max: ParseTime,
  mode?: number,
): Omit<ConstraintDraft, 'name' | 'from' | 'to'> {
  return {
    min: fields.number('min', min),
    max: fields.number('max', max),
    contingent: fields.flag('contingent'),
    distribution: fields.read('distribution', (tree) =>
      readDistribution(tree, times.inCalendar(fields.text('calendar')).duration, mode),
    ),
    latency: fields.read('latency', (tree) => readLatency(tree, times)),
    cost: fields.number('cost'),
    fixed: fields.flag('fixed'),
    line: fields.line,
  };
}

function readEstimate(tree: Tree, time: ParseTime): ActivityDraft['estimate'] {
  if (!Array.isArray(tree.value) || tree.value.length !== 3) {
    refuse(
      '"estimate" must be three durations, as in [2, 4, 8]: optimistic, most likely, pessimistic',
      tree.line,
    );
  }
  const [optimistic, likely, pessimistic] = tree.value.map((item) => numberOf(item, 'an estimate', time));
  return [optimistic, likely, pessimistic];
}

/** Reads a time, or a range of two times. */
function readRange(tree: Tree, what: string, time: ParseTime): number | [number, number] {
  if (!Array.isArray(tree.value)) return numberOf(tree, what, time);
  if (tree.value.length !== 2)
    refuse(`${what} must be one time, or a least and a most as in [1, 3]`, tree.line);
  const [least, most] = tree.value.map((item) => numberOf(item, what, time));
  return [least, most];
}

function readLatency(tree: Tree, { duration }: Times): Latency {
  const latency = tree.value === 'never' ? Infinity : readRange(tree, '"latency"', duration);
  checkLatency(latency, 'the', tree);
  return latency;
}

function readDependency(tree: Tree, times: Times): string | Dependency {
  if (!(tree.value instanceof Map)) return textOf(tree, 'an entry of "after"');
  const fields = new Fields(tree, 'an entry of "after"').only(DEPENDENCY_KEYS);
  const type = readChoice(fields, 'type', DEPENDENCY_TYPES) ?? 'FS';
  const calendar = fields.text('calendar');
  const lag = fields.number('lag', times.inCalendar(calendar).duration);
  return { activity: fields.neededText('activity'), type, lag, calendar };
}

/** Reads amounts by name, from a mapping or a list. In a list, each name stands for 1. */
function readAmounts(tree: Tree, what: string): Record<string, number> {
  if (!(tree.value instanceof Map)) {
    const amounts = new Map<string, number>();
    for (const name of oneOrMany(tree).map((item) => textOf(item, `an entry of ${what}`))) {
      amounts.set(name, (amounts.get(name) ?? 0) + 1);
    }
    return Object.fromEntries(amounts);
  }
  const amountOf = (name: string, amount: Tree): number => numberOf(amount, `${quoted(name)} in ${what}`);
  return Object.fromEntries(Array.from(tree.value, ([name, amount]) => [name, amountOf(name, amount)]));
}

function readCorrelation(tree: Tree): Correlation {
  const fields = new Fields(tree, 'a correlation').only(keysOf(CORRELATION));
  const among = listOf(fields.get('among') ?? fields.missing('among'), '"among"');
  return {
    among: among.map((link) => textOf(link, 'an entry of "among"')),
    coefficient: fields.finite('coefficient'),
    line: fields.line,
  };
}

function readProgress(tree: Tree, { moment }: Times): PlanProgress {
  const fields = new Fields(tree, '"progress"').only(keysOf(PROGRESS));
  const facts = fields.get('happened') ? fields.child('happened', '"happened"').entries : [];
  const happened = Array.from(facts, ([event, time]) => {
    const side = event.endsWith('.end') ? 'finish' : 'start';
    return [event, readRange(time, `the time of ${quoted(event)}`, moment(side))] as const;
  });
  const stated = fields.finite('now', moment('start'));
  // Work that finished on the day that `now` names has happened too.
  const dayEnd = fields.finite('now', moment('finish'));
  const now = happened
    .flatMap(([, time]) => time)
    .reduce((a, b) => (b <= dayEnd ? Math.max(a, b) : a), stated);
  return { now, happened: Object.fromEntries(happened), line: fields.line };
}

/**
 * Reads a distribution. `mode` comes from the activity's estimate, and is used unless the distribution gives its
 * own.
 */
function readDistribution(tree: Tree, time: ParseTime, mode?: number): Distribution {
  const whole = typeof tree.value === 'string' ? { ...tree, value: new Map([['type', tree]]) } : tree;
  const written = new Fields(whole, 'a distribution').neededText('type');
  const types = Object.keys(PARAMETERS) as Distribution['type'][];
  const type = types.find((known) => known === written.toLowerCase());
  if (!type) {
    const hint = suggestion(written, types) || `; choose ${listed(types, 'or')}`;
    refuse(`unknown distribution ${quoted(written)}${hint}`, tree.line);
  }
  const keys = ['type', ...PARAMETERS[type], 'truncate'];
  const fields = new Fields(whole, `the ${type} distribution`).only(keys);
  const shape = readShape(type, fields, time, mode);
  const truncate = fields.flag('truncate');
  return truncate === undefined ? shape : { ...shape, truncate };
}

function readShape(type: Distribution['type'], fields: Fields, time: ParseTime, mode?: number): Distribution {
  switch (type) {
    case 'uniform':
      return { type };
    case 'triangular':
    case 'pert':
      return { type, mode: mode === undefined || fields.get('mode') ? fields.finite('mode', time) : mode };
    case 'normal':
      return { type, mean: fields.finite('mean', time), sd: fields.finite('sd', time) };
    case 'lognormal': {
      const shift = fields.get('shift') && { shift: fields.finite('shift', time) };
      return { type, mu: fields.finite('mu'), sigma: fields.finite('sigma'), ...shift };
    }
    case 'empirical':
      return { type, samples: fields.list('samples').map((sample) => numberOf(sample, 'a sample', time)) };
  }
}
