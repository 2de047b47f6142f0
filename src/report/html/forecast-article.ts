import { counted, exact, percent } from '../../base/words.js';
import { forecastWarnings } from '../../forecast/differences.js';
import type { ForecastResult } from '../../forecast/forecast-result.js';
import type { Plan } from '../../plan/plan.js';
import { ganttChart, tornadoChart } from '../charts/activities.js';
import type { Chart } from '../charts/chart.js';
import { finishChart } from '../charts/finish.js';
import { type Content, dataTable, markup, type Markup, note, part, strong } from '../charts/markup.js';
import {
  comingMilestones,
  everyDateRemark,
  milestoneName,
  milestoneTimes,
  noDependenciesWarning,
  percentileFinishes,
  plannedFinish,
  shareOfRuns,
} from '../forecast-phrases.js';
import { finishAt, type Precision, precisionOf } from '../moments.js';
import { rankedRisks } from '../risk-phrases.js';
import type { ForecastContext } from '../text/forecast-text.js';
import {
  assumptionList,
  type Basis,
  estimateTable,
  readingNotes,
  type Sources,
  warningBox,
} from './assumptions.js';
import { driverWords, finishTiles, PERCENTILES_EXPLAINED, sentences, tile } from './conclusion.js';
import { lanesOf } from './evidence.js';
import type { Show } from './findings.js';
import { appendix, healthTable, MOST_MILESTONES, riskTable } from './sections.js';

export interface ForecastSection extends ForecastContext {
  readonly plan: Plan;
  readonly result: ForecastResult;
  /** Where the estimates and risks came from. */
  readonly sources?: Sources;
}

/** One plan's part of the report of a forecast that made runs. */
export function forecastArticle(section: ForecastSection, title: string, show: Show): Markup {
  const { plan, result, sources, caveats = [] } = section;
  const { unit, start, calendar } = plan;
  const precision = precisionOf(result, unit);
  const scale = { unit, start, calendar, dateUnit: precision.dateUnit };
  const titled = (chart?: Chart | false): Content => chart && part(chart.title, show(chart));
  const varies = result.makespan!.min < result.makespan!.max;
  const basis: Basis = {
    plan,
    figures: result,
    sources,
    warnings: [noDependenciesWarning(result).join(' '), caveats.join(' '), ...forecastWarnings(plan)],
    notes: result.notes,
    interrupted: result.interrupted,
  };
  const hasRetries = result.riskEvents?.some(({ kind }) => kind === 'retry');
  const outcomes: [string, string] | undefined = hasRetries
    ? undefined
    : ['runs on time', 'runs that miss a date'];
  const method = `A Monte Carlo simulation of ${counted(result.runs, 'run')}, with the seed ${result.seed}. Each run draws every uncertain duration, and then schedules the project by the critical path method. A deadline or a due date moves no work.`;
  return markup`<article>
    <h2>${title}</h2>
    ${conclusion(result, precision)}
    ${varies && keyFigures(section, precision)}
    ${warningBox(basis)}
    ${assumptionList(basis, [['Method', method]])}
    ${titled(varies && finishChart({ ...result, mayFail: true }, scale, plannedFinish(result), outcomes))}
    ${milestoneTable(result, precision)}
    ${titled(tornadoChart(result))}
    ${rankedRiskTable(section, precision)}
    ${titled(ganttChart(result, [], lanesOf(plan), scale))}
    ${healthTable(result.health)}
    ${appendix([estimateTable(basis), readingNotes(basis)])}
  </article>`;
}

function conclusion(result: ForecastResult, { when }: Precision): Content {
  const { makespan, deadline } = result;
  const [p50, p80] = (['p50', 'p80'] as const).map((name) => strong(when(finishAt(result, name))));
  const spread =
    makespan!.min === makespan!.max
      ? markup`Every run finishes at ${p50}.`
      : markup`There is a 50% chance of finishing by ${p50}, and an 80% chance by ${p80}.`;
  const chance = deadline
    ? markup`The deadline, ${when(deadline, exact)}, is met in ${strong(shareOfRuns(deadline.rate))}.`
    : 'The plan has no overall deadline.';
  const drive = driverWords(result);
  return sentences(
    markup`The planned finish is ${strong(when(plannedFinish(result)))}. ${spread}`,
    [chance, everyDateRemark(result).map((remark) => ` ${remark}`)],
    drive && `${drive}.`,
  );
}

function keyFigures({ result, percentiles }: ForecastSection, { when }: Precision): Content {
  const { deadline, unit } = result;
  const names = percentileFinishes(result, percentiles).map(({ name }) => name);
  const chance =
    deadline &&
    tile(
      'Deadline met',
      deadline.rate === 1 ? 'Every run' : percent(deadline.rate, 0),
      when(deadline, exact),
    );
  return markup`<dl class="tiles">${finishTiles(result, unit, names, plannedFinish(result))}${chance}</dl>${note(PERCENTILES_EXPLAINED)}`;
}

function milestoneTable(result: ForecastResult, { when }: Precision): Content {
  const coming = comingMilestones(result);
  if (coming.length === 0) return null;
  const shown = coming.slice(0, MOST_MILESTONES).sort((a, b) => a.planned - b.planned);
  const hasDueDates = shown.some(({ deadline }) => deadline);
  const rows = shown.map((milestone) => {
    const { deadline } = milestone;
    const due = deadline ? [when(deadline, exact), shareOfRuns(deadline.rate)] : ['', ''];
    return [
      strong(milestoneName(milestone)),
      ...milestoneTimes(milestone).map((moment) => when(moment)),
      ...(hasDueDates ? due : []),
    ];
  });
  const head = ['Milestone', 'Planned', 'P50', 'P80', ...(hasDueDates ? ['Due', 'Met in'] : [])];
  const chosen = hasDueDates ? 'those with a due date, and then the latest' : 'the latest';
  return part('Milestones', [
    dataTable(head, rows, 'lrrrrr', { stacks: true }),
    shown.length < coming.length &&
      note(`These are ${shown.length} of the ${counted(coming.length, 'milestone')} to come: ${chosen}.`),
  ]);
}

function rankedRiskTable({ plan, result }: ForecastSection, precision: Precision): Content {
  return riskTable(plan, precision, {
    head: ['P80 without it', 'Change'],
    rows: rankedRisks(result).map(({ event, without, gainWords }) => ({
      event,
      cells: [precision.when(without), gainWords],
    })),
    caption:
      'Risks are ranked by what removing each alone would do to P80, in the same runs. The changes do not add up, because delays overlap.',
  });
}
