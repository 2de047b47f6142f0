// How long the command and the library take to start, beside Node alone.
import { inProject, command, medians, show, timedProcess } from './support.js';

const plan = inProject('scenarios/rover.yaml');
const IMPORTS = ['stnu-rehearse', 'stnu-rehearse/node'].map((name) => import.meta.resolve(name));
const program = (text) => [
  '--input-type=module',
  '-e',
  `import { check } from '${IMPORTS[0]}'; import { loadPlan } from '${IMPORTS[1]}'; ${text}`,
];

const JOBS = {
  'node -e 0': ['-e', '0'],
  'rehearse check': [command, 'check', plan],
  'rehearse run': [command, 'run', plan],
  'rehearse simulate --runs 100': [command, 'simulate', plan, '--runs', '100'],
  'import the library': program(''),
  'import it, load the plan and check it': program(`check(await loadPlan(${JSON.stringify(plan)}));`),
};

export default function start() {
  const times = medians(Array.from({ length: 21 }, () => Object.values(JOBS).map(timedProcess)));
  const [node, check] = times;
  show(
    'Start-up, on rover.yaml: whole processes',
    ['', 'ms', 'time/node', 'time/check'],
    Object.keys(JOBS).map((name, row) => [name, times[row], times[row] / node, times[row] / check]),
  );
}
