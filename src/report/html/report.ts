// The HTML report. The input is the finished simulation, comparison or forecast of each plan. The output is one page with no
// script and no request, and each of its charts as an SVG file. The page is written for a client: the answer, the warnings
// and the assumptions come first. Proofs and commands are only in the appendix, and no absolute path is anywhere.
import { counted, grouped, listed, percent } from '../../base/words.js';
import type { Plan } from '../../plan/plan.js';
import { byPolicy, canFail, type PolicyFigures, type Result } from '../answer-phrases.js';
import { inPage, standalone } from '../charts/chart.js';
import { plansChart } from '../charts/comparisons.js';
import { type Content, markup, Markup } from '../charts/markup.js';
import { PATTERNS, SHARED_STYLE } from '../charts/style.js';
import { numberedIfAlike, rateWords } from '../number-phrases.js';
import { fileName, withoutFolders } from './client-words.js';
import { bestOf, conclusion, sentences } from './conclusion.js';
import type { Show } from './findings.js';
import { forecastArticle, type ForecastSection } from './forecast-article.js';
import { notSimulated, type ReportSection, simulationArticle } from './simulation-article.js';

/** Among more plans than this, each gets its conclusion and no charts. */
const MOST_IN_FULL = 20;

export interface Report {
  /** It has no script, and makes no request. */
  readonly page: string;
  /** Each of its charts as an SVG file, by name. */
  readonly figures: ReadonlyMap<string, () => string>;
}

const STYLE = new Markup(`${SHARED_STYLE}
main { max-width: 800px; margin: 0 auto; padding: 32px 20px 48px; }
h1 { margin: 0; color: var(--dim); font-size: 13px; font-weight: 500; }
h2 { font-size: 24px; }
:is(article, .across) + article, footer { margin-top: 40px; padding-top: 24px; border-top: 2px solid var(--rule); }
ul:not(.legend) { margin: 4px 0; padding-left: 20px; }
.warnings { margin: 16px 0; padding: 8px 14px; border-left: 4px solid var(--nature); background: var(--panel); }
.warnings h3 { margin: 0; padding: 0; border: 0; font-size: 14px; }
.assumptions { margin: 0; }
.assumptions div { display: grid; grid-template-columns: 8.5em minmax(0, 1fr); padding: 3px 0; }
.assumptions dt { font-weight: 600; }
.assumptions dd { margin: 0; }
@media (max-width: 520px) { .assumptions div { display: block; } }
.health th:first-child { width: 44%; }
td:not(.figure) { min-width: 7em; overflow-wrap: anywhere; }
.appendix > h3 { margin-top: 40px; border-top-width: 2px; font-size: 20px; }
@page { size: A4; margin: 14mm 16mm; @bottom-right { content: counter(page); font: 9px system-ui, sans-serif; } }
@media print {
  :root { color-scheme: light; print-color-adjust: exact; }
  body { font-size: 12px; }
  table, th { font-size: 11px; }
  small, .note, code { font-size: 11px; }
  .conclusion { font-size: 14px; }
  .conclusion, .tiles, .warnings { margin: 10px 0; }
  .tiles { gap: 6px; }
  .tiles dt { font-size: 11px; }
  .tiles div { padding: 8px; }
  .tiles strong { font-size: 15px; }
  main { max-width: none; padding: 0; }
  h3, .appendix > h3 { margin-top: 14px; padding-top: 10px; }
  th, td { padding-block: 3px; }
  footer { margin-top: 10px; padding: 0; border: 0; }
  footer .command { display: inline; margin-left: 8px; padding: 0; background: none; }
  figure, tr, li, .part, .tiles, .assumptions div, details, footer { break-inside: avoid; }
  .part:has(tr:nth-child(9)), .appendix .part:has(.explanation) { break-inside: auto; }
  .table:not(:has(tr:nth-child(9))) { break-inside: avoid; }
  .table + .note, tbody tr:nth-last-child(-n + 2) { break-before: avoid; }
  td:first-child strong { font-weight: 500; }
  h2, h3, h4, summary, .headline { break-after: avoid; }
  :is(article, .across) + article:not(.brief) { break-before: page; margin: 0; padding: 0; border: 0; }
  details:not([open]) { display: none; }
  summary { list-style: none; font-weight: 600; }
  .table { overflow: visible; }
}
`);

/** Returns a `Show` that also keeps each chart in `figures`, under a name of its own. */
function showing(figures: Map<string, () => string>, subject: string, prefix = ''): Show {
  return (chart, policy) => {
    const stem = [prefix, policy ?? '', chart.name].map(fileWord).filter(Boolean).join('-');
    let name = `${stem}.svg`;
    for (let suffix = 2; figures.has(name); suffix++) name = `${stem}-${suffix}.svg`;
    figures.set(name, () =>
      standalone(chart, policy === undefined ? subject : `${subject}, policy ${policy}`),
    );
    return inPage(chart);
  };
}

