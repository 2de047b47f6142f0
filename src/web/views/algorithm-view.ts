import { grouped } from '../../base/words.js';
import { type Content, markup, note } from '../../report/charts/markup.js';
import { drawCalculations, drawCaption, drawDistanceGraph, drawRules } from '../draw/algorithm.js';
import type { Checked } from '../worker/checked.js';
import type { Slide } from '../worker/graphs/slide.js';
import { checkbox, setter, wholeIn } from './fields.js';
import { glossary } from './glossary.js';
import { PlanView } from './view.js';

/** The tab that steps forwards and backwards through bucket elimination. */
export class AlgorithmView extends PlanView {
  private slide: Slide | undefined;

  protected override dependsOnPlan = (): boolean => true;

  protected begin(): void {
    this.background.cancel();
    this.fetch();
  }

  protected override changed(name: string): void {
    if (name === 'page') return;
    this.forget((other) => other === 'page' || (name === 'whole' && other === 'step'));
    this.fetch();
  }

  private fetch(): void {
    const coming = this.background.askNext(
      'slide',
      this.checked,
      this.get('whole') !== '',
      wholeIn(this.get('step')) ?? 0,
    );
    this.load(coming, (slide) => (this.slide = slide));
  }

  protected content(): Content {
    const { slide, checked } = this;
    const { conflict } = checked;
    const scope =
      conflict &&
      !conflict.shortage &&
      checkbox(
        'Whole plan',
        'whole',
        this.get('whole') !== '',
        'and not only the constraints of its conflict',
      );
    if (!slide) return [scope, this.problem];
    const last = slide.count - 1;
    const step = wholeIn(this.get('step'), 0, last) ?? 0;
    const drawing = slide.rules ? drawRules(slide.rules) : slide.picture && drawDistanceGraph(slide.picture);

    return markup`<div class="controls">
        ${setter('Back', 'step', step > 0 ? step - 1 : undefined)}
        ${setter('Forward', 'step', step < last ? step + 1 : undefined, 'primary')}
        ${setter('To the end', 'step', step < last ? last : undefined)}
        <input type="range" name="step" aria-label="Step" min="0" max="${last}" value="${step}">
        <span class="position note">Step ${grouped(step)} of ${grouped(last)}</span>
      </div>${scope}
      <div class="caption" role="status">${drawCaption(slide, Boolean(conflict?.shortage))}</div>
      <div class="slide"><div>${drawing}${drawing ? slide.footnote && note(slide.footnote) : note('There is no drawing of this step.')}</div>
        <div class="working">${drawCalculations(slide, wholeIn(this.get('page')) ?? 0)}</div></div>
      ${remarks(checked).map(note)}
      ${glossary('ready', 'bucket', 'dominated', 'lower case', 'upper case', 'negative cycle', 'delay', 'wait')}`;
  }
}

/** Lists the ways in which the graph differs from the plan as written. */
function remarks({ residual, conflict, orderings }: Checked): string[] {
  return [
    residual.network.delays &&
      'With "latency", the end of an uncertain duration stands for the time when it is reported. Bounds are shifted to allow for that.',
    residual.past && 'With "progress", this is the remaining plan. What has happened is pinned to its time.',
    orderings.length > 0 && 'The graph includes the orderings that keep "resources" within capacity.',
    conflict?.shortage && 'This leaves out "resources", which are what stands in the way.',
  ].filter((remark) => typeof remark === 'string');
}
