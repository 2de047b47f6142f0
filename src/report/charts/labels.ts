// Fits the names of a chart's rows into their column. A schedule's names often share a long beginning, and differ only
// in a floor or an ID at the end. So a name is wrapped before it is cut, and a cut keeps what tells it from the others.
import { numberedIfAlike } from '../number-phrases.js';
import { textWidth, truncateToWidth } from './chart.js';

/** Room for an ellipsis, and for the first letters by which a name differs. */
const DIFFERENCE_WIDTH = 50;

/** The lines of each label. Labels that differ never read alike. */
export function fitLabels(labels: readonly string[], width: number, mostLines: 1 | 2): string[][] {
  // Breaking a line at a space leaves some of it empty.
  const room = mostLines === 1 ? width : 1.8 * width;
  const distinct = [...new Set(labels)];
  const cut = numberedIfAlike(distinct.map((label) => shorten(label, distinct, room)));
  return labels.map((label) => {
    const words = cut[distinct.indexOf(label)];
    return mostLines === 1 || textWidth(words) <= width ? [words] : breakInTwo(words, width);
  });
}

function shorten(label: string, all: readonly string[], room: number): string {
  if (textWidth(label.slice(0, 400)) <= room) return label;
  const letters = [...label];
  const shared = Math.max(
    0,
    ...all.map((other) => (other === label ? 0 : sharedLength(letters, [...other]))),
  );
  // The rest of the room is for a number, should two still read alike.
  const usable = room - 24;
  const beginning = letters.slice(0, shared).join('');
  if (textWidth(beginning.slice(0, 400)) + DIFFERENCE_WIDTH <= usable) return truncateToWidth(label, usable);
  // The word before the difference often says what it is, as in "Floor 2".
  const context = /(\S{0,12} )?\S{0,12}$/u.exec(beginning.slice(-60))![0];
  const ending = truncateToWidth(context + letters.slice(shared).join(''), 0.7 * usable);
  return `${truncateToWidth(label, usable - textWidth(ending) - 5)} ${ending}`;
}

function sharedLength(one: readonly string[], other: readonly string[]): number {
  const differsAt = one.findIndex((letter, at) => letter !== other[at]);
  return differsAt < 0 ? one.length : differsAt;
}

/** Breaks at the last space that lets both lines fit, or else within a word. */
function breakInTwo(words: string, width: number): string[] {
  const letters = [...words];
  let end = letters.length;
  while (end > 1 && textWidth(letters.slice(0, end).join('')) > width) end--;
  const space = letters.lastIndexOf(' ', end);
  if (space > 0 && textWidth(letters.slice(space + 1).join('')) <= width) end = space;
  return [letters.slice(0, end).join(''), letters.slice(end).join('').trim()];
}
