// The usual rule, import/no-cycle, overlooks imports of types, and those tangle a reader just as much.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const targetOf = (file, specifier) => resolve(dirname(file), specifier.replace(/\.js$/, '.ts'));
const parsed = new Map();

function importsOf(file) {
  if (!parsed.has(file)) {
    const { importedFiles } = ts.preProcessFile(existsSync(file) ? readFileSync(file, 'utf8') : '');
    const specifiers = importedFiles.map(({ fileName }) => fileName).filter((name) => name.startsWith('.'));
    parsed.set(
      file,
      specifiers.map((specifier) => targetOf(file, specifier)),
    );
  }
  return parsed.get(file);
}

/** The shortest chain of imports from one file to another, if there is one. */
function chain(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, sofar] of chains) {
    if (file === to) return sofar;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...sofar, next]);
  }
}

export const noImportRing = {
  create({ filename, cwd, report }) {
    function inspect({ source }) {
      const ring = source?.value?.startsWith('.') && chain(targetOf(filename, source.value), filename);
      if (!ring) return;
      const files = ring.map((file) => relative(cwd, file)).join(' > ');
      report({ node: source, message: `This import leads back here: ${files}` });
    }
    return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration': inspect };
  },
};
