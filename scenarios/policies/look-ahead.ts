// Times each step so that what it starts is likely to end when whatever is already running does.
import type { Policy } from 'stnu-rehearse';

const FUTURES = 30;

const lookAhead: Policy = ({ enabled: [next], deadline, running, plan, imagine }) => {
  if (!next || next.earliest > deadline) return null;
  const starts = plan.constraints.find(({ contingent, from }) => contingent && from === next.event);
  if (!starts || running.length === 0) return { event: next.event, at: next.earliest };

  const idealStarts = Array.from({ length: FUTURES }, () => {
    const durations = imagine();
    const othersDone = Math.max(...running.map(({ link, since }) => since + durations[link]));
    return othersDone - durations[starts.name];
  }).sort((a, b) => a - b);
  const median = idealStarts[FUTURES / 2];
  return { event: next.event, at: Math.min(deadline, Math.max(next.earliest, median)) };
};

export default lookAhead;
