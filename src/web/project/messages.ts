import { InputError } from '../../base/input-error.js';
import { namedUpTo } from '../../base/words.js';
import type { ForecastResult } from '../../forecast/forecast-result.js';
import { type Content, markup } from '../../report/charts/markup.js';
import { everyDateRemark, healthWords, noDependenciesWarning } from '../../report/forecast-phrases.js';
import { offerButtons, offerIn, pageWords } from '../offers.js';
import { type Companion, RANGES_FILE, RISKS_FILE, type Source } from '../store/source.js';
import type { Project } from '../worker/project/jobs.js';
import { USUAL_SPREAD } from './settings.js';

const MOST_NAMED = 5;

function withOffer(message: string, { file, reading }: Source): Content {
  const offer = offerIn(message, reading?.columns);
  return markup`${pageWords(message, file)} ${offer && offerButtons(offer)}`;
}

/** Whether the plan was refused because only a dispatcher can run it, as a robot's plan is. */
export const isNoProject = ({ message }: Error): boolean => message.includes('"rehearse simulate"');

/** What a newcomer sees in place of a forecast, while the open plan is not a project. */
export function drawWelcome(problem: Error, { file }: Source): Content {
  return markup`<h2>When will your project finish?</h2>
    <p>Drop a task list, an Excel workbook, or a Primavera or Microsoft Project file here. You get its P50 and P80 dates, and a report to send on.</p>
    <p>Your file never leaves this browser.</p>
    <div class="controls"><button class="primary" data-pick="plan">Open a file…</button><button name="example">Try an example</button></div>
    <p class="note">The open plan, ${file}, has no forecast. ${pageWords(problem.message, file)}</p>`;
}

/**
 * Says why there is no forecast, with a button for each way out. A choice of project is a question, not an error.
 * `isEditable` says of the ranges and the risks whether the page shows their cells, so that they can be corrected there.
 */
export function drawProblem(problem: Error, source: Source, isEditable: Record<Companion, boolean>): Content {
  const isQuestion = offerIn(problem.message)?.key === 'project';
  const { file, reason } = problem instanceof InputError ? problem : { file: undefined, reason: '' };
  const table = file === RANGES_FILE ? 'ranges' : file === RISKS_FILE ? 'risks' : undefined;
  const isInCell = table && isEditable[table];
  const remedy =
    table &&
    !isInCell &&
    markup`<button class="small" name="${table}" value="">Remove these ${table}</button>`;
  return markup`<p class="${isQuestion ? 'advice' : 'problem'}" role="alert">${withOffer(isInCell ? `${file}: ${reason}` : problem.message, source)}${remedy}</p>`;
}

/** What a planner must know before trusting the figures. The other warnings are in `listWarnings`. */
export function drawAdvice(project: Project, result: ForecastResult, source: Source): Content {
  const certain =
    project.isCertain &&
    markup`No task is uncertain yet, so every run finishes as planned. Give tasks their ranges below, or start with a spread. <button class="small" name="spread" value="${USUAL_SPREAD}">Let each take 90% to 140%</button>`;
  return [
    noDependenciesWarning(result).join(' '),
    certain,
    // A range or a risk that was left out is the planner's own to correct, so the first such warning is not tucked away.
    ...[RANGES_FILE, RISKS_FILE].map((table) => {
      const warning = project.warnings.find((text) => text.startsWith(`${table}:`));
      return warning && withOffer(warning, source);
    }),
    ...(result.notes ?? []).map((text) => withOffer(text, source)),
    ...everyDateRemark(result),
  ].map((advice) => advice && markup`<p class="advice">${advice}</p>`);
}

export function listWarnings({ warnings }: Project, { health }: ForecastResult, source: Source): Content[] {
  const findings = health.map((found) => {
    const { finding, why } = healthWords(found);
    return markup`${finding}: ${why}. <small>${namedUpTo(MOST_NAMED, found.activities)}</small>`;
  });
  return [...warnings.map((text) => withOffer(text, source)), ...findings];
}

/** Says how the file was read, with a button to take back each choice that has no field of its own. */
export function drawReading(notes: readonly string[], { file, reading = {} }: Source): Content {
  const choices = [
    ['project', `Project: ${reading.project}.`, 'Choose another'],
    [
      'resources',
      `Resources are ${reading.resources === 'use' ? 'levelled' : 'ignored'}.`,
      'Undo this choice',
    ],
    ['latency', `Latency: ${reading.latency}.`, 'Remove it'],
  ] as const;
  return [
    notes.map((text) => markup`<p>${pageWords(text, file)}</p>`),
    choices.map(
      ([key, words, action]) =>
        reading[key] &&
        markup`<p>${words} <button class="small" name="${key}" value="">${action}</button></p>`,
    ),
  ];
}
