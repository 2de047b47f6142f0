import type { Source } from './source.js';

export const SCENARIOS: readonly Source[] = Object.entries(
  import.meta.glob<string>('../../../scenarios/*.yaml', { query: '?raw', import: 'default', eager: true }),
).map(([path, text]) => ({ file: path.split('/').at(-1)!, text }));

export const STARTER: Source = {
  file: 'my-plan.yaml',
  text: `# Change anything. Ctrl-Space lists the keys.
name: My plan
unit: min
deadline: 60
activities:
  # You decide how long this takes.
  - name: prepare
    min: 5
    max: 10
  # Nature decides: at best, most likely, at worst.
  - name: travel
    estimate: [15, 20, 35]
    after: [prepare]
  - name: meet
    duration: 15
    after: [travel]
constraints:
  # Each bounds the time between two events.
  - name: no long wait
    from: travel.end
    to: meet.start
    max: 5
`,
};
