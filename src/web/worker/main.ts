// This folder is the page's web worker. It does all reading, checking and simulating, so that the page stays responsive.
//
// The page sends a `Request` that names one of `jobs`, and gets back a `Reply` of plain data. Jobs reach the stages
// only through `pipeline` and `explain`, so the page gives the same answers as the command.

import wasmUrl from 'highs/runtime?url';
import { InputError } from '../../base/input-error.js';
import type { PolicyName } from '../../dispatch/policies/policy.js';
import { isReady, prepare } from '../../pipeline/prepare.js';
import { partOf } from '../../pipeline/record-elimination.js';
import { verdictsWith } from '../../pipeline/repair.js';
import { gatherEvidence } from '../../report/html/evidence.js';
import type { RunOptions } from '../../run/run.js';
import { type CompareOptions, comparePrepared } from '../../simulate/compare/compare.js';
import { playLesson } from '../lesson/kitchen.js';
import { RANGES_FILE, RISKS_FILE, serialise, type Source } from '../store/source.js';
import { boundsPage } from './bounds.js';
import { type Checked, checkSource, read } from './checked.js';
import { layOutNetwork } from './graphs/network-layout.js';
import { Walkthrough } from './graphs/walkthrough.js';
import { companionKind, companionText, openFile } from './open-file.js';
import { estimateProject, finishForecast, projectReport } from './project/jobs.js';
import { moveBounds, repairSource, toYaml } from './rewrite.js';
import { Recorder } from './run/recorder.js';

/** Whether the page has said that it no longer wants the answer of the job in progress. */
let isInterrupted = false;

function onProgress(done: number, total: number): void {
  if (isInterrupted) throw new Error('interrupted');
  postMessage({ progress: [done, total] } satisfies Reply);
}

/** Caches the last result of `make`, for as long as the plan's text and the choice stay the same. */
function cached<Made>(make: (checked: Checked, choice: boolean) => Made): typeof make {
  let last: { key: string; made: Made } | undefined;
  return (checked, choice) => {
    const key = `${choice}${serialise(checked.source)}`;
    if (last?.key !== key) last = { key, made: make(checked, choice) };
    return last.made;
  };
}

const recorderFor = cached(({ plan }, force) => {
  const prepared = prepare(plan, { force });
  return isReady(prepared) ? new Recorder(prepared) : null;
});

const walkthroughOf = cached(({ residual, conflict }, whole) => {
  const members = conflict && !conflict.shortage ? conflict.constraints : undefined;
  return new Walkthrough(members && !whole ? partOf(residual, members) : residual, members);
});

const jobs = {
  openFile,
  companionKind,
  companionText,
  estimateProject,
  finishForecast: () => finishForecast(onProgress),
  projectReport,
  checkSource,
  toYaml,
  moveBounds,
  repair: (source: Source) => repairSource(source, wasmUrl),
  playLesson,
  layOutNetwork,
  boundsPage,
  verdictsWith,
  slide: (checked: Checked, whole: boolean, index: number) => walkthroughOf(checked, whole).slide(index),

  /** Null for a plan that is rejected. */
  async record(checked: Checked, options: RunOptions, seekRescue: boolean) {
    const recorder = recorderFor(checked, options.force ?? false);
    if (!recorder) return null;
    const recording = await recorder.record(options);
    return {
      ...recording,
      rescue: seekRescue && recording.result.failure ? await recorder.rescue(options) : null,
    };
  },

  async rehearse(source: Source, options: CompareOptions & { policies: PolicyName[] }) {
    const prepared = prepare(read(source), options);
    const result = await comparePrepared(prepared, { ...options, onProgress });
    return {
      result,
      evidence: await gatherEvidence({ prepared, result, options, policies: options.policies }),
    };
  },
};

export type Jobs = typeof jobs;

export interface Request {
  readonly job: keyof Jobs;
  readonly input: readonly unknown[];
}

export type Reply =
  | { readonly progress: readonly [done: number, total: number] }
  | { readonly answer: unknown }
  | { readonly refusal: { readonly reason: string; readonly file?: string; readonly line?: number } }
  | { readonly fault: string };

async function reply({ job, input }: Request): Promise<Reply> {
  try {
    return { answer: await (jobs[job] as (...input: unknown[]) => unknown)(...input) };
  } catch (error) {
    if (!(error instanceof InputError)) return { fault: String(error) };
    // The page shows one plan, so only an error in one of its two tables needs the name of its file.
    const { reason, file, line } = error;
    return {
      refusal: { reason, line, file: file === RANGES_FILE || file === RISKS_FILE ? file : undefined },
    };
  }
}

onmessage = async ({ data }: MessageEvent<Request | 'interrupt'>) => {
  isInterrupted = data === 'interrupt';
  if (data !== 'interrupt') postMessage(await reply(data));
};
