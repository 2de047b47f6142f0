import type { Plan } from '../../plan/plan.js';
import { grouped } from '../../plan/words.js';
import { markup } from '../../report/charts/markup.js';
import { Background } from '../background.js';
import { find, problemText, setAvailable, show } from '../dom.js';
import { slideBody, slideCaption } from '../draw/slide.js';
import type { Slide } from '../worker/walkthrough.js';
import type { View } from './view.js';

/** Bucket elimination, forwards and back. */
export function algorithmView(panel: HTMLElement): View {
  show(
    panel,
    markup`<div class="controls">
      <button class="back">Back</button><button class="forward primary">Forward</button><button class="last">To the end</button>
      <input type="range" aria-label="Step" min="0" value="0"><span class="position note"></span>
    </div><div class="caption" role="status"></div><div class="slide"></div>`,
  );
  const background = new Background();
  const part = (name: string): HTMLElement => find(`.${name}`, panel);
  const slider = find<HTMLInputElement>('input', panel);
  let plan: Plan;
  let recorded = false;

  async function draw(coming: Promise<Slide>): Promise<void> {
    try {
      const slide = await coming;
      recorded = true;
      slider.max = String(slide.count - 1);
      // The slider may have moved while the worker was busy.
      if (slide.index !== slider.valueAsNumber) return goTo(slider.valueAsNumber);
      show(part('position'), `Step ${grouped(slide.index)} of ${grouped(slide.count - 1)}`);
      show(part('caption'), slideCaption(plan, slide));
      show(part('slide'), slideBody(plan, slide));
      setAvailable(part('back'), slide.index > 0);
      for (const name of ['forward', 'last']) setAvailable(part(name), slide.index < slide.count - 1);
    } catch (error) {
      show(part('caption'), problemText(error));
      for (const name of ['position', 'slide']) show(part(name), null);
    }
    panel.ariaBusy = 'false';
  }

  function goTo(index: number): void {
    slider.valueAsNumber = index;
    if (recorded && !background.busy) void draw(background.ask('slide', slider.valueAsNumber));
  }

  slider.oninput = () => goTo(slider.valueAsNumber);
  part('back').onclick = () => goTo(slider.valueAsNumber - 1);
  part('forward').onclick = () => goTo(slider.valueAsNumber + 1);
  part('last').onclick = () => goTo(Number(slider.max));

  return {
    open(checked) {
      ({ plan } = checked);
      recorded = false;
      slider.max = String(Number.MAX_SAFE_INTEGER);
      slider.value = '0';
      panel.ariaBusy = 'true';
      void draw(background.ask('startWalkthrough', plan));
    },
  };
}
