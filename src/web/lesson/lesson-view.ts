import { rounded } from '../../base/words.js';
import { type Content, headline, markup } from '../../report/charts/markup.js';
import { find, onClick } from '../dom.js';
import { Track } from '../draw/track.js';
import { dialKey, drawDial } from '../draw/dial.js';
import { drawTimeline, timelineKey } from '../draw/timeline.js';
import { verdictCards } from '../draw/verdict-cards.js';
import type { Source } from '../store/source.js';
import { recallGoals, rememberGoals } from '../store/storage.js';
import { setter, wholeIn } from '../views/fields.js';
import { drawNetwork } from '../views/network-view.js';
import { type ViewSettings, View } from '../views/view.js';
import type { Row } from '../worker/run/recording.js';
import { DIALS, type Dinner, SHORTEST, dinnerSource } from './dinner.js';
import type { LessonResult } from './kitchen.js';
import { STEPS } from './steps.js';

const AXIS = new Track(0, 45);

/** The interactive lesson, in seven steps. It has its own plan, and does not change the one in the editor. */
export class LessonView extends View {
  /** The last result and its step. It stays on screen until the result for the next step arrives. */
  private shown: { index: number; served: LessonResult } | undefined;
  /** The goals met so far, as `step.goal`. */
  private readonly met = new Set(recallGoals());

  constructor(panel: HTMLElement, edit: (source: Source) => void) {
    super(panel);
    onClick(panel, 'edit', () => edit(dinnerSource(this.dinner)));
  }

  override restore(settings: ViewSettings): void {
    super.restore(settings);
    this.shown = undefined;
  }

  open(): void {
    if (!this.shown) this.changed('');
  }

  private get index(): number {
    return (wholeIn(this.get('step'), 1, STEPS.length) ?? 1) - 1;
  }

  private get dinner(): Dinner {
    const { start, dials } = STEPS[this.index];
    const turned = dials.map(
      (dial) => [dial, wholeIn(this.get(dial), ...DIALS[dial].range) ?? start[dial]] as const,
    );
    const dinner = { ...start, ...Object.fromEntries(turned) };
    return {
      ...dinner,
      cook: (['strong', 'dynamic', 'known'] as const).find((cook) => cook === this.get('cook')) ?? start.cook,
      bake: Math.min(dinner.longest, wholeIn(this.get('bake'), SHORTEST) ?? start.bake),
      at: wholeIn(this.get('at'), 0, AXIS.to) ?? start.at,
    };
  }

  protected override changed(name: string): void {
    if (name === 'step') {
      this.forget((other) => other !== 'step');
      find('.steps', this.panel).scrollIntoView({ block: 'nearest' });
    }
    const { index } = this;
    const { dials, goals, showsNetwork } = STEPS[index];
    this.load(this.background.askNext('playLesson', this.dinner, dials, showsNetwork), (served) => {
      this.shown = served && { index, served };
      goals.forEach((isMet, goal) => served && isMet(served) && this.met.add(`${index}.${goal}`));
      rememberGoals(this.met);
    });
  }

  private isDone(index: number): boolean {
    return STEPS[index].goals.every((_, goal) => this.met.has(`${index}.${goal}`));
  }

  protected content(): Content {
    if (!this.shown) return this.problem;
    const { index, served } = this.shown;
    const { title, story, task, moral } = STEPS[index];
    const isDone = this.isDone(index);
    const dinner = index === this.index ? this.dinner : served.dinner;
    const steps = STEPS.map(
      ({ tag }, at) =>
        markup`<button name="step" value="${at + 1}"${at === index && markup` aria-current="step"`}><span class="number${this.isDone(at) && ' done'}">${this.isDone(at) ? '✓' : at + 1}</span> <span class="tag">${tag}</span></button>`,
    );
    const isLast = index + 1 === STEPS.length;
    return markup`<nav class="steps" aria-label="Steps of the lesson">${steps}</nav>
      <div class="spread">
        <div class="story"><h2>${title}</h2><p>${story}</p>
          <p class="task${isDone && ' done'}"><strong>${isDone ? '✓ Done.' : 'Try it.'}</strong> ${task}</p></div>
        <div class="bench">${drawRun(served, dinner, index)}</div>
        <p class="moral" role="status">${isDone && moral(served)}</p>
          <div class="controls">
            ${setter('Back', 'step', index > 0 ? index : undefined)}
            ${!isLast && setter('Next', 'step', index + 2, isDone ? 'primary' : '')}
            <button data-edit="" class="${isLast && isDone && 'primary'}">Open in the editor</button>
          </div>
        ${drawCooks(served, dinner)}
      </div>${drawVerdictStrip(served)}`;
  }
}

