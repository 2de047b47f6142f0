// How often plans that are not controllable succeed under --force, with default settings.
import { simulate } from '../../dist/lib/index.js';
import { loadPlan } from '../../dist/lib/node/index.js';
import { corpusFiles, mean, show } from './support.js';

export default async function force() {
  const rows = [];
  for (const set of ['dream', 'uncontrollable', 'car-sharing', 'rovers']) {
    const [rates, seconds] = [[], []];
    for (const file of corpusFiles(`heatlab/${set}`)) {
      const started = performance.now();
      rates.push((await simulate(await loadPlan(file), { force: true })).successRate);
      seconds.push((performance.now() - started) / 1000);
    }
    if (rates.length > 0) rows.push([set, rates.length, mean(rates), mean(seconds), Math.max(...seconds)]);
  }
  show(
    'Success under --force, 10,000 runs a plan',
    ['', 'plans', 'mean success', 'mean seconds', 'most seconds'],
    rows,
  );
}
