import type { ActivityDraft, Dependency } from '../draft.js';
import { atPlace } from '../../base/input-error.js';
import { suggestion } from '../../base/suggest.js';
import { counted, exact } from '../../base/words.js';
import type { NetworkBuilder } from './network-builder.js';

type Spans = ReadonlyMap<string, readonly [start: number, end: number]>;

/** Adds the ordering that one entry of an activity's `after` stands for. */
export function addDependency(
  builder: NetworkBuilder,
  spans: Spans,
  { name, line }: ActivityDraft,
  entry: string | Dependency,
): void {
  const {
    activity: earlier,
    type = 'FS',
    lag = 0,
    calendar,
  }: Dependency = typeof entry === 'string' ? { activity: entry } : entry;
  const from = spans.get(earlier)?.[type[0] === 'S' ? 0 : 1] ?? builder.indices.get(earlier);
  if (from === undefined) {
    const hint = suggestion(earlier, [...spans.keys(), ...builder.indices.keys()]);
    builder.refuse(`"${name}" comes after "${earlier}", which is not an activity or an event${hint}`, line);
  }
  if (!Number.isFinite(lag)) builder.refuse(`the lag of "${name}" after "${earlier}" must be finite`, line);
  const to = spans.get(name)![type[1] === 'S' ? 0 : 1];
  if (type === 'FS' && lag === 0)
    return builder.order('after', `${name} after ${earlier}`, from, to, { line });
  const detail = type + (lag === 0 ? '' : `${lag > 0 ? '+' : ''}${exact(lag)}`);
  const dependency = { activity: earlier, type };
  builder.order('after', `${name} after ${earlier} (${detail})`, from, to, {
    min: lag,
    line,
    dependency,
    calendar: lag === 0 ? undefined : calendar,
  });
}

/** The events whose times depend on nature: the ends of links, and every event that must follow one. */
export function uncertainEvents({ constraints }: NetworkBuilder): Set<number> {
  const followers = new Map<number, number[]>();
  for (const { from, to, min, kind } of constraints) {
    if (min === undefined && kind !== 'activity') continue;
    (followers.get(from) ?? followers.set(from, []).get(from)!).push(to);
  }
  const uncertain = new Set(constraints.filter(({ contingent }) => contingent).map(({ to }) => to));
  for (const event of uncertain) for (const follower of followers.get(event) ?? []) uncertain.add(follower);
  return uncertain;
}

/**
 * Lets an activity's finish wait for a finish-to-finish or start-to-finish dependency, where either side is uncertain.
 * The work then ends at an event of its own, `.done`, and the activity's `.end` waits. Otherwise the dependency could
 * be kept only by holding the start back for the worst case.
 */
export function letFinishesWait(builder: NetworkBuilder, uncertain: ReadonlySet<number>): void {
  const waitsForUncertain = new Map<number, boolean>();
  for (const { dependency, from, to } of builder.constraints) {
    if (dependency?.type[1] === 'F')
      waitsForUncertain.set(to, waitsForUncertain.get(to) || uncertain.has(from));
  }
  for (const work of builder.constraints.filter(
    ({ kind, to }) => kind === 'activity' && waitsForUncertain.has(to),
  )) {
    const { name, to: end, contingent, max = Infinity, line } = work;
    if (max === Infinity && !contingent) continue;
    // The max of a fail-safe activity bounds its real end, so that end cannot wait.
    if (work.failSafe) continue;
    // A milestone has no work to start early.
    if ((max === 0 && !work.exposure) || !(contingent || waitsForUncertain.get(end))) continue;
    work.to = builder.declareNew(`${name}.done`);
    builder.order('after', `${name} finishes when done`, work.to, end, { line, role: 'finish waits' });
  }
}

/**
 * Warns of a lead on uncertain work. Other schedule risk tools start the follower early, as if they knew when that
 * work would end, so their results differ from ours.
 */
export function leadWarning(
  builder: NetworkBuilder,
  uncertain: ReadonlySet<number>,
  file?: string,
): string[] {
  const leads = builder.constraints.filter(
    ({ dependency, min = 0, from }) => dependency && min < 0 && uncertain.has(from),
  );
  if (leads.length === 0) return [];
  const [{ name, line }] = leads;
  const others = leads.length > 1 ? `, like ${counted(leads.length - 1, 'other')},` : '';
  const text = `"${name}"${others} is a lead on uncertain work; nobody knows in advance when that work will end, so the lead counts back from its latest possible end`;
  return [atPlace({ file, line }, text)];
}

/**
 * Warns of an activity whose finish waits while other work depends on its start. The critical path method would hold
 * that start back, and with it the other work.
 */
export function earlyStartWarning({ constraints }: NetworkBuilder, file?: string): string[] {
  const waiting = new Set(constraints.filter(({ role }) => role === 'finish waits').map(({ from }) => from));
  const startsWithFollowers = new Set(
    constraints.filter(({ dependency }) => dependency?.type[0] === 'S').map(({ from }) => from),
  );
  const early = constraints.filter(
    ({ kind, from, to }) => kind === 'activity' && waiting.has(to) && startsWithFollowers.has(from),
  );
  if (early.length === 0) return [];
  const [{ name, line }] = early;
  const others = early.length > 1 ? `, like ${counted(early.length - 1, 'other')},` : '';
  const text =
    `"${name}"${others} starts as soon as it can while its finish waits for a dependency, so work that depends on its start can ` +
    'begin sooner than the critical path shows; if it cannot start so early, give its start a dependency too';
  return [atPlace({ file, line }, text)];
}
