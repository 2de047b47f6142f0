import { counted, exact, listed, withUnit } from '../../base/words.js';
import { linksOf, type Network, NONE } from '../../plan/network.js';
import type { Plan } from '../../plan/plan.js';
import { toUnits } from '../../plan/time.js';
import { type ClassifiedConflict, isUncertain, takenBothWays } from '../conflict-kind.js';
import type { FoundConflict, LatencyCause } from '../conflict.js';
import { type CycleEdge, lengthOf } from '../refutation.js';
import { BoundPhrases } from './bound-phrases.js';
import { type CyclePart, dynamicParts, splitAtLongestDelay, strongParts } from './cycle-parts.js';

const MOST_STRETCHES = 6;

/** The reasoning behind a conflict, as sentences. */
export function explain(plan: Plan, found: FoundConflict, failure: ClassifiedConflict): string[] {
  const say = new BoundPhrases(plan, found.members, failure.network);
  if (failure.kind === 'inconsistent') return inconsistency(say, failure);
  const sentences =
    failure.kind === 'durations'
      ? badOutcome(say, failure)
      : lackOfForesight(say, failure, found.property === 'strong');
  if (found.planInconsistent) {
    sentences.push(
      'Apart from this conflict, the plan contradicts itself: no schedule meets it, whatever the durations.',
    );
  }
  return sentences;
}

function inconsistency(say: BoundPhrases, { network, walk, worstWalk }: ClassifiedConflict): string[] {
  // The plan itself may be sound: a failed run's conflict is found with its durations fixed at what they took.
  const opening = 'This is a contradiction';
  if (network.from.length === 1 && network.min[0] > network.max[0]) {
    return [`${opening}: the min of ${say.name(0)} is above its max.`];
  }
  const hasNature = linksOf(network).some((link) => isUncertain(network, link));
  const sentences = [
    `${opening}: no schedule meets these constraints${hasNature ? ', whatever the uncertain durations are' : ''}.`,
  ];
  if (!walk) return sentences;
  sentences.push(...contradiction(say, walk, false));
  if (worstWalk && lengthOf(worstWalk) < lengthOf(walk) && takenBothWays(network, worstWalk).size === 0) {
    sentences.push(`If ${say.outcome(worstWalk)}, it misses by ${say.amount(-lengthOf(worstWalk))}.`);
  }
  return sentences;
}

function badOutcome(say: BoundPhrases, { walk }: ClassifiedConflict): string[] {
  if (!walk)
    return [
      'For some durations no schedule meets these constraints, even if the durations are known in advance.',
    ];
  return [
    `If ${say.outcome(walk.toReversed())}, no schedule meets these constraints, even if that is known in advance.`,
    ...contradiction(say, walk, true),
  ];
}

/** A cycle in which each link has one duration: an event is pushed later than it may be. */
function contradiction(say: BoundPhrases, walk: readonly CycleEdge[], pinned: boolean): string[] {
  const { delay, limit } = splitAtLongestDelay(walk);
  const start = say.to(delay.at(-1)!);
  const gap = say.amount(-lengthOf(walk));
  const opening = [`Counting from ${start}:`, ...say.steps(delay, 'later', pinned)];
  if (limit.length === 0) return [...opening, `So ${start} would have to come ${gap} after itself.`];
  return [...opening, 'But:', ...say.steps(limit, 'earlier', pinned), `That misses by ${gap}.`];
}

function lackOfForesight(
  say: BoundPhrases,
  { network, walk, onlyForesight }: ClassifiedConflict,
  strong: boolean,
): string[] {
  const links = walk
    ? [...takenBothWays(network, walk)]
    : linksOf(network).filter((l) => isUncertain(network, l));
  const lengths = `how long ${say.links(links)} ${links.length === 1 ? 'takes' : 'take'}`;
  const parts = walk && (strong ? strongParts(network, walk) : dynamicParts(network, walk));
  const closing = onlyForesight
    ? ['If the durations were known in advance, these constraints could always be met.']
    : [];
  const summary = strong
    ? `A fixed timetable cannot react to ${lengths}.`
    : `The dispatcher would have to know in advance ${lengths}.`;
  if (!walk || !parts) {
    return [
      summary,
      'The reasoning is too long to give step by step. The inequalities sum it up.',
      ...closing,
    ];
  }

  const gap = say.amount(-lengthOf(walk));
  if (parts.length === 2 && (strong || parts[1].unforeseen === NONE)) {
    const [early, late] =
      lengthOf(parts[0].edges) >= lengthOf(parts[1].edges) || !strong ? parts : parts.toReversed();
    return [
      strong ? summary : cannotWait(say, early),
      ...variation(say, network, walk, links),
      ...supposing(say, early.edges, 'earlier'),
      ...supposing(say, late.edges, 'later'),
      `No one time for ${say.from(late.edges[0])} suits both cases: they are ${gap} apart.`,
      ...closing,
    ];
  }
  const told = new Map<string, string[]>();
  for (const part of parts) {
    const sentences =
      part.unforeseen === NONE
        ? supposing(say, part.edges, 'later')
        : [...supposing(say, part.edges, 'earlier'), tooSoon(say, part)];
    told.set(sentences.join(), sentences);
  }
  return [
    summary,
    ...[...told.values()].slice(0, MOST_STRETCHES).flat(),
    ...(told.size > MOST_STRETCHES ? [`(${counted(told.size - MOST_STRETCHES, 'more case')})`] : []),
    `No ${strong ? 'timetable' : 'way of dispatching'} suits all these cases: together they miss by ${gap}.`,
    ...closing,
  ];
}

