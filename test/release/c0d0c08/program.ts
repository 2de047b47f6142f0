// A program written against this release's types. It is compiled, and never run.
import { asyncScheduler, type Observable } from 'rxjs';
import * as R from 'stnu-rehearse';
import { loadDurations, loadPlan, loadPolicy, simulateWithWorkers, type WorkerOptions } from 'stnu-rehearse/node';

const parsing: R.ParseOptions = { file: 'plan.yaml' };
const plan: R.Plan = R.parsePlan(new Uint8Array(), parsing);
const formats: R.Format[] = ['yaml', 'json', 'csv', 'graphml', 'plain', 'heatlab', 'dc-checking'];
const written: { text: string; warnings: readonly string[] } = R.formatPlan(await loadPlan('a'), formats[0]);
const link: R.Constraint = { name: 'a', from: 'b', to: 'c', min: 0, max: 1, contingent: true, cost: 1, fixed: false, kind: 'after' };
const kind: 'constraint' | 'activity' | 'after' | 'origin' = plan.constraints[0].kind;
const shape: R.Distribution = { type: 'lognormal', mu: 1, sigma: 1, shift: 1, truncate: false };
const { reason, line }: { reason: string; line?: number } = new R.InputError('why', { file: 'a', line: 1 });

const onProgress = (done: number, total: number) => void (done / total);
const checking: R.CheckOptions = { algorithm: 'morris', steps: false, all: true, margins: true, strong: true, onProgress };
const checked: R.CheckResult = R.check(plan, checking);
const verdict: boolean = checked.controllable;
const conflict: R.Conflict | null = checked.conflict;
const bound: 'min' | 'max' | undefined = conflict?.fixes[0].bound ?? conflict?.inequalities[0].terms[0].bound;
const margin: number | null | undefined = checked.margins?.[0].margin ?? checked.strong?.timetable?.a;

const repairing: R.RepairOptions = { only: 'links', limit: 5, wasmUrl: 'highs.wasm', onProgress };
const repaired: R.RepairResult = await R.repair(plan, repairing);
const edited: string = R.applyChanges(written.text, plan, repaired.changes).text;

const policy: R.Policy = ({ now, enabled, deadline, timeOf, random }: R.PolicyView) =>
  enabled.length > 0 ? { event: enabled[0].event, at: Math.min(deadline, timeOf('a') ?? now + random()) } : null;
const loaded: R.Policy = await loadPolicy('mine.ts');
const names: R.PolicyName[] = ['earliest', 'latest', 'midpoint', 'random', 'greedy', 'fixed'];
const draw: R.NatureFunction = ({ name, from, to, min, max, run, random }) => (name + from + to ? min : max + run * random());
const natures: R.Nature[] = ['plan', 'typical', 'overrun:0.1', draw, [{ a: 1 }], await loadDurations('a.csv', plan)];

const running: R.RunOptions = { policy, nature: natures[0], seed: 1, force: true, run: 1, durations: { a: 1 }, windows: true };
const ran: R.RunResult = await R.run(plan, running);
const failure: R.Failure | null = ran.failure;
const entry: R.TraceEntry = ran.trace[0];
const said: [number, string, string, boolean, boolean] = [entry.time, entry.event, entry.reason, ran.success, ran.controllable];
const events: Observable<R.RunEvent> = R.observeRun(plan, running);

const { signal } = new AbortController();
const simulating: R.SimulateOptions = { policy: loaded, runs: 5, engine: 'reactive', signal, onProgress };
const simulated: R.SimulateResult = await R.simulate(plan, simulating);
const figures: [boolean, number, number | null, number | undefined] = [simulated.controllable, simulated.successes, simulated.successRate, simulated.makespan?.p99];
const threaded: WorkerOptions = { policy: 'mine.ts', nature: 'a.csv', workers: 2, runs: 5 };
const same: R.SimulateResult = await simulateWithWorkers(plan, threaded);
const comparing: R.CompareOptions = { policies: [policy, ...names], runs: 5, signal };
const compared: R.CompareResult = await R.compare(plan, comparing);
const stressing: R.StressOptions = { policy, runs: 5, force: true };
const stressed: R.StressResult = await R.stress(plan, stressing);

const reports: R.Observation[] = [{ event: 'a' }, { event: 'b', time: 1 }];
const live: R.DispatchOptions = { policy, speed: 2, tolerance: 5, scheduler: asyncScheduler };
const log: R.DispatchEvent[] = [];
R.dispatch(plan, reports, live).subscribe((event) => {
  log.push(event);
  if (event.type === 'executed') console.log(event.event.length, event.time.toFixed());
  if (event.type === 'finished') console.log(event.result.success, event.state === 'completed');
});
const replaying: R.ReplayOptions = { policy, file: 'log.jsonl' };
const replayed: R.RunResult = R.replay(plan, log, replaying);

console.log(link, kind, shape, reason, line, verdict, bound, margin, edited, failure, said, events, figures, same);
console.log(compared.policies[0].successes, stressed.broken, replayed);
