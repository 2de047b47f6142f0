// Builds dist/lib, dist/cli and dist/web, or only the parts named as arguments.
import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';

const path = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));
const license = { fileName: 'THIRD-PARTY-LICENSES.md' };

const parts = {
  lib() {
    const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
    execFileSync(process.execPath, [tsc, '-p', path('scripts/tsconfig.library.json')], { stdio: 'inherit' });
  },

  // Bundled, because loading the dependencies file by file takes longer than checking a plan.
  async cli() {
    const input = { main: path('src/cli/main.ts'), worker: path('src/node/worker.ts') };
    await build({
      configFile: false,
      logLevel: 'warn',
      root: path(''),
      ssr: { noExternal: true, external: ['highs', 'jiti', 'piscina'] },
      build: {
        ssr: true,
        target: 'node20',
        outDir: path('dist/cli'),
        license,
        rolldownOptions: { input, output: { chunkFileNames: '[name]-[hash].js' } },
      },
    });
    chmodSync(path('dist/cli/main.js'), 0o755);
  },

  async web() {
    await build({
      configFile: false,
      logLevel: 'warn',
      root: path('src/web'),
      base: './',
      worker: { format: 'es' },
      build: { outDir: path('dist/web'), license, chunkSizeWarningLimit: 2000 },
    });
  },
};

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts)) {
  rmSync(path(`dist/${name}`), { recursive: true, force: true });
  await parts[name]();
}
