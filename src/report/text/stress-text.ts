import { counted, exact, grouped, listed, withUnit } from '../../base/words.js';
import type { Residual } from '../../lower/residual.js';
import type { Tried } from '../../simulate/stress/stress-search.js';
import type { StressResult } from '../../simulate/stress/stress.js';
import { type PlanSource, replayCommand } from '../replay-command.js';
import { failureLines } from './failure-text.js';
import { paragraphs, printable, type Style, table } from './layout.js';

export function stressLines(
  plan: Residual,
  source: PlanSource,
  result: StressResult,
  force: boolean,
  style: Style,
): string[] {
  const { durations, failure, unusual, tried } = result;
  if (!durations || !failure) {
    return [
      `${style.green(style.bold('not broken:'))} no outcome that was tried makes a run fail`,
      `The search tried ${describeTried(tried)}.`,
      'An outcome that was not tried may still fail, so this is not a proof.',
    ];
  }
  const byName = new Map(plan.constraints.map((constraint) => [constraint.name, constraint]));
  const rows = unusual.map((link) => {
    const { min, max } = byName.get(link)!;
    const took = durations[link];
    const where =
      took === max ? 'its max' : took === min ? 'its min' : `within ${exact(min)} to ${exact(max)}`;
    return [style.bold(printable(link)), printable(withUnit(exact(took), plan.unit)), style.dim(where)];
  });
  const pins = unusual.map((link) => [link, durations[link]] as const);
  const others =
    unusual.length < Object.keys(durations).length ? ', with all the others at their typical values' : '';
  return paragraphs([
    failureLines(plan, failure, durations, style, 'broken'),
    rows.length > 0
      ? [`The failure needs ${counted(rows.length, 'unusual duration')}${others}:`, ...table(rows, 'lr')]
      : ['The failure needs nothing unusual: every uncertain duration has its typical value.'],
    [
      'To see this run:',
      `  ${replayCommand({ ...result, ...source, nature: 'typical', force }, result.run, pins)}`,
    ],
  ]);
}

function describeTried({ corners, allCorners, random, guided }: Tried): string {
  const parts = [
    [
      corners,
      `${allCorners && corners > 1 ? 'all ' : ''}${counted(corners, 'extreme outcome')} (each duration at its min or max)`,
    ],
    [random, counted(random, 'random outcome')],
    [guided, `${grouped(guided)} near the closest misses`],
  ] as const;
  return listed(parts.filter(([count]) => count > 0).map(([, text]) => text)) || 'nothing';
}
