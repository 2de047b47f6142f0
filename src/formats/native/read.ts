import type { Distribution } from '../../plan/distribution.js';
import type { ActivityDraft, ConstraintDraft, PlanDraft } from '../../plan/draft.js';
import { suggestion } from '../../plan/suggest.js';
import { listed } from '../../plan/words.js';
import { parseDuration, parseNumber } from '../numbers.js';
import { quoted, refuse } from '../refuse.js';
import { Fields, textOf, type Tree } from '../tree/tree.js';

export const VERSION = 1;

const SHARED_KEYS = ['name', 'min', 'max', 'contingent', 'distribution', 'cost', 'fixed'];
const CONSTRAINT_KEYS = ['from', 'to', ...SHARED_KEYS];
const ACTIVITY_KEYS = [...SHARED_KEYS, 'after', 'lane'];
const PLAN_KEYS = ['version', 'name', 'unit', 'origin', 'resolution', 'events', 'activities', 'constraints'];

const PARAMETERS: Record<Distribution['type'], readonly string[]> = {
  uniform: [],
  triangular: ['mode'],
  pert: ['mode'],
  normal: ['mean', 'sd'],
  lognormal: ['mu', 'sigma', 'shift'],
  empirical: ['samples'],
};

type ParseTime = typeof parseNumber;

/** Reads our own schema, whether it came as YAML, JSON or a table. */
export function readNative(tree: Tree): PlanDraft {
  const plan = new Fields(tree, 'a plan');
  checkVersion(plan);
  plan.only(PLAN_KEYS);
  const unit = plan.text('unit');
  const time = timeIn(unit);
  return {
    name: plan.text('name'),
    unit,
    origin: plan.text('origin'),
    originLine: plan.get('origin')?.line,
    resolution: plan.get('resolution') && plan.finite('resolution', time),
    events: plan.list('events').map((event) => textOf(event, 'an event')),
    activities: plan.list('activities').map((activity) => readActivity(activity, time)),
    constraints: plan.list('constraints').map((constraint) => readConstraint(constraint, time)),
  };
}

export function timeIn(unit: string | undefined): ParseTime {
  return (text, what, line) => parseDuration(text, unit, what, line);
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

export function readConstraint(tree: Tree, time: ParseTime): ConstraintDraft {
  const fields = new Fields(tree, 'a constraint').only(CONSTRAINT_KEYS);
  const ends = { name: fields.text('name'), from: fields.neededText('from'), to: fields.neededText('to') };
  return Object.assign(readBounds(fields, time), ends);
}

export function readActivity(tree: Tree, time: ParseTime): ActivityDraft {
  const fields = new Fields(tree, 'an activity').only(ACTIVITY_KEYS);
  const after = fields.get('after');
  const earlier = typeof after?.value === 'string' ? [after] : fields.list('after');
  return Object.assign(readBounds(fields, time), {
    name: fields.neededText('name'),
    after: earlier.map((item) => textOf(item, 'an entry of "after"')),
    lane: fields.text('lane'),
  });
}

function readBounds(fields: Fields, time: ParseTime): Omit<ConstraintDraft, 'name' | 'from' | 'to'> {
  const distribution = fields.get('distribution');
  return {
    min: fields.number('min', time),
    max: fields.number('max', time),
    contingent: fields.flag('contingent'),
    distribution: distribution && readDistribution(distribution, time),
    cost: fields.number('cost'),
    fixed: fields.flag('fixed'),
    line: fields.line,
  };
}

function readDistribution(tree: Tree, time: ParseTime): Distribution {
  const whole = typeof tree.value === 'string' ? { ...tree, value: new Map([['type', tree]]) } : tree;
  const written = new Fields(whole, 'a distribution').neededText('type');
  const types = Object.keys(PARAMETERS) as Distribution['type'][];
  const type = types.find((known) => known === written.toLowerCase());
  if (!type) {
    const hint = suggestion(written, types) || `; choose ${listed(types, 'or')}`;
    refuse(`unknown distribution ${quoted(written)}${hint}`, tree.line);
  }
  const fields = new Fields(whole, `the ${type} distribution`).only([
    'type',
    ...PARAMETERS[type],
    'truncate',
  ]);
  const shape = readShape(type, fields, time);
  const truncate = fields.flag('truncate');
  return truncate === undefined ? shape : { ...shape, truncate };
}

function readShape(type: Distribution['type'], fields: Fields, time: ParseTime): Distribution {
  switch (type) {
    case 'uniform':
      return { type };
    case 'triangular':
    case 'pert':
      return { type, mode: fields.finite('mode', time) };
    case 'normal':
      return { type, mean: fields.finite('mean', time), sd: fields.finite('sd', time) };
    case 'lognormal': {
      const shift = fields.get('shift') && { shift: fields.finite('shift', time) };
      return { type, mu: fields.finite('mu'), sigma: fields.finite('sigma'), ...shift };
    }
    case 'empirical': {
      const samples = fields.list('samples');
      return {
        type,
        samples: samples.map((at) => time(textOf(at, 'a sample', 'a number'), 'a sample', at.line)),
      };
    }
  }
}