/** Draws the lesson's run with its sliders. */
function drawRun(
  { recording, safe, network, dinner: played }: LessonResult,
  dinner: Dinner,
  index: number,
): Content {
  const { cook, event, bake, at, longest } = dinner;
  // Only the cook who reacts obeys waits, so hide them for the others.
  const rows = recording.rows.map((row) => (played.cook === 'dynamic' ? row : { ...row, wait: undefined }));
  const handle = ({ name }: Row): Content =>
    name === 'bake'
      ? AXIS.slider('duration', 'bake', 'Duration of bake', [SHORTEST, longest], bake, { step: 1 })
      : name === event &&
        cook === 'strong' &&
        AXIS.slider('planned', 'at', `Time of ${event}`, [0, AXIS.to], at, { step: 1 });
  const dials = STEPS[index].dials.map((name) =>
    drawDial({ ...DIALS[name], name, value: dinner[name], unit: 'min', step: 1, safe: safe[name] }),
  );
  const picture = network
    ? drawNetwork(network.plan, network.layout, network.conflict)
    : markup`${drawTimeline({ rows, axis: AXIS, unit: 'min', now: Infinity, handle })}${timelineKey(rows, false)}
      <div class="outcome" role="status">${outcome(played, recording.result)}</div>`;
  return markup`${picture}<div class="dials">${dials}</div>${dialKey('this cook can always succeed', 'this cook can fail')}`;
}

function outcome({ event, bake }: Dinner, { times, failure }: LessonResult['recording']['result']): Content {
  const facts = `It is done at ${bake}, and ${event === 'serve' ? 'served' : 'the guests are called'} at ${rounded(times[event])}.`;
  if (!failure) return headline(true, 'Dinner is a success', facts);
  const [tooSoon, tooLate] =
    event === 'serve'
      ? ['It is still raw', 'It has sunk']
      : ['The guests are not ready', 'The guests have left'];
  return headline(false, failure.broken[0].bound === 'min' ? tooSoon : tooLate, facts);
}

/** Draws the three verdicts. Each card selects a cook, and shows the baking times for which that cook succeeds. */
function drawCooks({ verdicts, successes }: LessonResult, { cook, bake }: Dinner): Content {
  return verdictCards(verdicts, (kind, title) => {
    const all = successes[kind];
    const cells = all.map(
      (works, at) =>
        markup`<span class="${works ? 'works' : 'fails'}${kind === cook && SHORTEST + at === bake && ' current'}">${works ? '✓' : '✗'}</span>`,
    );
    const count = `${kind === 'strong' ? 'Yours works' : 'Works'} for ${all.filter(Boolean).length} of ${all.length} baking times`;
    return {
      title: markup`<label><input type="radio" name="cook" value="${kind}"${kind === cook && ' checked'}> ${title}</label>`,
      more: markup`<div class="outcomes" aria-hidden="true">${cells}</div>
        <div class="ends"><small aria-hidden="true">${SHORTEST}</small><small>${count}</small><small aria-hidden="true">${SHORTEST + all.length - 1}</small></div>`,
    };
  });
}

/** Repeats the three verdicts in brief. A narrow screen keeps this in sight, since the cards are below its edge. */
function drawVerdictStrip({ verdicts }: LessonResult): Content {
  const cooks = [
    [verdicts.strong, 'Timetable'],
    [verdicts.dynamic, 'Reacting'],
    [verdicts.known, 'Foresight'],
  ] as const;
  const items = cooks.map(
    ([holds, cook]) => markup`<span class="${holds ? 'good' : 'bad'}">${holds ? '✓' : '✗'} ${cook}</span>`,
  );
  return markup`<div class="verdict-strip" aria-hidden="true">${items}</div>`;
}
