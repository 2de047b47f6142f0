# Getting to a meeting. It is controllable while the bus keeps to its bounds, but the bus's
# distribution has a tail beyond them ("truncate: false"), so a few rehearsals fail through nature's fault.
name: Morning commute
unit: min
origin: alarm
activities:
  - { name: get ready, min: 25, max: 40, lane: home }
  - { name: wait for bus, min: 0, max: 10, contingent: true, after: [get ready], lane: road }
  - { name: ride, min: 15, max: 35, contingent: true, after: [wait for bus], lane: road, distribution: { type: lognormal, mu: 2.2, sigma: 0.55, shift: 15, truncate: false } }
  - { name: walk, min: 6, max: 10, after: [ride], lane: road }
constraints:
  - { name: board at once, from: wait for bus.end, to: ride.start, max: 0, fixed: true }
  - { name: meeting, from: alarm, to: walk.end, max: 78 }
