// What "npm start" shows: a check, one narrated run, and 10,000 rehearsals.
import { spawnSync } from 'node:child_process';

const PLAN = 'scenarios/rover.yaml';

for (const command of ['check', 'run', 'simulate']) {
  console.log(`\n$ rehearse ${command} ${PLAN}\n`);
  const { status } = spawnSync(process.execPath, ['dist/cli/main.js', command, PLAN], { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}
console.log(`
Next, try:
  npx rehearse check scenarios/kitchen.yaml   a plan that cannot work, and why
  npx rehearse play                           the playground, in a browser
  npx rehearse --help`);