/** Sums the conflict up in one sentence, if the links that cannot be foreseen are its only uncertainty. */
function variation(
  say: BoundPhrases,
  network: Network,
  walk: readonly CycleEdge[],
  links: number[],
): string[] {
  const unforeseen = new Set(links);
  const spread = -lengthOf(walk.filter(({ constraint }) => unforeseen.has(constraint)));
  const others = [...new Set(walk.map(({ constraint }) => constraint))].filter(
    (each) => !unforeseen.has(each),
  );
  const allowed = spread + lengthOf(walk);
  const ownSpread = links.reduce((sum, link) => sum + network.max[link] - network.min[link], 0);
  if (allowed < 0 || spread !== ownSpread || others.some((other) => isUncertain(network, other))) return [];
  const stated = others.filter((other) => !say.isOrdering(other));
  const varies = links.length === 1 ? 'varies by' : 'together vary by';
  const allows = stated.length === 1 ? `${say.name(stated[0])} allows` : 'the other constraints allow';
  return [
    `${say.links(links)} ${varies} ${say.amount(spread)}, and ${allows} for ${allowed > 0 ? say.amount(allowed) : 'none'}.`,
  ];
}

function supposing(say: BoundPhrases, edges: readonly CycleEdge[], sense: 'earlier' | 'later'): string[] {
  const outcome = say.outcome(sense === 'earlier' ? edges : edges.toReversed());
  const start = sense === 'earlier' ? say.from(edges[0]) : say.to(edges.at(-1)!);
  return [
    `${outcome ? `If ${outcome}, then counting` : 'Counting'} from ${start}:`,
    ...say.steps(edges, sense, true),
  ];
}

function cannotWait(say: BoundPhrases, { edges: [link, ...remainder] }: CyclePart): string {
  const outcome = say.outcome(remainder);
  const order = `${say.to(remainder.at(-1)!)} has to happen before ${say.to(link)} can be observed`;
  return `${outcome && `If ${outcome}, `}${order}, so its time must be chosen without knowing that end.`;
}

function tooSoon(say: BoundPhrases, { edges, unforeseen }: CyclePart): string {
  const order = `That is before ${say.to(edges[0])} can be observed`;
  return `${order}, so it has to hold however long ${say.name(unforeseen)} takes.`;
}

const MOST_LINKS_TOLD = 4;

/** The reasoning behind a conflict that is due to latency, as sentences. */
export function explainLatency(
  plan: Plan,
  members: readonly number[],
  cause: LatencyCause,
  failsIfPrompt: boolean,
): string[] {
  const { constraints, network, tick, unit } = plan;
  const { least, most } = network.delays!;
  const amount = (units: number): string => withUnit(exact(units), unit);
  const late = members.filter((member) => network.contingent[member] && most[member] > 0);

  function describeLink(link: number): string[] {
    const { to, role, min, max } = constraints[link];
    const [soonest, latest] = [least[link], most[link]].map((ticks) => toUnits(ticks, tick));
    let observation = `is reported ${exact(soonest)} to ${amount(latest)} after it happens, and the message does not say when that was`;
    if (soonest === latest) observation = `may not be reported until ${amount(latest)} after it happens`;
    if (latest === Infinity)
      observation = `is never reported, and varies by ${amount(toUnits(network.max[link] - network.min[link], tick))}`;
    if (role === 'fact') observation = `is only known to have come between ${exact(min)} and ${exact(max)}`;
    const hurried = members
      .map((member) => constraints[member])
      .find((each) => !each.contingent && each.from === to && each.max >= 0 && each.max < latest);
    const reaction =
      hurried && `  But "${hurried.name}" needs "${hurried.to}" at most ${amount(hurried.max)} after it.`;
    return [`  "${to}" ${observation}.`, ...(reaction ? [reaction] : [])];
  }

  const untold = late.length - MOST_LINKS_TOLD;
  return [
    'This is due to latency: if every end were reported at once, these constraints could always be met.',
    ...late.slice(0, MOST_LINKS_TOLD).flatMap(describeLink),
    ...(untold > 0 ? [`  (${counted(untold, 'more uncertain duration')})`] : []),
    ...remedy(cause, amount),
    ...(failsIfPrompt ? ['The plan also has another conflict, which remains even with no latency.'] : []),
  ];
}

function remedy({ links, wouldDo, planPasses }: LatencyCause, amount: (units: number) => string): string[] {
  if (wouldDo === null) return [];
  const whose =
    links.length > MOST_LINKS_TOLD ? 'these uncertain durations' : listed(links.map((link) => `"${link}"`));
  const outcome =
    planPasses === null
      ? ''
      : planPasses
        ? ', and make the whole plan controllable'
        : ', but the plan has another';
  const latency = wouldDo === 0 ? 'Only a latency of 0' : `A latency of at most ${amount(wouldDo)}`;
  return [`${latency} for ${whose} would remove this conflict${outcome}.`];
}
