const PARTS_PER_PIECE = 2 ** 12;

/** As `text.replace(pattern, ...)`, which holds all its matches at once and so can exhaust the memory. */
export function replaceMany(text: string, pattern: RegExp, replacement: (match: string) => string): string {
  const pieces: string[] = [];
  const parts: string[] = [];
  let done = 0;
  for (const { 0: match, index } of text.matchAll(pattern)) {
    parts.push(text.slice(done, index), replacement(match));
    done = index + match.length;
    if (parts.length >= PARTS_PER_PIECE) pieces.push(parts.splice(0).join(''));
  }
  return [...pieces, ...parts, text.slice(done)].join('');
}
