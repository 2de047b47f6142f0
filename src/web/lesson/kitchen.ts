import type { Conflict } from '../../explain/conflict.js';
import { check } from '../../pipeline/check.js';
import { prepareBelieving } from '../../pipeline/prepare.js';
import type { Plan } from '../../plan/plan.js';
import type { RunOptions } from '../../run/run.js';
import type { Range } from '../../explain/margins.js';
import { read } from '../worker/checked.js';
import { layOutNetwork, type NetworkLayout } from '../worker/graphs/network-layout.js';
import { Recorder } from '../worker/run/recorder.js';
import type { LimitRow, Recording } from '../worker/run/recording.js';
import { type Verdicts, verdictsOf } from '../../explain/verdicts.js';
import { type DialName, DIALS, type Dinner, dinnerSource, SHORTEST } from './dinner.js';

/** The library's results for one setting of the lesson's dinner. */
export interface LessonResult {
  readonly dinner: Dinner;
  readonly verdicts: Verdicts;
  /** For each cook, whether dinner succeeds at each whole baking time, from the shortest. */
  readonly successes: Readonly<Record<Dinner['cook'], readonly boolean[]>>;
  /** The values of each dial at which the chosen cook can always succeed. */
  readonly safe: Readonly<Partial<Record<DialName, Range>>>;
  readonly recording: Recording;
  /** The plan as a network, if that was asked for. */
  readonly network?: { plan: Plan; layout: NetworkLayout; conflict: readonly string[] };
}

const planOf = (dinner: Dinner): Plan => read(dinnerSource(dinner));
const wholeNumbers = (from: number, to: number): number[] =>
  Array.from({ length: to - from + 1 }, (_, at) => from + at);

type Survey = Pick<LessonResult, 'verdicts' | 'successes' | 'safe'>;

/** The last survey. Dragging the baking time changes only one run, so the survey can be reused. */
let last: { key: string; survey: Survey } | undefined;

export async function playLesson(
  dinner: Dinner,
  dials: readonly DialName[],
  withNetwork = false,
): Promise<LessonResult> {
  const plan = planOf(dinner);
  const { conflict } = check(plan);
  const key = JSON.stringify([{ ...dinner, bake: 0 }, dials]);
  if (last?.key !== key) last = { key, survey: await survey(plan, conflict, dinner, dials) };
  const [recorder, options] = setUpRun(plan, conflict, dinner);
  const recording = await recorder.record(options);
  const rows = recording.rows.map((row) => (row.kind === 'limit' ? aboutAction(row, dinner.event) : row));
  const network = withNetwork ? networkOf(plan, conflict?.constraints ?? []) : undefined;
  return { ...last.survey, dinner, recording: { ...recording, rows }, network };
}

/**
 * Restates a requirement as the times that it allows for the cook's action. A run counts it from whichever event came
 * first, and so would call a souffle late when it was served early.
 */
function aboutAction(row: LimitRow, action: string): LimitRow {
  const { since, at, earliest, latest } = row;
  const mirror = (time: number): number => since + at - time;
  const turned =
    row.event === action
      ? row
      : { ...row, event: action, at: since, earliest: mirror(latest), latest: mirror(earliest) };
  return { ...turned, since: Math.min(turned.at, turned.earliest) };
}

function networkOf(read: Plan, conflict: readonly string[]): LessonResult['network'] {
  // The lesson's plan is not in the editor, so its arrows lead to no line.
  const plan = { ...read, constraints: read.constraints.map((each) => ({ ...each, line: undefined })) };
  return { plan, layout: layOutNetwork(plan, conflict)!, conflict };
}

async function survey(
  plan: Plan,
  conflict: Conflict | null,
  dinner: Dinner,
  dials: readonly DialName[],
): Promise<Survey> {
  const successes = { strong: [] as boolean[], dynamic: [] as boolean[], known: [] as boolean[] };
  for (const cook of ['strong', 'dynamic', 'known'] as const) {
    for (const bake of wholeNumbers(SHORTEST, dinner.longest)) {
      const [recorder, options] = setUpRun(plan, conflict, { ...dinner, cook, bake });
      successes[cook].push((await recorder.play(options)).success);
    }
  }
  const safe = dials.flatMap((dial) => {
    const [least, most] = DIALS[dial].range;
    const passes = (value: number): boolean =>
      verdictsOf(planOf({ ...dinner, [dial]: value }).network)[dinner.cook] === true;
    const passing = wholeNumbers(least, most).filter(passes);
    return passing.length > 0 ? [[dial, [passing[0], passing.at(-1)!]] as const] : [];
  });
  return { verdicts: verdictsOf(plan.network), successes, safe: Object.fromEntries(safe) };
}

function setUpRun(plan: Plan, conflict: Conflict | null, dinner: Dinner): [Recorder, RunOptions] {
  const { cook, event, bake, late, longest } = dinner;
  // If the timer is so late that the souffle sinks before it rings, waiting for it never works. The best that a cook
  // can then do is to serve at a set time, or when it rings if that is sooner. The longest bake never leaves it raw.
  const isTimerUseless = cook === 'dynamic' && conflict !== null && event === 'serve';
  const at = isTimerUseless ? Math.min(bake + late, longest) : dinner.at;
  const timetable: RunOptions['policy'] = ({ now }) => ({ event, at: Math.max(now, at) });
  const recorder = new Recorder(prepareBelieving(plan, conflict, beliefOf(plan, conflict, dinner)));
  return [
    recorder,
    { durations: { bake }, policy: cook === 'strong' || isTimerUseless ? timetable : 'earliest' },
  ];
}

/** The network that a cook plans for. With null, the cook keeps only the hard bounds. */
function beliefOf(plan: Plan, conflict: Conflict | null, dinner: Dinner): Plan['network'] | null {
  if (dinner.cook === 'known') {
    const { network } = planOf({ ...dinner, late: 0, longest: dinner.bake });
    return {
      ...network,
      min: network.min.map((min, at) => (network.contingent[at] ? network.max[at] : min)),
    };
  }
  if (!conflict) return plan.network;
  return dinner.event === 'serve' ? null : planOf({ ...dinner, notice: 0 }).network;
}