/** One page for each plan's forecast. */
export function forecastReport(sections: readonly ForecastSection[], command: string): Report {
  const figures = new Map<string, () => string>();
  const titles = sections.map(({ plan }) => titleOf(plan));
  const articles = sections.map((section, at) => {
    const prefix = sections.length > 1 ? (section.plan.file ?? titles[at]) : '';
    return forecastArticle(section, titles[at], showing(figures, titles[at], prefix));
  });
  return { page: page('Schedule risk forecast', titles, articles, command), figures };
}

/** One page for each plan's simulation or comparison. */
export async function htmlReport(given: readonly ReportSection[], command: string): Promise<Report> {
  const sections = given.map((section) => ({ ...section, result: withShortPolicyNames(section.result) }));
  const figures = new Map<string, () => string>();
  const titles = sections.map(({ prepared }) => titleOf(prepared.plan));
  const files = sections.map(({ prepared }, at) => fileName(prepared.plan.file ?? titles[at]));
  const labels = new Set(titles).size < titles.length ? numberedIfAlike(files) : titles;
  const plans = sections.map(({ result }, at) => ({ title: labels[at], result }));
  const articles: Content[] = [sections.length > 1 && acrossPlans(plans, showing(figures, 'All the plans'))];
  for (const [at, section] of sections.entries()) {
    const prefix = sections.length > 1 ? files[at] : '';
    articles.push(
      sections.length > MOST_IN_FULL
        ? brief(section, labels[at])
        : await simulationArticle(section, titles[at], showing(figures, labels[at], prefix)),
    );
  }
  return { page: page('Simulation report', titles, articles, command), figures };
}

/** A user's policy is called by its file, whose folder is no business of a client's. */
function withShortPolicyNames(result: Result): Result {
  if (!('policies' in result)) return { ...result, policy: withoutFolders(result.policy) };
  const names = numberedIfAlike(result.policies.map(({ policy }) => withoutFolders(policy)));
  return { ...result, policies: result.policies.map((each, at) => ({ ...each, policy: names[at] })) };
}

/** A path's last name without its extension, in letters that are safe in a file's name. */
function fileWord(words: string): string {
  const name = fileName(words).replace(/\.\w+$/, '');
  return (name.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).join('-').replace(/(?<=^.{30}).*/u, '');
}

function page(kind: string, titles: readonly string[], articles: Content, command: string): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>${kind}${titles.length === 1 && `: ${titles[0]}`}</title>
<style>${STYLE}</style>
</head>
<body>${PATTERNS}<main>
<h1>${kind}</h1>
${articles}
${command && markup`<footer><strong>To reproduce this report</strong><code class="command">${command}</code></footer>`}
</main></body>
</html>
`.source;
}

function titleOf(plan: Plan): string {
  return plan.name ?? fileName(plan.file ?? 'Plan');
}

function brief(section: ReportSection, label: string): Markup {
  const { result } = section;
  return markup`<article class="brief"><h2>${label}</h2>${result.runs > 0 ? conclusion(result) : notSimulated(section)}</article>`;
}

/** The opening of a report on several plans. */
function acrossPlans(all: readonly { title: string; result: Result }[], show: Show): Content {
  const plans = all
    .filter(({ result }) => result.runs > 0)
    .map(({ title, result }) => ({ title, policies: byPolicy(result) }));
  if (plans.length === 0) return null;
  const means = plans[0].policies.map(({ policy }, place) => {
    const sum = plans.reduce((total, { policies }) => total + policies[place].successRate!, 0);
    return `${rateWords(
      sum / plans.length,
      all.some(({ result }) => canFail(result)),
      1,
    )} of the runs with ${policy}`;
  });
  const rateOf = ({ policies }: { policies: readonly PolicyFigures[] }): number =>
    bestOf(policies).successRate!;
  const hardest = plans.reduce((worst, plan) => (rateOf(plan) < rateOf(worst) ? plan : worst));
  const controllable = all.filter(({ result }) => result.controllable).length;
  const opening = sentences(
    `Of ${counted(all.length, 'plan')}, ${grouped(controllable)} can be guaranteed and ${grouped(plans.length)} ${plans.length === 1 ? 'was' : 'were'} simulated.`,
    `On average those succeed in ${listed(means)}.`,
    rateOf(hardest) === 1
      ? `No run failed${means.length > 1 ? " under each plan's best policy" : ''}.`
      : `The riskiest is ${hardest.title}, which succeeds in ${percent(rateOf(hardest), 1)}${means.length > 1 ? ' at best' : ''}.`,
  );
  return markup`<section class="across"><h2>All the plans</h2>${opening}${show(plansChart(plans))}</section>`;
}
