import { workerData } from 'piscina';
import { InputError } from '../plan/input-error.js';
import { createBatch } from '../simulate/batch.js';
import { withGuards } from '../execute/prepare.js';
import { type Answer, type Job, playRange, type Range, resolveOptions } from './job.js';

const { plan, conflict, guards, options, layout } = workerData as Job;
const prepared = withGuards(plan, conflict, guards);
const batch = await createBatch(prepared, await resolveOptions(plan, options));

export default function play(range: Range): Answer {
  const started = performance.now();
  try {
    const rows = playRange(prepared, batch, range, layout);
    const milliseconds = performance.now() - started;
    return { tally: batch.scorer.take().toJSON(), rows, milliseconds };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}
