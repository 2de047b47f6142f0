// The binary is committed, so that building the project needs no assembler. `npm run kernel` writes it again.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import loadWabt from 'wabt';

test('simd-binary.ts is what simd-kernel.wat assembles to', async () => {
  const source = readFileSync(new URL('../../src/base/block/simd-kernel.wat', import.meta.url), 'utf8');
  const module = (await loadWabt()).parseWat('simd-kernel.wat', source);
  module.validate();
  const text = [
    '// Made from simd-kernel.wat by `npm run kernel`. Do not edit it.',
    'export const SIMD_BINARY: string =',
    `  '${Buffer.from(module.toBinary({}).buffer).toString('base64')}';`,
    '',
  ].join('\n');
  await expect(text).toMatchFileSnapshot('../../src/base/block/simd-binary.ts');
});
