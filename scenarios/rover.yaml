# A rover's morning. It is controllable, but no fixed
# timetable works: the dispatcher has to react. The drill
# cools quickly, so its heater must start late enough,
# however long the drive turns out to be. Starting
# everything as soon as it may start warms the drill too
# early whenever the drive is slow.
name: Sample return
unit: min
origin: wake
activities:
  - { name: drive, min: 20, max: 40, contingent: true, lane: wheels, distribution: { type: triangular, mode: 26 } }
  - { name: warm drill, min: 10, max: 15, lane: heater }
  - { name: survey, min: 5, max: 10, after: [drive], lane: mast }
  - { name: drill, min: 12, max: 25, contingent: true, after: [survey, warm drill], lane: arm, distribution: { type: pert, mode: 16 } }
  - { name: analyse, min: 15, max: 30, contingent: true, after: [drill], lane: lab, distribution: { type: normal, mean: 21, sd: 4 } }
  - { name: stow arm, min: 4, max: 6, after: [drill], lane: arm }
  - { name: uplink, min: 6, max: 10, contingent: true, after: [analyse, stow arm], lane: radio }
constraints:
  - { name: drill still warm, from: warm drill.end, to: drill.start, max: 18 }
  - { name: sample still fresh, from: drill.end, to: analyse.start, max: 5 }
  - { name: orbiter sets, from: wake, to: uplink.end, max: 120, fixed: true }
