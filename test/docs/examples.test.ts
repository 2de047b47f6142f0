import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { linkPackage, root, scratch, shell } from '../support/cli.js';
import { hasPython } from '../support/corpus.js';
import { pages } from './pages.js';

/** In a page's output, a line of `...` stands for any lines, and `...` within a line for any text. */
function pattern(expected) {
  const literal = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const line = (text) =>
    text.trim() === '...' ? '(?:.*\\n)*?' : `${text.split('...').map(literal).join('.*')}\\n`;
  return new RegExp(`^${expected.map(line).join('')}$`);
}

describe.each(pages.filter(({ text }) => text.includes('```console')))('$file', ({ text }) => {
  test('shows what its commands really print', () => {
    const cwd = scratch();
    cpSync(join(root, 'scenarios'), join(cwd, 'scenarios'), { recursive: true });
    linkPackage(cwd);
    for (const [, language, name, body] of text.matchAll(/^```(\w+)(?: file=(\S+))?\n([^]*?)^```$/gm)) {
      if (name) writeFileSync(join(cwd, name), body);
      if (language !== 'console') continue;
      for (const example of body.split(/^\$ /m).slice(1)) {
        const [line, ...expected] = example.trimEnd().split('\n');
        if (line.includes('.py') && !hasPython) continue;
        const output = shell(`{ ${line}\n} 2>&1`, { cwd }).stdout.replace(/\n+$/, '\n');
        if (!pattern(expected).test(output)) expect.soft(output, line).toBe(`${expected.join('\n')}\n`);
      }
    }
  });
});
