import { counted, exact, percent, withUnit } from '../../base/words.js';
import type { Conflict } from '../../explain/conflict.js';
import { differenceIn, refusalOf } from '../../forecast/differences.js';
import { healthOf } from '../../forecast/health.js';
import { datesToWatch } from '../../forecast/milestones.js';
import { isReady } from '../../pipeline/prepare.js';
import { CriticalPath } from '../../plan/critical-path/critical-path.js';
import { usesOtherCalendars } from '../../plan/critical-path/timeline.js';
import { datesOf } from '../../plan/dates/dates.js';
import { nanosecondsIn } from '../../plan/dates/units.js';
import type { Plan } from '../../plan/plan.js';
import { toUnits } from '../../plan/time.js';
import { byPolicy, type PolicyFigures, type Result } from '../answer-phrases.js';
import { type Content, dataTable, markup, type Markup, note, part, strong } from '../charts/markup.js';
import { noDependenciesWarning } from '../forecast-phrases.js';
import { type PlanTime, precisionOf } from '../moments.js';
import { riskFailures } from '../risk-phrases.js';
import { changeText } from '../text/conflict-text.js';
import { POLICY_WORDS } from '../text/method-text.js';
import {
  type Assumption,
  assumptionList,
  type Basis,
  estimateTable,
  readingNotes,
  type Sources,
  warningBox,
} from './assumptions.js';
import { fileName } from './client-words.js';
import {
  bestOf,
  conclusion,
  hasNothingToMiss,
  keyFigures,
  PERCENTILES_EXPLAINED,
  sentences,
} from './conclusion.js';
import { type Evidence, gatherEvidence, type Rehearsal } from './evidence.js';
import { detailedFindings, failedRuns, failureTable, type Show } from './findings.js';
import { appendix, healthTable, MOST_MILESTONES, riskTable } from './sections.js';
import { constraintList, explanation, verdictHeadline } from './verdict.js';

const MOST_FIXES = 5;
/** A longer conflict is given by its explanation alone. */
const MOST_CONSTRAINTS = 10;

const POLICIES = new Map(Object.entries(POLICY_WORDS));

const NATURES = new Map([
  ['uniform', 'Every duration in its range is as likely as any other.'],
  ['min', 'Every duration is at its shortest.'],
  ['max', 'Every duration is at its longest.'],
  ['extremes', 'Each duration is at its shortest or its longest, at random.'],
  ['typical', 'Every duration is at its median.'],
]);

export interface ReportSection extends Rehearsal {
  readonly replayCommand: (run: number, policyIndex: number) => string;
  /** Where the estimates and risks came from. */
  readonly sources?: Sources;
}

export function notSimulated({ prepared, result }: ReportSection): Content {
  if (isReady(prepared)) return note('No run was made.');
  return sentences(
    result.controllable === null ? 'No schedule was found for this plan.' : 'This plan cannot be guaranteed.',
    'It was not simulated, so this report gives no chances.',
    null,
  );
}

/** One plan's part of the report of a simulation or a comparison. */
export async function simulationArticle(section: ReportSection, title: string, show: Show): Promise<Markup> {
  const { prepared, result, sources } = section;
  const plan = prepared.plan.stated;
  const { dispatchWarnings = [] } = plan;
  const evidence = await gatherEvidence(section);
  if (evidence.length === 0) {
    const basis = { plan, sources, warnings: prepared.plan.warnings };
    return markup`<article><h2>${title}</h2>${notSimulated(section)}${warningBox(basis)}${guarantee(section)}
      ${appendix([proof(section), readingNotes(basis)])}</article>`;
  }

  const policies = byPolicy(result);
  const best = bestOf(policies);
  const schedule = plannedSchedule(plan);
  const planned = schedule && momentOf(schedule, schedule.finish);
  const health = schedule && isProject(plan) ? healthOf(plan, schedule) : undefined;
  const difference = health && differenceIn(plan);
  const basis: Basis = {
    plan,
    figures: best,
    sources,
    warnings: [
      noDependenciesWarning({ health: health ?? [] }).join(' '),
      evidence[0].caveats.join(' '),
      // Where there are warnings about dispatching, they give the reasons in full.
      difference
        ? `These dates may differ from those of the critical path method${dispatchWarnings.length > 0 ? '' : `, because ${difference}`}.`
        : '',
      ...prepared.plan.warnings,
    ],
    notes: result.notes,
    interrupted: result.interrupted,
  };
  const tiles = keyFigures(best, result.unit, planned);
  return markup`<article>
    <h2>${title}</h2>
    ${conclusion(result, undefined, planned)}
    ${tiles && [tiles, note(`${PERCENTILES_EXPLAINED}${policies.length > 1 ? ` These figures are for the policy ${best.policy}.` : ''}`)]}
    ${warningBox(basis)}
    ${assumptionList(basis, ownAssumptions(plan, result))}
    ${detailedFindings(result, evidence, {
      show,
      planned,
      milestones: (statistics, level) => schedule && milestoneTable(plan, schedule, statistics, level),
      risks: (statistics, level) => failingRiskTable(prepared.plan, statistics, level),
    })}
    ${!policies.every(hasNothingToMiss) && guarantee(section)}
    ${health && healthTable(health)}
    ${appendix([
      estimateTable(basis),
      prepared.conflict && proof(section),
      ...policies.map((statistics, index) =>
        failureExamples(section, statistics, index, evidence[index], show),
      ),
      readingNotes(basis),
    ])}
  </article>`;
}

