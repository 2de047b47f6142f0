import { resolve } from 'node:path';
import type { Policy, PolicyName } from '../dispatch/policies/policy.js';
import { InputError } from '../plan/input-error.js';
import { policyLabel } from '../execute/choose-policy.js';
import { readBytes } from './files.js';

export const MODULE_FILE = /\.[cm]?[jt]s$/i;

/** Imports a `.ts`, `.js` or `.mjs` file whose default export is a policy. */
export async function loadPolicy(path: string): Promise<Policy> {
  return loadFunction<Parameters<Policy>[0], ReturnType<Policy>>(path, 'policy');
}

/** A policy by its built-in name or its file's path. */
export async function resolvePolicy(policy = 'earliest'): Promise<PolicyName | Policy> {
  if (MODULE_FILE.test(policy)) return loadPolicy(policy);
  if (/[/\\.]/.test(policy))
    throw new InputError('a policy must be a .ts, .js or .mjs file', { file: policy });
  return policyLabel(policy as PolicyName) as PolicyName;
}

/** A module's default export, named after its path so that results say where it came from. */
export async function loadFunction<In, Out>(path: string, role: string): Promise<(input: In) => Out> {
  await readBytes(path);
  const { createJiti } = await import('jiti');
  // Its cache is a folder of code that others could write to.
  const jiti = createJiti(import.meta.url, { fsCache: false, interopDefault: false });
  let exported: unknown;
  try {
    const module = await jiti.import<{ default?: unknown }>(resolve(path));
    exported = typeof module === 'function' ? module : module.default;
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    const line = Number(/:(\d+):\d+\s*$/.exec(message)?.[1]) || undefined;
    throw new InputError(`cannot load the ${role}: ${message.split('\n')[0].trim()}`, { file: path, line });
  }
  if (typeof exported !== 'function') {
    throw new InputError(`its default export must be the ${role}, a function`, { file: path });
  }
  const call = exported as (input: In) => Out;
  return Object.defineProperty((input: In) => call(input), 'name', { value: path });
}
