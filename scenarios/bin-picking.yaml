# An arm picks a part from a bin. A grasp can slip, and the camera
# sometimes needs a second look. The plan is controllable even if
# everything goes wrong at once, as long as some grasp holds:
# three slips in a row happen in 1 run of 1,000.
name: Bin picking
unit: s
deadline: 45
activities:
  - { name: look, min: 1, max: 2, contingent: true, lane: camera }
  - { name: look again, min: 2, max: 3, contingent: true, chance: 0.2, after: [look], lane: camera }
  - { name: reach, estimate: [2, 3, 5], after: [look again], lane: arm }
  - { name: grasp, min: 2, max: 4, contingent: true, retry: { chance: 0.1, times: 2 }, after: [reach], lane: arm }
  - { name: carry, estimate: [4, 5, 8], after: [grasp], lane: arm }
  - { name: bring tray, duration: 4, lane: conveyor }
  - { name: place, min: 1, max: 2, contingent: true, after: [carry, bring tray], lane: arm }
constraints:
  - { name: tray blocks the line, from: bring tray.end, to: place.start, max: 10 }
risks:
  - { name: person nearby, chance: 0.15, multiplies: [1.2, 1.3, 1.5], to: [reach, carry] } # the arm slows down
