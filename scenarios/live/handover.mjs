// Dispatches robot-handover.yaml on the real clock, to a child process that plays the robot.
// Usage: node scenarios/live/handover.mjs [speed]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { from, map } from 'rxjs';
import { dispatch } from 'stnu-rehearse';
import { loadPlan } from 'stnu-rehearse/node';

const beside = (name) => fileURLToPath(new URL(name, import.meta.url));
const plan = await loadPlan(beside('../robot-handover.yaml'));
const robot = spawn(process.execPath, [beside('robot.mjs')]);
// The clock starts on subscription, so the robot has to be listening by then.
await once(robot.stderr, 'data');

const reports = from(createInterface({ input: robot.stdout })).pipe(map((line) => JSON.parse(line)));
dispatch(plan, reports, { speed: Number(process.argv[2] ?? 10) }).subscribe((message) => {
  robot.stdin.write(`${JSON.stringify(message)}\n`);
  if (message.reason) {
    console.log(
      `${message.time.toFixed(1).padStart(5)} s  ${message.type} ${message.event ?? ''}: ${message.reason}`,
    );
  }
  if (message.type === 'finished') {
    console.log(message.result.success ? 'success' : `failed: ${message.result.failure.message}`);
    robot.stdin.end();
  }
});
