// Checks of the manual's text. `npm run docs` runs these with `--update`, which writes the generated pages and adds the
// links to the glossary.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { buildProgram } from '../../src/cli/program.js';
import { root } from '../support/cli.js';
import { flagsPage, keysPage } from './generated.js';
import { anchorOf, pages, withoutCodeBlocks, withTermsLinked } from './pages.js';

const program = await buildProgram();
const GENERATED = {
  'docs/reference/flags.md': flagsPage(program),
  'docs/reference/plan-keys.md': keysPage(),
};

test.each(Object.entries(GENERATED))('%s is up to date', (file, text) =>
  expect(withTermsLinked(file, text)).toMatchFileSnapshot(join(root, file)),
);

test.each(program.commands.map((command) => [command.name(), command]))(
  'the help of %s has an example',
  (name, command) => {
    let help = '';
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    expect(help).toMatch(new RegExp(`Examples?:\\n(.*\\n)*  rehearse ${name}`));
  },
);

function exists(page, link) {
  const [target, anchor] = link.split('#');
  const path = target ? join(root, dirname(page), target) : join(root, page);
  if (!existsSync(path) || !anchor) return existsSync(path);
  const headings = withoutCodeBlocks(readFileSync(path, 'utf8')).match(/(?<=^#+ ).*/gm);
  return headings.map(anchorOf).includes(anchor);
}

describe.each(pages)('$file', ({ file, text }) => {
  test('links only to files and headings that exist', () => {
    const links = [...withoutCodeBlocks(text).matchAll(/\]\((?!https?:)([^)]+)\)/g)].map(([, link]) => link);
    expect(links.filter((link) => !exists(file, link))).toEqual([]);
  });

  if (!GENERATED[file])
    test('defines each term at its first use, or links it to the glossary', () =>
      expect(withTermsLinked(file, text)).toMatchFileSnapshot(join(root, file)));
});

test('the index lists every page', () => {
  const index = pages.find(({ file }) => file === 'docs/README.md').text;
  const missing = pages.filter(
    ({ file }) => !file.endsWith('README.md') && !index.includes(`(${file.slice('docs/'.length)})`),
  );
  expect(missing.map(({ file }) => file)).toEqual([]);
});

test('the gallery shows every scenario', () => {
  const gallery = pages.find(({ file }) => file === 'docs/start/gallery.md').text;
  expect(
    readdirSync(join(root, 'scenarios')).filter((name) => !gallery.includes(`scenarios/${name}`)),
  ).toEqual([]);
});
