import wasmUrl from 'highs/runtime?url';
import { check } from '../../explain/check.js';
import type { PolicyName } from '../../dispatch/policies/policy.js';
import { formatPlan } from '../../formats/format-plan.js';
import { parsePlan } from '../../formats/parse-plan.js';
import { InputError } from '../../plan/input-error.js';
import type { Plan } from '../../plan/plan.js';
import { applyChanges } from '../../repair/rewrite/apply-changes.js';
import { repair } from '../../repair/repair.js';
import { gatherEvidence } from '../../report/html/evidence.js';
import { type CompareOptions, comparePrepared } from '../../simulate/compare/compare.js';
import { prepare } from '../../execute/prepare.js';
import type { Source } from '../source.js';
import { layOutNetwork } from './network-layout.js';
import { Stage, type StageSettings } from './stage.js';
import { Walkthrough } from './walkthrough.js';

let stage: Stage;
let walkthrough: Walkthrough;

function onProgress(done: number, total: number): void {
  postMessage({ progress: [done, total] } satisfies Reply);
}

const jobs = {
  check({ file, text }: Source) {
    const plan = parsePlan(text, { file });
    return { plan, conflict: check(plan).conflict };
  },
  toYaml: (plan: Plan) => formatPlan(plan, 'yaml'),
  repair: (plan: Plan) => repair(plan, { wasmUrl }),
  applyChanges,
  layOutNetwork,

  startRun: (plan: Plan, settings: StageSettings) => (stage = new Stage(plan, settings)).scene(),
  advance: (seconds: number) => stage.advance(seconds).scene(),
  step: () => stage.step().scene(),
  endLink: (event: number) => stage.endLink(event).scene(),
  finishRun: () => stage.finish().scene(),

  startWalkthrough: (plan: Plan) => (walkthrough = new Walkthrough(plan)).slide(0),
  slide: (index: number) => walkthrough.slide(index),

  async rehearse(plan: Plan, options: CompareOptions & { policies: PolicyName[] }) {
    const prepared = prepare(plan, options);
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
  | { readonly refusal: { readonly reason: string; readonly line?: number } }
  | { readonly fault: string };

async function reply({ job, input }: Request): Promise<Reply> {
  try {
    return { answer: await (jobs[job] as (...input: unknown[]) => unknown)(...input) };
  } catch (error) {
    if (error instanceof InputError) return { refusal: { reason: error.reason, line: error.line } };
    return { fault: String(error) };
  }
}

onmessage = async ({ data }: MessageEvent<Request>) => postMessage(await reply(data));
