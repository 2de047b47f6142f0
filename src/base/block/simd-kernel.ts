// Loads the WebAssembly form of the block kernel.
import type { Help, Kernel } from './operations.js';
import { SIMD_BINARY } from './simd-binary.js';

const PAGE_BYTES = 2 ** 16;

let module: WebAssembly.Module | undefined;
/** A refusal of memory comes only after several collections of garbage, so it is not asked for twice. */
let wasRefused = false;

/**
 * A kernel, and a memory of at least `bytes` for it to work in. It is undefined where WebAssembly cannot be had: in an
 * old browser, under a strict content security policy, with `node --jitless`, or under a limit on virtual memory.
 */
export function simdKernel(bytes: number, help: Help): { buffer: ArrayBuffer; kernel: Kernel } | undefined {
  if (wasRefused || typeof WebAssembly === 'undefined') return undefined;
  try {
    module ??= new WebAssembly.Module(Uint8Array.from(atob(SIMD_BINARY), (byte) => byte.charCodeAt(0)));
    const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
    const { exports } = new WebAssembly.Instance(module, { block: { memory, help } });
    return { buffer: memory.buffer, kernel: exports.run as Kernel };
  } catch {
    wasRefused = true;
    return undefined;
  }
}
