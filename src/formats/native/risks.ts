// Reads the keys for things that may go wrong: `risks`, and an activity's `chance` and `retry`.

import type { ActivityDraft, Impact, Retry, Risk } from '../../plan/draft.js';
import { parseChance, parseNumber, type ParseTime, type Times } from '../numbers.js';
import { refuse } from '../refuse.js';
import { Fields, numberOf, oneOrMany, textOf, type Tree } from '../tree/tree.js';
import { keysOf, RETRY, RISK } from './keys.js';

export function readRetry(tree: Tree): Retry {
  if (!(tree.value instanceof Map))
    refuse(
      '"retry" needs the chance that an attempt fails and how often to try again, as in { chance: 0.1, times: 2 }',
      tree.line,
    );
  const fields = new Fields(tree, '"retry"').only(keysOf(RETRY));
  return { chance: fields.finite('chance', parseChance), times: fields.finite('times') };
}

export function readRisks(tree: Tree, times: Times, activities: readonly ActivityDraft[]): Risk[] {
  const calendars = new Map([
    ...activities.map(({ id, calendar }) => [id, calendar] as const),
    ...activities.map(({ name, calendar }) => [name, calendar] as const),
  ]);
  return oneOrMany(tree).map((item) => {
    const fields = new Fields(item, 'a risk').only(keysOf(RISK));
    const to = oneOrMany(fields.get('to') ?? fields.missing('to')).map((each) =>
      textOf(each, 'an entry of "to"'),
    );
    const { duration } = times.inCalendar(sharedCalendar(to.map((name) => calendars.get(name))));
    return {
      name: fields.neededText('name'),
      chance: fields.finite('chance', parseChance),
      multiplies: fields.read('multiplies', (impact) => readImpact(impact, '"multiplies"', parseNumber)),
      adds: fields.read('adds', (impact) => readImpact(impact, '"adds"', duration)),
      to,
      line: fields.line,
    };
  });
}

/** The calendar whose days an impact such as `5d` means: that of the risk's activities, or else the plan's own. */
export function sharedCalendar(calendars: readonly (string | undefined)[]): string | undefined {
  return new Set(calendars).size === 1 ? calendars[0] : undefined;
}

function readImpact(tree: Tree, what: string, parse: ParseTime): Impact {
  if (!Array.isArray(tree.value)) return numberOf(tree, what, parse);
  if (tree.value.length !== 3)
    refuse(
      `${what} must be one number, or three as in [1, 2, 4]: the least, the most likely and the most`,
      tree.line,
    );
  const [least, likely, most] = tree.value.map((item) => numberOf(item, what, parse));
  return [least, likely, most];
}
