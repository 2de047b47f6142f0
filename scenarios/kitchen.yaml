# Dinner with a souffle. It is not controllable, though a cook who knew the baking time would manage:
# the guests must be called shortly before it is done, and nobody can tell when that will be.
name: Souffle
unit: min
origin: begin
events: [call guests]
activities:
  - { name: whisk, min: 8, max: 12, lane: cook }
  - { name: heat oven, min: 10, max: 15, contingent: true, lane: oven }
  - { name: bake, min: 20, max: 35, contingent: true, after: [whisk, heat oven], lane: oven, distribution: { type: pert, mode: 26 } }
  - { name: serve, min: 2, max: 4, after: [bake], lane: cook }
constraints:
  - { name: warn, from: call guests, to: bake.end, min: 5, max: 10 }
  - { name: whites hold, from: whisk.end, to: bake.start, max: 6 }
  - { name: before it sinks, from: bake.end, to: serve.end, max: 5 }
