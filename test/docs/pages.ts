import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { root } from '../support/cli.js';

const GLOSSARY = 'docs/start/glossary.md';

export const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs'), { recursive: true }).map((file) => `docs/${file}`),
]
  .filter((file) => file.endsWith('.md'))
  .map((file) => ({ file, text: readFileSync(join(root, file), 'utf8') }));

export const withoutCodeBlocks = (text) => text.replace(/^```[^]*?^```$/gm, '');

/** The anchor that a Markdown viewer gives to a heading. */
export const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-');

/** The glossary explains these too, but they mean what they do in everyday speech, so they need no link. */
const EVERYDAY =
  /^(activity|event|plan|run|deadline|dependency|milestone|resource|risk|outcome|estimate|progress|constraint|bound|requirement|observation|wait|window|target|enabled|lead|lag|ordering|uncertain duration|optional work|retry|overrun|amendment|rehearsal)$/i;

/** Each heading of the glossary is a term, or several with commas between them. */
const terms = [...readFileSync(join(root, GLOSSARY), 'utf8').matchAll(/^### (.+)$/gm)]
  .map(([, heading]) => ({ anchor: anchorOf(heading), names: heading.split(', ') }))
  .filter(({ names }) => !EVERYDAY.test(names[0]))
  .map(({ anchor, names }) => {
    const spellings = names.map((name) =>
      (name.endsWith('y') ? `${name.slice(0, -1)}(?:y|ies)` : `${name}s?`).replaceAll(' ', '\\s'),
    );
    return { anchor, pattern: new RegExp(`(?<![\\w-])(?:${spellings.join('|')})(?![\\w-])`, 'i') };
  });

/** Code, headings, pictures and the targets of links are not prose. A link's text and bold text are prose that explains. */
const PARTS =
  /(^```[^]*?^```$|^#.*$|<[^>\n]+>|!\[[^\]]*\]\([^)]*\)|\[[^\]]*\]\([^)]*\)|\*\*[^*]+\*\*|`[^`\n]+`)/m;

/** The page with a link to the glossary at the first use of each term, unless that use is a link or a definition in bold. */
export function withTermsLinked(file, text) {
  if (file === GLOSSARY) return text;
  const glossary = relative(dirname(file), GLOSSARY);
  return terms.reduce((page, { anchor, pattern }) => {
    const parts = page.split(PARTS);
    const proseOf = (part, at) =>
      at % 2 === 0 ? part : /^(\[|\*\*)/.test(part) ? part.replace(/\]\(.*|`[^`]*`/g, '') : '';
    const first = parts.findIndex((part, at) => pattern.test(proseOf(part, at)));
    if (first < 0 || first % 2 === 1) return page;
    return parts.with(first, parts[first].replace(pattern, `[$&](${glossary}#${anchor})`)).join('');
  }, text);
}
