/** The helper must hold off until the job ends, or until 15. Nature beats any policy that does not wait. */
export const WAIT = `unit: s
origin: go
events: [help]
activities:
  - { name: job, min: 10, max: 20, contingent: true }
constraints:
  - { name: at once, from: go, to: job.start, max: 0 }
  - { name: close, from: help, to: job.end, min: -3, max: 5 }
`;

/** The call must come 5 to 10 before an end that varies by 15. Moving "warn" is the cheapest repair. */
export const FORESIGHT = `# a comment to keep
events: [call, idle]
activities:
  - { name: bake, min: 20, max: 35, contingent: true, cost: 9 }
constraints:
  - { name: spare, from: bake.end, to: idle, min: 1 }
  - { name: warn, from: call, to: bake.end, min: 5, max: 10 }
`;

export const HOSTILE = '"\'><img src=x onerror=alert(1)><script>alert(2)</script>';

/** Every name is markup. With a `max` of 5 it is like WAIT, and with 1 it is not controllable. */
export function hostilePlan(max) {
  const [job, help] = [`</title></svg>${HOSTILE}`, `</text>${HOSTILE}`];
  return JSON.stringify(
    {
      name: `</title>${HOSTILE}`,
      unit: HOSTILE,
      origin: '__proto__',
      events: [help],
      activities: [{ name: job, min: 10, max: 20, contingent: true, lane: HOSTILE }],
      constraints: [{ name: HOSTILE, from: help, to: `${job}.end`, min: max === 1 ? 1 : -3, max }],
    },
    null,
    1,
  );
}
