import { find } from './dom.js';
import type { Checked, View } from './views/view.js';

/** Shows one view at a time, and gives a view the plan only when it is in sight. */
export class Tabs {
  private current: string;
  private checked: Checked | undefined;
  private readonly upToDate = new Set<string>();

  constructor(private readonly views: Readonly<Record<string, View>>) {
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
    this.select((this.current = names[0]));
  }

  /** With no plan, the last one stays in sight but out of reach. */
  setPlan(checked: Checked | undefined): void {
    this.checked = checked;
    this.upToDate.clear();
    find('#stale').hidden = checked !== undefined;
    this.select(this.current);
  }

  select(chosen: string): void {
    const { checked, upToDate } = this;
    this.current = chosen;
    for (const [name, view] of Object.entries(this.views)) {
      const selected = name === chosen;
      Object.assign(find(`#${name}-tab`), { ariaSelected: String(selected), tabIndex: selected ? 0 : -1 });
      Object.assign(find(`#${name}`), { hidden: !selected, inert: !checked });
      if (!selected || !checked) view.pause?.();
    }
    if (!checked || upToDate.has(chosen)) return;
    upToDate.add(chosen);
    this.views[chosen].open(checked);
  }
}
