import { DEFAULT_POLICIES, POLICY_NAMES, type PolicyName } from '../../dispatch/policies/policy.js';
import { type Content, headline, markup, note } from '../../report/charts/markup.js';
import { findings } from '../../report/html/findings.js';
import type { Nature } from '../../nature/nature.js';
import { Background } from '../background.js';
import { find, onClick, problemText, show } from '../dom.js';
import type { StageSettings } from '../worker/stage.js';
import { field, FORCE_FIELD, NATURE_FIELD, offerForce, SEED_FIELD, sharedSettings } from './fields.js';
import type { Checked, View } from './view.js';

const INVITATION = note('Every policy meets the same outcomes, so their differences are their own.');

/** Many runs of several policies, with the report's charts. */
export function rehearseView(panel: HTMLElement, replay: (settings: StageSettings) => void): View {
  const boxes = POLICY_NAMES.map(
    (name) =>
      markup`<label><input type="checkbox" name="policy" value="${name}"${DEFAULT_POLICIES.includes(name) && ' checked'}> ${name}</label>`,
  );
  show(
    panel,
    markup`<form>
      <div class="controls" role="group" aria-label="Policies"><span class="note">Policies</span>${boxes}</div>
      <div class="controls">
        <button class="primary">Rehearse</button>
        <label>Runs <input name="runs" type="number" min="1" value="10000" required></label>
        ${NATURE_FIELD}${SEED_FIELD}${FORCE_FIELD}<progress aria-label="Runs made" hidden></progress>
      </div>
    </form><div class="findings"></div>`,
  );
  const form = find<HTMLFormElement>('form', panel);
  const progress = find<HTMLProgressElement>('progress', panel);
  const background = new Background((done, total) => (progress.value = done / total));
  let checked: Checked;
  let settingsOf: (run: number, policy: number) => StageSettings;

  function display(content: Content): void {
    progress.hidden = !background.busy;
    progress.removeAttribute('value');
    show(find('button', form), background.busy ? 'Stop' : 'Rehearse');
    show(find('.findings', panel), content);
  }

  function reset(): void {
    background.cancel();
    display(INVITATION);
  }

  async function rehearse(): Promise<Content> {
    const shared = sharedSettings(panel);
    const policies = new FormData(form).getAll('policy') as PolicyName[];
    const options = {
      ...shared,
      nature: shared.nature as Nature,
      policies,
      runs: field(panel, 'runs').valueAsNumber,
    };
    const coming = background.ask('rehearse', checked.plan, options);
    display(null);
    const { result, evidence } = await coming;
    if (result.runs === 0) {
      return [
        headline(false, 'Not rehearsed', 'The plan is not controllable.'),
        note('Tick "Force" to rehearse it anyway.'),
      ];
    }
    settingsOf = (run, policy) => ({ ...shared, run, policy: policies[policy] });
    return findings(
      result,
      evidence,
      (run, policy) => markup`<button data-replay="${run} ${policy}">Replay run ${run}</button>`,
    );
  }

  form.onsubmit = (event) => {
    event.preventDefault();
    if (background.busy) reset();
    else void rehearse().catch(problemText).then(display);
  };
  onClick(panel, 'replay', (run, policy) => replay(settingsOf(run, policy)));

  return {
    open(latest) {
      offerForce(panel, (checked = latest));
      reset();
    },
  };
}
