import type { NATURE_NAMES } from '../../nature/nature.js';
import { type Markup, markup } from '../../report/charts/markup.js';

export const NATURES: Record<(typeof NATURE_NAMES)[number] | 'overrun:0.05', string> = {
  plan: "draws each duration from the plan's own distribution",
  uniform: 'draws each duration evenly between its bounds',
  min: 'makes every duration its shortest',
  max: 'makes every duration its longest',
  extremes: 'tosses a coin between shortest and longest',
  typical: 'makes every duration its median',
  'overrun:0.05': 'takes 1 duration in 20 past its max',
};

const TERMS = {
  event: 'An instant, such as the start or end of an activity.',
  'uncertain duration':
    'A duration that nature picks, between a min and a max. Its end is observed, not chosen.',
  requirement: 'A min or a max on the time between two events, which has to be met.',
  controllable: 'Some way of reacting meets every requirement, whatever durations nature picks.',
  conflict: 'Constraints that are not controllable together. Without any one of them, the others are.',
  margin: 'How far a bound can move before the verdict changes, if all the others stay put.',
  dispatcher: 'Whoever executes the events as the plan runs. It knows only the past.',
  policy: "The dispatcher's rule for what to do next.",
  nature: 'Whatever decides the uncertain durations.',
  seed: 'Any text. The same seed and run number always give the same random draws.',
  enabled: 'Everything that the event must follow has happened.',
  'safe window': 'The times at which an enabled event can be executed with the guarantee intact.',
  wait: 'Hold an event until an uncertain duration ends, or until a set time if that comes first.',
  delay: 'Hold an event until a set time after another.',
  'on track':
    'The guarantee holds. "At risk" means that it does not, and "broken" that a requirement has been missed.',
  makespan: 'The time of the last event. P80 is the makespan that 80% of runs keep within.',
  slack: 'The time to spare against a bound.',
  ready: 'No negative edge enters the node, so nothing that is left has to come after it.',
  bucket: 'All the edges into and out of one node.',
  dominated: 'A tighter edge now joins the same two nodes.',
  'lower case': 'A label such as "drive: 0" holds only if that duration is at its shortest.',
  'upper case': 'A label such as "DRIVE: −20" holds only if that duration is at its longest.',
  'negative cycle': 'Edges that lead back to their start and add up to less than 0: an event before itself.',
};

export function glossary(...terms: (keyof typeof TERMS)[]): Markup {
  const entries = terms.map((term) => markup`<dt>${term}</dt><dd>${TERMS[term]}</dd>`);
  return markup`<details class="glossary"><summary>What the words mean</summary><dl>${entries}</dl></details>`;
}
