// Acts on a multiple of five, which people find easier to keep to, whenever the deadline leaves room for that.
const GRID = 5;

export default function onTheDot({ enabled: [next], deadline }) {
  if (!next || next.earliest > deadline) return null;
  const tidy = Math.ceil(next.earliest / GRID) * GRID;
  return { event: next.event, at: tidy <= deadline ? tidy : next.earliest };
}
