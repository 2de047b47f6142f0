version: 1
name: Robot handover
unit: s
origin: order
activities:
  - { name: carry, min: 20, max: 50, contingent: true, lane: carrier, distribution: { type: triangular, mode: 32 } }
  - { name: reach, min: 6, max: 8, lane: arm }
  - { name: grip, min: 2, max: 5, contingent: true, after: [carry, reach], lane: arm }
  - { name: back away, min: 4, max: 10, after: [grip], lane: carrier }
constraints:
  - { name: arm holds its pose, from: reach.end, to: grip.start, max: 7 }
  - { name: carrier blocks the aisle, from: carry.end, to: grip.start, max: 10 }
  - { name: cycle time, from: order, to: back away.end, max: 62 }
