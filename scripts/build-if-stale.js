// Builds only if the source has changed. The first `npx rehearse` in a checkout runs this too, and should not have to wait.
import { execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

const filesIn = (folder) => readdirSync(folder, { recursive: true }).map((file) => `${folder}/${file}`);
const lastEdit = Math.max(...[...filesIn('src'), ...filesIn('scripts'), 'package-lock.json'].map(changed));
const outputs = ['dist/lib/bundled/node.mjs', 'dist/cli/main.js', 'dist/web/index.html'];
if (outputs.some((output) => changed(output) < lastEdit)) {
  console.error('Building...');
  execSync('node scripts/build.js', { stdio: ['ignore', 'inherit', 'inherit'] });
}
