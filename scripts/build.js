// Builds dist/lib, dist/cli and dist/web, or only the parts named as arguments.
import './node-version.js';
import { execFileSync } from 'node:child_process';
import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

const { build } = await import('vite');
const { bundleCommand, bundleLibrary, copyPythonTo, license } = await import('./bundle-for-node.js');

const path = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));

const parts = {
  async lib() {
    const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
    execFileSync(process.execPath, [tsc, '-p', path('scripts/tsconfig.library.json')], { stdio: 'inherit' });
    copyPythonTo('dist/lib/node/threads');
    const { PLAN_SCHEMA } = await import('../dist/lib/formats/native/keys.js');
    writeFileSync(path('dist/plan.schema.json'), `${JSON.stringify(PLAN_SCHEMA, null, 2)}\n`);
    await bundleLibrary();
  },

  cli: bundleCommand,

  async web() {
    const shared = { configFile: false, logLevel: 'warn', root: path('src/web'), base: './' };
    // HiGHS imports this only when it finds itself in Node.
    const external = ['node:module'];
    await build({
      ...shared,
      worker: { format: 'es', rolldownOptions: { external } },
      build: { outDir: path('dist/web'), emptyOutDir: true, license, chunkSizeWarningLimit: 2000 },
    });
    // Vite leaves a worker's packages out of the licences, so they come from a build of the worker alone.
    const rolldownOptions = { input: path('src/web/worker/main.ts'), external };
    const { output } = await build({ ...shared, build: { write: false, license, rolldownOptions } });
    const { source } = output.find(({ fileName }) => fileName === license.fileName);
    appendFileSync(path(`dist/web/${license.fileName}`), `\n${source}`);
  },
};

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts)) {
  rmSync(path(`dist/${name}`), { recursive: true, force: true });
  await parts[name]();
}
