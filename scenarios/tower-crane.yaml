# Four lifts share one crane and three riggers. Nothing here says which goes first: "rehearse schedule" decides.
name: Tower crane
unit: min
deadline: 330
resources: { crane: 1, riggers: 3 }
activities:
  - { name: unload steel, estimate: [20, 30, 50], uses: { crane: 1, riggers: 1 } }
  - { name: lift beams, estimate: [30, 40, 70], after: [unload steel], uses: { crane: 1, riggers: 2 } }
  - { name: bolt beams, estimate: [50, 60, 90], after: [lift beams], uses: { riggers: 2 } }
  - { name: lift formwork, estimate: [15, 20, 35], uses: { crane: 1, riggers: 1 } }
  - { name: fix formwork, estimate: [40, 50, 80], after: [lift formwork], uses: { riggers: 1 } }
  - { name: pour slab, estimate: [30, 40, 60], after: [fix formwork], uses: { crane: 1, riggers: 1 } }
  - { name: float slab, estimate: [20, 25, 40], after: [pour slab] }
constraints:
  - { name: before it sets, from: pour slab.end, to: float slab.start, max: 10 }
