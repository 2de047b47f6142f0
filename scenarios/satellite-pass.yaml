# One pass over a ground station. It is strongly
# controllable: one timetable, uploaded beforehand, works
# whatever nature does. "rehearse check --strong" prints it.
name: Ground station pass
unit: s
origin: rise
activities:
  - { name: slew dish, min: 20, max: 45, contingent: true, lane: ground, distribution: { type: triangular, mode: 30 } }
  - { name: warm transmitter, min: 60, max: 90, lane: satellite }
  - { name: lock signal, min: 5, max: 30, contingent: true, after: [slew dish, warm transmitter], lane: ground, distribution: { type: lognormal, mu: 2.4, sigma: 0.4 } }
  - { name: send commands, min: 40, max: 60, after: [lock signal], lane: ground }
  - { name: download, min: 240, max: 330, contingent: true, after: [send commands], lane: satellite, distribution: { type: normal, mean: 280, sd: 18 } }
  - { name: power down, min: 10, max: 15, after: [download], lane: satellite }
constraints:
  - { name: lock holds, from: lock signal.end, to: send commands.start, max: 40 }
  - { name: battery, from: warm transmitter.start, to: power down.end, max: 500 }
  - { name: satellite sets, from: rise, to: download.end, max: 540, fixed: true }
