import { onTestFinished, vi } from 'vitest';

export const KERNELS = ['JavaScript', 'WebAssembly'] as const;

/** Hides WebAssembly for the rest of the test, or until `vi.unstubAllGlobals`. */
export function withoutWebAssembly() {
  vi.stubGlobal('WebAssembly', undefined);
  onTestFinished(() => void vi.unstubAllGlobals());
}

/** Makes a block use one kernel, however short its job. */
export function choose(kernel, block) {
  if (kernel === 'JavaScript') return withoutWebAssembly();
  block.reserve(2 ** 14);
  // Only a WebAssembly memory comes in whole pages.
  if (block.cells.byteLength % 2 ** 16 !== 0) throw new Error('the block does not use WebAssembly');
}
