import type { Change } from '../../explain/conflict.js';
import type { MovableBound, Range } from '../../explain/margins.js';
import type { Verdicts } from '../../explain/verdicts.js';
import { toTicks, toUnits } from '../../plan/time.js';
import { type Content, markup, note } from '../../report/charts/markup.js';
import { roundStep } from '../../report/charts/scale.js';
import { Background } from '../background.js';
import { dialKey, drawDial } from '../draw/dial.js';
import { denoise, stepFor } from '../draw/track.js';
import { verdictCards } from '../draw/verdict-cards.js';
import { BOUNDS_A_PAGE, type BoundsPage } from '../worker/bounds.js';
import { numberIn, pager, wholeIn } from './fields.js';
import { glossary } from './glossary.js';
import { PlanView } from './view.js';

const nameOf = ({ constraint, bound }: MovableBound): string => `${bound} of ${constraint}`;

/**
 * The tab with a slider for each bound. The verdicts follow a drag, and releasing it writes the number into the text.
 */
export class BoundsView extends PlanView {
  private readonly preview = new Background();
  private page: BoundsPage | undefined;
  private verdicts: Verdicts | undefined;
  /** Each slider's range. It is kept across edits, or the slider would jump when released. */
  private ranges = new Map<string, Range>();

  constructor(
    panel: HTMLElement,
    private readonly write: (move: Omit<Change, 'from'>) => void,
  ) {
    super(panel);
    panel.addEventListener('change', ({ target }) => this.commit((target as HTMLInputElement).name));
    panel.addEventListener(
      'click',
      ({ target }) => target instanceof HTMLButtonElement && this.commit(target.name),
    );
  }

  protected begin(): void {
    if (this.checked.conflict?.shortage) return this.draw();

    this.load(this.background.ask('boundsPage', this.checked, wholeIn(this.get('page'))), (page) => {
      // Keep the value of the focused slider, which may have moved again since the text was written.
      const focused = document.activeElement?.getAttribute('name');
      const ahead = page?.bounds.find(
        (bound) => nameOf(bound) === focused && this.sliderValue(bound) !== bound.value,
      );
      this.forget((name) => name !== 'page' && !(ahead && name === focused));
      this.page = page;
      this.verdicts = page?.verdicts;
      if (page && page.count > BOUNDS_A_PAGE) this.settings.page = String(page.page);
      const { bounds = [] } = page ?? {};
      const both = (name: string): MovableBound[] => bounds.filter(({ constraint }) => constraint === name);
      this.ranges = new Map(
        bounds.map(({ constraint: name }) => [name, rangeOf(both(name), this.ranges.get(name))]),
      );
    });
  }

  protected override changed(name: string): void {
    if (name === 'page') return this.begin();
    const change = this.changeOf(name)!;
    const { plan } = this.checked;
    const from = plan.constraints.find((each) => each.name === change.constraint)?.[change.bound] ?? NaN;
    const coming = this.preview.askNext('verdictsWith', plan, { ...change, from });
    this.load(coming, (verdicts) => (this.verdicts = verdicts ?? this.verdicts));
  }

  private changeOf(name: string): Omit<Change, 'from'> | undefined {
    const moved = this.page?.bounds.find((bound) => nameOf(bound) === name);
    return moved && { constraint: moved.constraint, bound: moved.bound, to: this.sliderValue(moved) };
  }

  private commit(name: string): void {
    const change = this.changeOf(name);
    if (change) this.write(change);
  }

  private sliderValue(bound: MovableBound): number {
    const [least, most] = bound.allowed;
    const { tick } = this.checked.plan;
    return toUnits(toTicks(numberIn(this.get(nameOf(bound)), least, most) ?? bound.value, tick), tick);
  }

  protected content(): Content {
    const { page, verdicts } = this;
    const { plan, conflict, orderings } = this.checked;
    if (conflict?.shortage)
      return note(
        'Margins need a schedule, and this plan has none within its "resources". Change a capacity, or press Repair.',
      );
    if (!page || !verdicts) return this.problem;
    const dials = page.bounds.map((bound) => {
      const { constraint, contingent, safe, allowed } = bound;
      const name = nameOf(bound);
      const range = this.ranges.get(constraint)!;
      const title = markup`<span class="${contingent && 'natures'}" title="${constraint}">${constraint}</span> <small>${bound.bound}</small>`;
      const step = Math.max(toUnits(1, plan.tick), stepFor(range[1] - range[0]));
      return drawDial({
        name,
        label: name,
        title,
        value: this.sliderValue(bound),
        unit: plan.unit,
        range,
        allowed,
        step,
        safe,
      });
    });
    return markup`<div class="pinned">${verdictCards(verdicts)}</div>
      ${note([
        'Drag a bound. The number on its track is its limit, where the verdict changes. Its margin is the distance to that limit. Names in orange are uncertain durations.',
        orderings.length > 0 && ' Margins are for the order in which activities now share resources.',
      ])}
      ${pager('bounds', page.page, BOUNDS_A_PAGE, page.count)}
      <div class="dials">${dials}</div>${dials.length > 0 ? dialKey('controllable', 'not controllable', 'no limit found') : note('This plan has no bound to move.')}
      ${this.problem}${glossary('controllable', 'margin', 'uncertain duration', 'requirement')}`;
  }
}

/** Chooses a slider's range: round numbers that leave room around a constraint's bounds and their safe limits. */
function rangeOf(bounds: readonly MovableBound[], before: Range | undefined): Range {
  const marks = bounds.flatMap(({ value, safe = [] }) => [value, ...safe]).filter(Number.isFinite);
  const low = Math.min(...marks);
  const high = Math.max(...marks);
  if (before && (before[0] < low || low === 0) && before[0] <= low && high < before[1]) return before;
  const grain = roundStep((Math.max(-low, high) || 5) / 4);
  const flipsAtZero = bounds.some(({ safe, allowed }) => safe?.includes(0) && allowed[0] < 0);
  const from = low >= 0 && !flipsAtZero ? 0 : (Math.floor(low / grain) - 1) * grain;
  return [denoise(from), denoise((Math.ceil(Math.max(0, high) / grain) + 1) * grain)];
}
