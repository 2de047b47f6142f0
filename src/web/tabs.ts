import { find } from './dom.js';
import type { LessonView } from './lesson/lesson-view.js';
import type { ProjectView } from './project/project-view.js';
import type { PageState } from './store/link.js';
import { PlanView } from './views/view.js';
import type { Checked } from './worker/checked.js';

/** Shows one view at a time. A view receives the plan only while it is visible. */
export class Tabs {
  current = '';
  private plan: Checked | 'being checked' | 'none' = 'being checked';
  private readonly upToDate = new Set<string>();

  constructor(
    private readonly views: Readonly<Record<string, PlanView | LessonView | ProjectView>>,
    private readonly onSelect: () => void,
  ) {
    const names = Object.keys(views);
    names.forEach((name, at) => {
      const tab = find(`#${name}-tab`);
      const targets: Record<string, number> = {
        ArrowLeft: at - 1,
        ArrowRight: (at + 1) % names.length,
        Home: 0,
        End: -1,
      };
      tab.onclick = () => this.select(name);
      tab.onkeydown = (event) => {
        if (!(event.key in targets)) return;
        event.preventDefault();
        this.select(names.at(targets[event.key])!);
        find(`#${this.current}-tab`).focus();
      };
    });
    find('#hide').onclick = () => this.hideEditor(!this.isEditorHidden);
  }

  get state(): PageState {
    return {
      tab: this.current,
      ...(this.isEditorHidden && { editor: 'hidden' }),
      ...this.views[this.current].settings,
    };
  }

  /** Puts every view back to its defaults. A link to a plan then shows the same in an open page as in a new one. */
  reset(): void {
    for (const view of Object.values(this.views)) view.restore({});
  }

  goTo({ tab, editor, ...settings }: PageState): void {
    const name = Object.hasOwn(this.views, tab) ? tab : 'network';
    this.views[name].restore(settings);
    this.upToDate.delete(name);
    this.hideEditor(editor === 'hidden');
    this.select(name);
  }

  /** Whether the view on show needs the plan's verdict. The lesson and the project view do not. */
  get needsVerdict(): boolean {
    return this.views[this.current] instanceof PlanView;
  }

  private get isEditorHidden(): boolean {
    return document.body.classList.contains('projected');
  }

  hideEditor(isHidden: boolean): void {
    document.body.classList.toggle('projected', isHidden);
    find('#hide').textContent = isHidden ? 'Show editor' : 'Hide editor';
  }

  /** Sets the plan for the views. If the text has no valid plan, the last view stays visible but is disabled. */
  setPlan(plan: Tabs['plan']): void {
    this.plan = plan;
    this.upToDate.clear();
    this.select(this.current);
  }

  select(chosen: string): void {
    const { plan, upToDate } = this;
    this.current = document.body.dataset.tab = chosen;
    for (const [name, view] of Object.entries(this.views)) {
      const selected = name === chosen;
      const inert = plan === 'none' && view instanceof PlanView;
      Object.assign(find(`#${name}-tab`), { ariaSelected: String(selected), tabIndex: selected ? 0 : -1 });
      Object.assign(find(`#${name}`), { hidden: !selected, inert });
      if (selected) find('#stale').hidden = !inert;
      if (!selected || inert) view.pause();
    }
    this.onSelect();
    const view = this.views[chosen];
    if (!(view instanceof PlanView)) return view.open();
    if (typeof plan === 'string') find(`#${chosen}`).ariaBusy = String(plan === 'being checked');
    else if (!upToDate.has(chosen)) {
      upToDate.add(chosen);
      view.open(plan);
    }
  }
}
