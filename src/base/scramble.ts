/** Scrambles 32 bits so that each input bit changes about half of the output bits. It is a bijection. */
export function scramble(bits: number): number {
  bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
  bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
  return bits ^ (bits >>> 15);
}

/** A number between 0 and 1, and never either of them. */
export const shareOf = (bits: number): number => ((bits >>> 0) + 0.5) * 2 ** -32;
