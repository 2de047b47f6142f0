// Does the most urgent thing as late as it safely can, keeping a little time in hand.
import type { Policy } from 'stnu-rehearse';

const IN_HAND = 1;

const justInTime: Policy = ({ enabled, deadline }) => {
  const open = enabled.filter(({ earliest }) => earliest <= deadline);
  if (open.length === 0) return null;
  const { event, earliest } = open.reduce((best, next) => (next.latest < best.latest ? next : best));
  return { event, at: deadline === Infinity ? earliest : Math.max(earliest, deadline - IN_HAND) };
};

export default justInTime;
