// Lets things settle before each step, but never past the deadline. Or so its author thought:
// it has a bug that 10,000 random runs of satellite-pass.yaml miss and "rehearse stress" finds.
const PAUSE = 5;

export default function settle({ now, enabled: [next], deadline }) {
  if (!next) return null;
  return { event: next.event, at: Math.min(next.earliest + PAUSE, now + deadline) };
}
