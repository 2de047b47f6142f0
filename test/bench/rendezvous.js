// Plans in which 500 activities must all end shortly before one event: explaining a conflict, and compiling.
import { check } from '../../dist/lib/index.js';
import { prepare } from '../../dist/lib/pipeline/prepare.js';
import { constructPlan } from '../../dist/lib/plan/construct/construct-plan.js';
import { toDraft } from '../../dist/lib/plan/construct/to-draft.js';
import { generated, show, timedInTurn } from './support.js';

/** The windows of the first, the middle and the last activity, as indices of constraints. */
const WINDOWS = [3, 750, 1497];

/** The same plan with one window closed to a point, which makes it uncontrollable. */
function closed(plan, window) {
  const draft = toDraft(plan);
  const { constraints } = draft;
  const point = { ...constraints[window], max: constraints[window].min };
  const result = constructPlan({ ...draft, constraints: constraints.with(window, point) });
  if (check(result).controllable) throw new Error(`closing constraint ${window} makes no conflict`);
  return result;
}

export default function rendezvous() {
  const rows = ['gather', 'staggered'].map((family) => {
    const plan = generated(family, 1000);
    const [checking, ...explaining] = timedInTurn(
      [plan, ...WINDOWS.map((window) => closed(plan, window))].map((each) => () => check(each)),
    );
    const [compiling] = timedInTurn([() => prepare(plan).dispatchable.deadlines()]);
    return [family, checking, Math.max(...explaining), compiling];
  });
  show(
    'A rendezvous of 1,000 events: CPU milliseconds',
    ['', 'check', 'slowest of three explained conflicts', 'check+compile'],
    rows,
  );
}