/** The critical path at the likely durations. A plan with maximum lags or observation delays has none. */
function plannedSchedule(plan: Plan): CriticalPath | undefined {
  if (!plan.constraints.some(({ kind }) => kind === 'activity')) return undefined;
  const pass = new CriticalPath(plan);
  return refusalOf(plan, pass) ? undefined : pass;
}

const momentOf = ({ timeline }: CriticalPath, moment: number): PlanTime => ({
  time: timeline.timeOf(moment),
  date: timeline.dateOf(moment),
});

/** The checks of a schedule's health are meant for work that is planned in dates or days. */
const isProject = (plan: Plan): boolean =>
  datesOf(plan)?.hasDays === true || (nanosecondsIn(plan.unit) ?? 0) >= nanosecondsIn('d')!;

function ownAssumptions(plan: Plan, result: Result): Assumption[] {
  const { runs, seed, nature, controllable, guards } = result;
  const policies = byPolicy(result).map(({ policy }) =>
    POLICIES.has(policy)
      ? `Under the policy ${policy}, ${POLICIES.get(policy)}.`
      : `The policy ${policy} is a program that came with the plan.`,
  );
  const forced = guards?.length
    ? 'The plan cannot be guaranteed, so decisions allow for narrower ranges. Durations are still drawn from their full ranges.'
    : 'The plan cannot be guaranteed, so decisions follow only its dependencies, minimum waits and capacities.';
  const delay = plan.network.delays?.most.reduce((most, each) => Math.max(most, each), 0) ?? 0;
  const assumptions: Assumption[] = [
    [
      'Decisions',
      [
        'A duration is known only once the work has ended.',
        ...policies,
        ...(controllable ? [] : [forced]),
      ].join(' '),
    ],
    [
      'Reporting',
      delay > 0 &&
        (delay === Infinity
          ? 'The end of some work is never reported.'
          : `The end of some work is reported late, by up to ${withUnit(exact(toUnits(delay, plan.tick)), plan.unit)}.`),
    ],
    [
      'Method',
      `A Monte Carlo simulation of ${counted(runs, 'run')}, with the seed ${seed}. A run succeeds if it meets every requirement.`,
    ],
  ];
  if (nature === 'plan') return assumptions;
  const overrun = /^overrun:(.*)/.exec(nature)?.[1];
  if (overrun !== undefined)
    return [
      [
        'Overruns',
        `Each duration has a chance of ${percent(Number(overrun))} of passing its longest, by up to half as much again.`,
      ],
      ...assumptions,
    ];
  const drawn =
    NATURES.get(nature) ?? `Durations are taken from ${fileName(nature)}, wherever it gives them.`;
  return [
    ['Distribution', `${drawn} This replaces the plan's own distributions.`],
    ['Correlations', false],
    ...assumptions,
  ];
}

function milestoneTable(
  plan: Plan,
  schedule: CriticalPath,
  statistics: PolicyFigures,
  level: number,
): Content {
  const { when } = precisionOf(statistics, plan.unit);
  const byName = new Map(statistics.activities.map((activity) => [activity.name, activity]));
  const coming = datesToWatch(plan, schedule)
    .milestones.filter(({ name, finished, atStart }) => !finished && !atStart && byName.has(name))
    .sort((a, b) => a.planned - b.planned);
  if (coming.length === 0) return null;
  const rows = coming.slice(-MOST_MILESTONES).map(({ name, planned, side }) => {
    const { end, endDate } = byName.get(name)!;
    const asPlanned = { ...momentOf(schedule, planned), date: schedule.timeline.dateOf(planned, side) };
    return [
      strong(name),
      when(asPlanned),
      ...(['p50', 'p90'] as const).map((at) => when({ time: end[at], date: endDate?.[at] })),
    ];
  });
  return part(
    'Milestones',
    [
      dataTable(['Milestone', 'Planned', 'P50', 'P90'], rows, 'lrrr', { stacks: true }),
      rows.length < coming.length &&
        note(`These are the last ${rows.length} of the ${counted(coming.length, 'milestone')} to come.`),
    ],
    level,
  );
}

