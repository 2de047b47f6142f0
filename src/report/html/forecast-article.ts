import { exact, listed, listedUpTo, percent } from '../../base/words.js';
import { forecastWarnings } from '../../forecast/differences.js';
import type { ForecastResult } from '../../forecast/forecast-result.js';
import type { Plan } from '../../plan/plan.js';
import { drivers } from '../answer-phrases.js';
import { ganttChart, tornadoChart } from '../charts/activities.js';
import type { Chart } from '../charts/chart.js';
import { finishChart } from '../charts/finish.js';
import { type Content, dataTable, markup, type Markup, note, strong } from '../charts/markup.js';
import {
  comingMilestones,
  dateUnit,
  everyDateRemark,
  healthWords,
  milestoneName,
  milestoneTimes,
  noDependenciesWarning,
  percentileFinishes,
  plannedFinish,
  shareOfRuns,
} from '../forecast-phrases.js';
import { briefMoment, finishAt, type PlanTime } from '../moments.js';
import { type ForecastContext, forecastMethod } from '../text/forecast-text.js';
import { sentences, tile } from './conclusion.js';
import type { Show } from './findings.js';
import { leftOut } from './verdict.js';

const MOST_MILESTONES = 40;
const MOST_DRIVERS_NAMED = 3;
const MOST_NAMED = 6;

export interface ForecastSection extends ForecastContext {
  readonly plan: Plan;
  readonly result: ForecastResult;
}

const part = (title: string, content: Content): Content =>
  markup`<section class="part"><h3>${title}</h3>${content}</section>`;

/** One plan's part of the report of a forecast that made runs. */
export function forecastArticle(section: ForecastSection, title: string, show: Show): Markup {
  const { plan, result } = section;
  const { unit, start, calendar, constraints } = plan;
  const warnings = forecastWarnings(plan);
  const scale = { unit, start, calendar };
  const lanes = new Map(
    constraints.flatMap(({ name, lane }) => (lane === undefined ? [] : [[name, lane] as const])),
  );
  const titled = (chart?: Chart | false): Content => chart && part(chart.title, show(chart));
  const caveats = [...noDependenciesWarning(result), ...(section.caveats ?? [])];
  const varies = result.makespan!.min < result.makespan!.max;
  return markup`<article>
    <h2>${title}</h2>
    ${note([plan.file !== title && plan.file, forecastMethod(result)].filter(Boolean).join(' · '))}
    ${caveats.length > 0 && markup`<p>${strong(caveats.join(' '))}</p>`}
    ${conclusion(result)}
    ${[...everyDateRemark(result), ...(result.notes ?? [])].map(note)}
    ${result.interrupted && note('This was stopped early; the figures cover the runs made before that.')}
    ${varies && keyFigures(section)}
    ${titled(varies && finishChart({ ...result, mayFail: true }, scale, dateUnit(result)))}
    ${milestoneTable(result)}
    ${titled(tornadoChart(result))}
    ${titled(ganttChart(result, [], lanes, scale))}
    ${healthTable(result)}
    ${part('How it was made', note("Each run draws every uncertain duration, and then schedules the project by the critical path method, in each activity's own calendar. P80 is the date by which 80% of the runs had finished."))}
    ${warnings.length > 0 && part('Warnings from reading the plan', warnings.map(note))}
  </article>`;
}

/** A date in whole days for a long project, or a time in the plan's unit. */
function wording(result: ForecastResult): (moment: PlanTime, say?: typeof exact) => string {
  const unit = dateUnit(result);
  return (moment, say) => briefMoment(moment, moment.date ? unit : result.unit, say);
}

function conclusion(result: ForecastResult): Content {
  const { makespan, deadline } = result;
  const when = wording(result);
  const [p50, p80] = (['p50', 'p80'] as const).map((name) => strong(when(finishAt(result, name))));
  const spread =
    makespan!.min === makespan!.max
      ? markup`Every run finishes at ${p50}.`
      : markup`Half of the runs finish by ${p50}, and 80% by ${p80}.`;
  const names = drivers(result)
    .filter(({ sensitivity }) => sensitivity !== 0)
    .slice(0, MOST_DRIVERS_NAMED)
    .map(({ name }) => `“${name}”`);
  return sentences(
    markup`The planned finish is ${strong(when(plannedFinish(result)))}. ${spread}`,
    deadline &&
      markup`The deadline, ${when(deadline, exact)}, is met in ${strong(shareOfRuns(deadline.rate))}.`,
    names.length > 0 && `The finish depends most on ${listed(names)}.`,
  );
}

function keyFigures({ result, percentiles }: ForecastSection): Content {
  const when = wording(result);
  return markup`<dl class="tiles">${[
    tile('Planned finish', when(plannedFinish(result))),
    percentileFinishes(result, percentiles).map((finish) => tile(`${finish.name} finish`, when(finish))),
    result.deadline && tile('Deadline met', percent(result.deadline.rate, 0)),
  ]}</dl>`;
}

function milestoneTable(result: ForecastResult): Content {
  const coming = comingMilestones(result);
  if (coming.length === 0) return null;
  const shown = coming.slice(0, MOST_MILESTONES).sort((a, b) => a.planned - b.planned);
  const when = wording(result);
  const hasDueDates = shown.some(({ deadline }) => deadline);
  const rows = shown.map((milestone) => {
    const { deadline } = milestone;
    const due = deadline ? [when(deadline, exact), percent(deadline.rate, 0)] : ['', ''];
    return [
      strong(milestoneName(milestone)),
      ...milestoneTimes(milestone).map((moment) => when(moment)),
      ...(hasDueDates ? due : []),
    ];
  });
  const head = ['Milestone', 'Planned', 'P50', 'P80', ...(hasDueDates ? ['Due', 'Met'] : [])];
  return part('Milestones', [
    dataTable(head, rows, 'lrrrrr', { stacks: true }),
    leftOut(coming.length, shown.length),
  ]);
}

function healthTable({ health }: ForecastResult): Content {
  const rows = health.map((found) => {
    const { finding, why } = healthWords(found);
    return [
      strong(finding),
      why,
      listedUpTo(
        MOST_NAMED,
        found.activities.map((name) => `“${name}”`),
      ),
    ];
  });
  return part(
    "The schedule's health",
    rows.length > 0
      ? dataTable(['Finding', 'Why it matters', 'Activities'], rows, '', { stacks: true })
      : note(
          'No missing dependency, lead, due date, negative float or very long task was found.',
        ),
  );
}
