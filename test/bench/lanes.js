// The field's usual benchmark, warm and on one thread, beside a peer if one is given.
import { check } from '../../dist/lib/index.js';
import { loadPlan } from '../../dist/lib/node/index.js';
import { prepare } from '../../dist/lib/pipeline/prepare.js';
import { stream } from '../../dist/lib/nature/random.js';
import { askPeer, corpusFiles, generated, player, RUNS_A_CALL, show, timedInTurn } from './support.js';

const SIZES = [100, 500, 1000, 2000];
const POLICIES = ['earliest', 'latest', 'random'];

export default async function lanes({ peer }) {
  const files = corpusFiles('lanes');
  const plans = [];
  for (const size of SIZES) {
    const file = files.find((path) => path.endsWith(`/dc_${size}.stnu`));
    plans.push({ size: String(size), file, plan: file ? await loadPlan(file) : generated('lanes', size) });
  }

  show(
    'Lanes: CPU milliseconds, parsing left out',
    ['events', 'check', 'Morris', 'peer', 'peer/ours', 'check+compile', 'peer', 'peer/ours'],
    plans.map(({ size, file, plan }) => {
      const [checking, compiling] = timedInTurn([
        () => check(plan),
        () => prepare(plan).dispatchable.deadlines(),
      ]);
      const [morris] = timedInTurn([() => check(plan, { algorithm: 'morris' })]);
      const [peerChecking, peerCompiling] = [askPeer(peer, 'check', file), askPeer(peer, 'compile', file)];
      return [
        size,
        checking,
        morris,
        peerChecking,
        peerChecking / checking,
        compiling,
        peerCompiling,
        peerCompiling / compiling,
      ];
    }),
  );

  const { plan, file } = plans[SIZES.indexOf(1000)];
  const bare = bareLoop(plan);
  // Warmed up alone, it is compiled to run more than twice as fast, and that is the speed to be held against.
  const [floor] = timedInTurn([bare]);
  const peerRun = askPeer(peer, 'run', file);
  const rows = [];
  for (const policy of POLICIES) {
    const [least, all] = timedInTurn([bare, await player(plan, { policy }, RUNS_A_CALL)]);
    const each = all / RUNS_A_CALL;
    rows.push([policy, 1000 / each, each / least, peerRun / each]);
  }
  show(
    'Runs of the 1,000-event plan, validated and counted',
    ['', 'runs a second', 'time/bare loop', 'peer/ours'],
    [...rows, ['bare loop', 1000 / floor], ['peer', 1000 / peerRun]],
  );

  plans.push({ size: '20000', plan: generated('lanes', 20_000) });
  const reactive = await Promise.all(plans.map(({ plan }) => player(plan, { engine: 'reactive' })));
  const runs = timedInTurn(reactive);
  show(
    'The reactive driver',
    ['events', 'µs an event'],
    plans.map(({ size, plan }, at) => [size, (1000 * runs[at]) / plan.events.length]),
  );
}

/** Only draws each duration and tests each constraint, which any validated run must do. */
function bareLoop({ network: { eventCount, from, to, min, max, contingent } }) {
  const times = new Float64Array(eventCount);
  const links = Int32Array.from(contingent.keys()).filter((index) => contingent[index]);
  let run = 0;
  return () => {
    const random = stream(1, run++, 'nature');
    for (let at = 0; at < links.length; at++) {
      const link = links[at];
      times[to[link]] = min[link] + Math.floor(random() * (max[link] - min[link] + 1));
    }
    let broken = 0;
    for (let index = 0; index < from.length; index++) {
      const gap = times[to[index]] - times[from[index]];
      if (gap < min[index] || gap > max[index]) broken++;
    }
    times[0] = broken;
  };
}