function failingRiskTable(plan: Plan, statistics: PolicyFigures, level: number): Content {
  const events = riskFailures(statistics);
  const hasFailures = events.length > 0 && statistics.successes < statistics.runs;
  const culprits = events.filter(({ goesWithFailure }) => goesWithFailure).length;
  const verdict =
    culprits > 0
      ? 'A figure in bold marks a risk that goes with more failures than chance would explain.'
      : 'No risk goes with more failures than chance would explain.';
  const columns = {
    head: hasFailures ? ['Failed with it', 'Failed without'] : [],
    rows: events.map(({ event, rateWith, rateWithout, goesWithFailure }) => ({
      event,
      cells: hasFailures ? [goesWithFailure ? strong(rateWith) : rateWith, rateWithout] : [],
    })),
    caption: hasFailures
      ? `The share of runs that failed, among those in which the risk occurred and among the others. ${verdict}`
      : '',
  };
  return riskTable(plan, precisionOf(statistics, plan.unit), columns, level);
}

/** The verdict in plain words. A change is offered only if the whole plan was checked with it, and passed. */
function guarantee({ prepared, result }: ReportSection): Content {
  const { conflict } = prepared;
  const plan = prepared.plan.stated;
  const title = 'Can it be guaranteed?';
  // Other calendars are exact only while no work strays from its planned dates, and then the plan has no such warning.
  if (!conflict && usesOtherCalendars(plan) && plan.dispatchWarnings?.length)
    return part(
      title,
      markup`<p>${strong('That is not known.')} No conflict was found, but work that follows another calendar was checked only as it falls at the planned dates.</p>`,
    );
  if (!conflict) {
    const condition = result.drawsOutsideBounds
      ? ' Some durations can fall outside their ranges, though.'
      : '';
    const capacities =
      plan.ignoresResources &&
      Object.keys(plan.resources ?? {}).length > 0 &&
      ' That does not allow for the capacity of any resource.';
    const retries = byPolicy(result)[0]?.riskEvents?.some(({ kind }) => kind === 'retry')
      ? ', and no work uses up its attempts'
      : '';
    return part(
      title,
      markup`<p>${strong('Yes')}, as long as every duration stays within its range${retries}. By reacting as things happen, every requirement can then be met.${condition}${capacities}</p>`,
    );
  }
  if (result.controllable === null)
    return part(
      title,
      markup`<p>${strong('That is not known.')} No way to share the resources was found, and none was ruled out.</p>`,
    );
  return part(title, [
    markup`<p>${strong('No.')} However the plan is run, some durations within their ranges break a requirement. The appendix shows why.</p>`,
    workingFixes(conflict),
  ]);
}

function workingFixes({ fixes }: Conflict): Content {
  const working = fixes.filter(({ planPasses }) => planPasses === true).slice(0, MOST_FIXES);
  if (working.length === 0) return null;
  return markup`<p>${working.length > 1 ? 'Any one of these changes' : 'This change'} would guarantee it:</p>
    <ul class="fixes">${working.map((fix) => markup`<li>${changeText(fix)}</li>`)}</ul>`;
}

function proof({ prepared }: ReportSection): Content {
  const { plan, conflict } = prepared;
  if (!conflict) return null;
  return part(
    'Why it cannot be guaranteed',
    [
      verdictHeadline(plan, conflict),
      explanation(conflict),
      conflict.constraints.length <= MOST_CONSTRAINTS && constraintList(plan, conflict.constraints),
      !conflict.shortage &&
        note(
          'There may be other conflicts too. “rehearse repair” searches for changes that remove them all.',
        ),
      !isReady(prepared) && note('To simulate the plan all the same, add --force to the command.'),
    ],
    4,
  );
}

function failureExamples(
  section: ReportSection,
  statistics: PolicyFigures,
  index: number,
  evidence: Evidence,
  show: Show,
): Content {
  if (statistics.failures.length === 0) return null;
  const policy = byPolicy(section.result).length > 1 ? statistics.policy : undefined;
  const table = failureTable(statistics, (run) => markup`<code>${section.replayCommand(run, index)}</code>`);
  return [
    part(policy === undefined ? 'Failed runs' : `Failed runs of the policy ${policy}`, table, 4),
    failedRuns(evidence, (chart) => show(chart, policy)),
  ];
}
