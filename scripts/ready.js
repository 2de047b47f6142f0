// Installs and builds whatever is missing or stale, so that a fresh clone needs only Node.
import './node-version.js';
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const run = (command) => execSync(command, { stdio: ['ignore', 'inherit', 'inherit'] });

if (changed('node_modules/.package-lock.json') < changed('package-lock.json')) {
  console.error('Installing dependencies...');
  run('npm ci --prefer-offline --ignore-scripts --include=dev --no-audit --no-fund --loglevel=error');
}
await import('./build-if-stale.js');
