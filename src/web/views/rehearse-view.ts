import { DEFAULT_POLICIES, POLICY_NAMES } from '../../dispatch/policies/policy.js';
import { isImported } from '../../formats/readers.js';
import type { Nature } from '../../nature/nature.js';
import { DEFAULT_SEED } from '../../nature/random.js';
import { type Content, markup, note } from '../../report/charts/markup.js';
import { findings } from '../../report/html/findings.js';
import { find, onClick, problemText } from '../dom.js';
import { isSameSource, type Source } from '../store/source.js';
import type { Jobs } from '../worker/main.js';
import { canForce, checkbox, forceBox, natureMenu, numberField, textField } from './fields.js';
import { POLICY_WORDS } from '../../report/text/method-text.js';
import { glossary } from './glossary.js';
import { drawRejection } from './run-outcome.js';
import { PlanView, type ViewSettings } from './view.js';

const DEFAULTS = {
  ...{ runs: '10000', nature: 'plan', seed: DEFAULT_SEED },
  ...Object.fromEntries(DEFAULT_POLICIES.map((name) => [name, 'on'])),
};

type Options = Parameters<Jobs['rehearse']>[1];

/** Many runs of several policies, with the report's charts. */
export class RehearseView extends PlanView {
  /** The last rehearsal that was asked for, and what it has found. */
  private last: { source: Source; options: Options; found?: Content } | undefined;

  constructor(
    panel: HTMLElement,
    private readonly currentSource: () => Source,
    replay: (settings: ViewSettings) => void,
  ) {
    super(
      panel,
      DEFAULTS,
      (done, total) => (find<HTMLProgressElement>('progress', panel).value = done / total),
    );
    panel.addEventListener('submit', (event) => {
      event.preventDefault();
      if (this.background.busy) this.stop();
      else this.rehearse();
      this.draw();
    });
    onClick(panel, 'replay', (value) => {
      const [run, place] = value.split(' ');
      const { policies, nature, seed, force } = this.last!.options;
      replay({
        policy: policies[Number(place)],
        nature: nature as string,
        seed: String(seed),
        force: force ? 'on' : '',
        run,
      });
    });
  }

  override restore(settings: ViewSettings): void {
    super.restore(settings);
    this.stop();
  }

  protected begin(): void {
    if (!isSameSource(this.last?.source, this.checked.source)) this.stop();
    this.draw();
    this.panel.ariaBusy = 'false';
  }

  private stop(): void {
    this.background.cancel();
    this.last = undefined;
  }

  private options(): Options {
    return {
      policies: POLICY_NAMES.filter((name) => this.get(name) !== ''),
      ...{ runs: Number(this.get('runs')), nature: this.get('nature') as Nature, seed: this.get('seed') },
      force: this.get('force') !== '' && canForce(this.checked),
    };
  }

  /** It takes the text as it is now, so it need not wait for the check of an edit. */
  private rehearse(): void {
    const asked: NonNullable<typeof this.last> = (this.last = {
      source: this.currentSource(),
      options: this.options(),
    });
    const replay = (run: number, policy: number): Content =>
      markup`<button data-replay="${run} ${policy}">Replay run ${run}</button>`;
    void this.background
      .ask('rehearse', asked.source, asked.options)
      .then(({ result, evidence }) =>
        result.runs > 0 ? findings(result, evidence, replay) : drawRejection(result, 'Not rehearsed'),
      )
      .catch(problemText)
      .then((found) => {
        asked.found = found;
        this.draw();
      });
  }

  protected content(): Content {
    const { last, checked } = this;
    const { busy } = this.background;
    const isStale =
      last?.found !== undefined && JSON.stringify(last.options) !== JSON.stringify(this.options());
    const policies = POLICY_NAMES.map((name) =>
      checkbox(name, name, this.get(name) !== '', POLICY_WORDS[name]),
    );
    // Each policy has a P80 of its own, and none is the critical path's.
    const pointer =
      isImported(checked.plan) &&
      note("For this project's P50 and P80, see the Project tab. This tab compares ways of dispatching it.");
    return markup`${pointer}<form>
        <div class="policies" role="group" aria-label="Policies">${policies}</div>
        <div class="settings">${natureMenu(this.get('nature'))}${forceBox(checked, this.get('force') !== '')}</div>
        <div class="controls">
          <button class="primary">${busy ? 'Stop' : 'Rehearse'}</button>
          ${numberField('Runs', 'runs', this.get('runs'), 1)}${textField('Seed', 'seed', this.get('seed'))}
          ${busy && markup`<progress aria-label="Runs made"></progress>`}
          <span class="note" role="status">${isStale && 'The results below are for other settings. Rehearse again.'}</span>
        </div>
      </form>
      <div class="findings"${isStale && ' inert'}>${last ? last.found : note('Every policy meets the same outcomes, so their differences are their own.')}</div>
      ${glossary('policy', 'nature', 'seed', 'makespan', 'slack')}`;
  }
}
