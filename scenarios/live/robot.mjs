// A stand-in for a real robot. It obeys the commands of "rehearse dispatch" on its standard input,
// and reports each uncertain activity's end on its standard output. "handover.mjs" connects the two.
import { createInterface } from 'node:readline';

// How long its uncertain work really takes, in seconds. The dispatcher learns it only from the reports.
const WORK = { 'carry.start': ['carry.end', 41], 'grip.start': ['grip.end', 3] };

console.error('robot ready');
let speed = 1;
for await (const line of createInterface({ input: process.stdin })) {
  const message = JSON.parse(line);
  if (message.type === 'started') speed = message.speed;
  if (message.type !== 'executed' || !Object.hasOwn(WORK, message.event)) continue;
  const [event, seconds] = WORK[message.event];
  setTimeout(() => console.log(JSON.stringify({ event })), (1000 * seconds) / speed);
}
