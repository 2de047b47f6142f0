import { PATTERNS } from '../charts/gantt.js';
import { Markup, markup, note } from '../charts/markup.js';
import { SHARED_STYLE } from '../charts/style.js';
import { gatherEvidence } from './evidence.js';
import { findings } from './findings.js';
import type { Rehearsal } from './rehearsal.js';
import { constraintList, explanation, fixList, verdictHeadline } from './verdict.js';

export interface ReportSection extends Rehearsal {
  readonly replayCommand: (run: number, policyIndex: number) => string;
}

const STYLE = new Markup(`${SHARED_STYLE}
main { max-width: 860px; margin: 0 auto; padding: 32px 20px 48px; }
h1 { margin: 0; color: var(--dim); font-size: 13px; font-weight: 500; }
article + article, footer { margin-top: 40px; padding-top: 24px; border-top: 2px solid var(--rule); }
@media print { :root { color-scheme: light; } .chart, table { break-inside: avoid; } h3, h4 { break-after: avoid; } }
`);

/** One page, with no script and no request, for each plan's simulation or comparison. */
export async function htmlReport(sections: readonly ReportSection[], command: string): Promise<string> {
  const articles: Markup[] = [];
  for (const section of sections) articles.push(await article(section));
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>Rehearsal report${sections.length === 1 && `: ${titleOf(sections[0])}`}</title>
<style>${STYLE}</style>
</head>
<body>${PATTERNS}<main>
<h1>Rehearsal report</h1>
${articles}
<footer><strong>To reproduce this report</strong><code class="command">${command}</code></footer>
</main></body>
</html>
`.source;
}

function titleOf({ prepared: { plan } }: ReportSection): string {
  return plan.name ?? plan.file ?? 'Plan';
}

async function article(section: ReportSection): Promise<Markup> {
  const { prepared, result, replayCommand } = section;
  const { plan, conflict } = prepared;
  const settings = [plan.name && plan.file, `nature ${result.nature}`, `seed ${result.seed}`];
  const replay = (run: number, policy: number): Markup => markup`<code>${replayCommand(run, policy)}</code>`;
  const noRuns = prepared.dispatchable
    ? 'No run was made.'
    : 'It was not rehearsed; --force rehearses it anyway.';
  return markup`<article>
    <h2>${titleOf(section)}</h2>
    ${note(settings.filter(Boolean).join(' · '))}
    ${verdictHeadline(plan, conflict)}
    ${conflict && [constraintList(plan, conflict.constraints), explanation(conflict), fixList(conflict)]}
    ${result.runs > 0 ? findings(result, await gatherEvidence(section), replay) : note(noRuns)}
  </article>`;
}
