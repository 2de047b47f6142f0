// What a user's policy costs: in JavaScript beside `latest`, and through Python.
import { loadPlan, loadPolicy } from '../../dist/lib/node/index.js';
import { simulate } from '../../dist/lib/index.js';
import { generated, inProject, player, show, timedInTurn } from './support.js';

const soonest = ({ enabled: [next] }) => (next ? { event: next.event, at: next.earliest } : null);

export default async function policies() {
  const rows = [];
  for (const [family, events] of [
    ['lanes', 1000],
    ['wide', 4000],
  ]) {
    const plan = generated(family, events);
    const [latest, own] = timedInTurn([
      await player(plan, { policy: 'latest' }),
      await player(plan, { policy: soonest }),
    ]);
    rows.push([family, events, latest, own, own / latest]);
  }
  show(
    'A policy that reads the first enabled event, in ms a run',
    ['', 'events', 'latest', 'own', 'ratio'],
    rows,
  );

  const plan = await loadPlan(inProject('scenarios/rover.yaml'));
  const python = await loadPolicy(inProject('scenarios/policies/on_the_dot.py'));
  let decisions = 0;
  const policy = {
    begin(run) {
      const ask = python.begin(run);
      return (view) => (decisions++, ask(view));
    },
  };
  await simulate(plan, { policy, runs: 500 });
  decisions = 0;
  const started = performance.now();
  await simulate(plan, { policy, runs: 3000 });
  const seconds = (performance.now() - started) / 1000;
  python.close();
  show('Through Python', ['', 'decisions', 'a second'], [['rover.yaml', decisions, decisions / seconds]]);
}
