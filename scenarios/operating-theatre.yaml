# Two operations in one morning. It is not controllable: if
# everything runs long, the list overruns. That is rare, so
# most rehearsals with --force succeed. The prices in "cost"
# steer "rehearse repair".
name: Morning list
unit: min
origin: doors open
activities:
  - { name: anaesthetise, min: 15, max: 25, contingent: true, fixed: true, lane: anaesthetist, distribution: { type: triangular, mode: 18 } }
  - { name: hip, min: 70, max: 120, contingent: true, cost: 10, after: [anaesthetise], lane: surgeon, distribution: { type: pert, mode: 90 } }
  - { name: clean, min: 20, max: 30, fixed: true, after: [hip], lane: nurses }
  - { name: nerve block, min: 10, max: 20, contingent: true, fixed: true, lane: anaesthetist }
  - { name: knee, min: 45, max: 90, contingent: true, cost: 10, after: [clean, nerve block], lane: surgeon, distribution: { type: empirical, samples: [48, 52, 55, 58, 60, 63, 67, 72, 79, 88] } }
constraints:
  - { name: block still works, from: nerve block.end, to: knee.start, max: 45, fixed: true }
  - { name: theatre booked, from: doors open, to: knee.end, max: 225, cost: 3 }
