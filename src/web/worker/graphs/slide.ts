import type { StepEdge, Steps } from '../../../check/steps.js';
import type { Compiled } from '../../../dispatch/compile/export-network.js';
import type { Bound } from '../../../plan/network.js';
import type { Constraint } from '../../../plan/plan.js';
import type { Join } from './joins.js';
import type { Layout } from './layout.js';

export type Role = 'in' | 'out' | 'new' | 'dominated' | 'cycle' | 'other';
export type NodeState = 'waiting' | 'ready' | 'chosen' | 'eliminated';

export interface MarkedEdge extends StepEdge {
  readonly role: Role;
}

export interface Picture {
  readonly layout: Layout;
  /** By node of the layout. */
  readonly states: readonly NodeState[];
  /** By route: nothing, its edge, or a dominated edge and then the one that beat it. */
  readonly edges: readonly (readonly MarkedEdge[])[];
}

/** The negative cycle, and the same as a sum over the plan's bounds. */
export interface Unwound {
  readonly found: NonNullable<Steps['cycle']>['found'];
  readonly terms: readonly {
    readonly constraint: Constraint;
    readonly bound: Bound;
    readonly coefficient: number;
  }[];
  readonly total: number;
  /** False where the whole plan's elimination met other constraints than the verdict's first. */
  readonly isTheConflict: boolean;
}

/** What the buckets compile to. Each route of the layout is a wait, or after those a delay. */
export interface Rules extends Pick<Compiled, 'delays' | 'waits'> {
  readonly layout: Layout | null;
}

/** The graph, then two slides for each elimination (its bucket, and the joins), then the verdict. */
export interface Slide {
  readonly index: number;
  readonly count: number;
  readonly phase: 'graph' | 'bucket' | 'joins' | 'verdict';
  /** The node being eliminated, and then those that could have been. */
  readonly ready: readonly string[];
  readonly nodeCount: number;
  /** Those that the slide is about. */
  readonly edges: readonly MarkedEdge[];
  readonly joins: readonly Join[];
  readonly picture: Picture | null;
  /** What the picture leaves out. */
  readonly footnote: string | false;
  readonly unwound?: Unwound;
  readonly rules?: Rules;
}

/** As the paper writes it: `drive` for a link at its shortest, and `DRIVE` at its longest. */
export function labelText({ label }: StepEdge): string {
  return label ? `${label.case === 'lower' ? label.link.toLowerCase() : label.link.toUpperCase()}: ` : '';
}

export function waitText({ until, atMost }: Compiled['waits'][number]): string {
  return `wait for ${until}, or ${atMost}`;
}
