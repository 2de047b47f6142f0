// Bundles the command and the library for Node, where loading them file by file takes longer than checking a plan.
//
// Both bundles are CommonJS chunks. Node loads those faster than ES modules, and can load one in the middle of a
// synchronous call. Browsers and other people's bundlers get the plain ES modules in dist/lib instead.
import { chmodSync, cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';

const path = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));
export const license = { fileName: 'THIRD-PARTY-LICENSES.md' };

/** What runs beside the main thread: scripts for worker threads, and the host of Python policies. */
const THREADS = 'src/node/threads';
const threadFiles = (extension) => readdirSync(path(THREADS)).filter((name) => name.endsWith(extension));

export function copyPythonTo(folder) {
  for (const name of threadFiles('.py')) cpSync(path(`${THREADS}/${name}`), path(`${folder}/${name}`));
}

/** Writes a chunk for each of `entries`, which maps names to source files, and for each worker thread. */
async function bundle(folder, entries, { external = [], alias = {} }) {
  const input = { ...entries, worker: path('src/node/worker.ts') };
  for (const name of threadFiles('.ts')) input[basename(name, '.ts')] = path(`${THREADS}/${name}`);
  const output = {
    format: 'cjs',
    strict: true,
    comments: false,
    dynamicImportInCjs: false,
    entryFileNames: '[name].js',
    chunkFileNames: '[name]-[hash].js',
  };
  await build({
    configFile: false,
    logLevel: 'warn',
    root: path(''),
    resolve: { alias },
    // These three find files of their own at run time.
    ssr: { noExternal: true, external: ['highs', 'jiti', 'piscina', ...external] },
    build: { ssr: true, target: 'node20', outDir: path(folder), license, rolldownOptions: { input, output } },
  });
  writeFileSync(path(`${folder}/package.json`), '{ "type": "commonjs" }\n');
  copyPythonTo(folder);
}

export async function bundleCommand() {
  // Only from RxJS's ES modules can the bundler leave out the operators that we do not use.
  const rxjs = join(
    dirname(createRequire(import.meta.url).resolve('rxjs/package.json')),
    'dist/esm/index.js',
  );
  await bundle('dist/cli', { main: path('src/cli/main.ts') }, { alias: { rxjs } });
  chmodSync(path('dist/cli/main.js'), 0o755);
}

/**
 * Bundles the library behind two small entry files, in which each function loads its chunk when it is first called.
 * RxJS stays outside, so that our observables are instances of the user's own classes.
 */
export async function bundleLibrary() {
  const folder = 'dist/lib/bundled';
  const entries = { 'index.mjs': exportsOf('index.js'), 'node.mjs': exportsOf('node/index.js') };
  const chunks = Object.values(entries).flatMap((list) => list.map(({ chunk, source }) => [chunk, source]));
  await bundle(folder, Object.fromEntries(chunks), { external: ['rxjs'] });
  for (const [file, exported] of Object.entries(entries)) {
    const lines = [
      "import { createRequire } from 'node:module';",
      'const require = createRequire(import.meta.url);',
      ...exported.map(declarationOf),
    ];
    writeFileSync(path(`${folder}/${file}`), `${lines.join('\n')}\n`);
  }
}

/** Lists what a compiled entry file of the library exports, each with its source file and a name for its chunk. */
function exportsOf(entry) {
  const text = readFileSync(path(`dist/lib/${entry}`), 'utf8');
  return [...text.matchAll(/^export \{(.+)\} from '(.+)\.js';$/gm)].flatMap(([, names, from]) => {
    const module = join(dirname(entry), from);
    const chunk = module.replace(/[/\\]/g, '-');
    return names.match(/\w+/g).map((name) => ({ name, chunk, source: path(`src/${module}.ts`) }));
  });
}

/** Only functions have names in lower case. Anything else, such as a class, has to be loaded at once. */
function declarationOf({ name, chunk }) {
  const value = `require('./${chunk}.js').${name}`;
  return /^[a-z]/.test(name)
    ? `export function ${name}(...args) { return ${value}(...args); }`
    : `export const ${name} = ${value};`;
}
