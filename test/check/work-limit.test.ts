import { expect, test } from 'vitest';
import { check, InputError } from '../../src/index.js';
import { generate } from '../../src/plan/generate/families.js';
import { stream } from '../../src/nature/random.js';

const gather = (events) => generate('gather', events, stream(1, 0, 'generate'));

test('a plan sure to pass the limit on work is refused long before it gets there', () => {
  const plan = gather(3200);
  let eliminated = 0;
  const attempt = () => check(plan, { onProgress: (done) => (eliminated = done) });
  expect(attempt).toThrow(InputError);
  // Each of these eliminations joins 2.5 million pairs, so the limit itself would allow some 400.
  expect(eliminated).toBeGreaterThan(0);
  expect(eliminated).toBeLessThan(50);
});

test('one elimination that is past the limit by itself is not begun', () => {
  expect(() => check(gather(70_000))).toThrow(/limit of 1,000,000,000 joins/);
});
