# A floor slab. It is inconsistent outright: even with the
# clearest roads, the work does not fit in the time that the
# concrete stays workable.
name: Slab pour
unit: min
activities:
  - { name: batch, min: 10, max: 15, lane: plant }
  - { name: haul, min: 35, max: 50, contingent: true, after: [batch], lane: truck, distribution: { type: triangular, mode: 40 } }
  - { name: slump test, min: 10, max: 15, after: [haul], lane: inspector }
  - { name: pour, min: 45, max: 60, after: [slump test], lane: crew }
constraints:
  - { name: still workable, from: batch.start, to: pour.end, max: 90 }
