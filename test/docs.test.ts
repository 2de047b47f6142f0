import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { linkPackage, rehearse, root, scratch, shell } from './support/cli.js';
import { hasPython } from './support/corpus.js';

const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((file) => `docs/${file}`)]
  .filter((file) => file.endsWith('.md'))
  .map((file) => ({ file, text: readFileSync(join(root, file), 'utf8') }));

/** In a page's output, a line of `...` stands for any lines, and `...` within a line for any text. */
function pattern(expected) {
  const literal = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const line = (text) =>
    text.trim() === '...' ? '(?:.*\\n)*?' : `${text.split('...').map(literal).join('.*')}\\n`;
  return new RegExp(`^${expected.map(line).join('')}$`);
}

describe.each(pages)('$file', ({ file, text }) => {
  const blocks = [...text.matchAll(/^```(\w+)(?: file=(\S+))?\n([^]*?)^```$/gm)];

  if (blocks.some(([, language]) => language === 'console')) {
    test('shows what its commands really print', () => {
      const cwd = scratch();
      cpSync(join(root, 'scenarios'), join(cwd, 'scenarios'), { recursive: true });
      linkPackage(cwd);
      for (const [, language, name, body] of blocks) {
        if (name) writeFileSync(join(cwd, name), body);
        if (language !== 'console') continue;
        for (const example of body.split(/^\$ /m).slice(1)) {
          const [line, ...expected] = example.trimEnd().split('\n');
          if (line.includes('.py') && !hasPython) continue;
          const output = shell(`{ ${line}\n} 2>&1`, { cwd }).stdout.replace(/\n+$/, '\n');
          if (!pattern(expected).test(output)) expect(output, line).toBe(`${expected.join('\n')}\n`);
        }
      }
    });
  }

  test('links only to files that exist', () => {
    const targets = [...text.matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(root, dirname(file), target)))).toEqual([]);
  });
});

test.each(readdirSync(join(root, 'src/cli/commands')).map((file) => file.replace('.ts', '')))(
  '%s has help with an example, and the docs list each of its flags',
  (name) => {
    const { stdout, status } = rehearse([name, '--help']);
    expect(status).toBe(0);
    expect(stdout).toMatch(new RegExp(`Examples?:\\n(.*\\n)*  rehearse ${name}`));
    const { text } = pages.find(({ file }) => file === 'docs/commands.md');
    const flags = stdout.match(/(?<=^ {2})--[\w-]+/gm) ?? [];
    expect(flags.filter((flag) => !text.includes(`\`${flag}`))).toEqual([]);
  },
);
