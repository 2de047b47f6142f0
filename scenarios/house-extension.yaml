# A project as a planner writes it: three estimates a task, working days, and a promised date.
name: House extension
unit: d
start: 2026-03-02T08:00
calendar: { days: [mon, tue, wed, thu, fri], hours: [08:00-12:00, 13:00-17:00], holidays: [2026-04-03, 2026-04-06] }
deadline: 2026-05-08
activities:
  - { name: survey, duration: 2 }
  - { name: dig, estimate: [2, 4, 9], after: [survey] }
  - { name: foundations, estimate: [3, 4, 8], after: [dig] }
  - { name: walls, estimate: [8, 10, 18], after: [{ activity: foundations, lag: 3 }] } # the concrete cures
  - { name: roof, estimate: [4, 6, 12], after: [walls] }
  - { name: order windows, estimate: [20, 26, 45], after: [survey] }
  - { name: fit windows, estimate: [1, 2, 3], after: [walls, order windows] }
  - { name: wiring, estimate: [3, 4, 7], after: [{ activity: roof, type: SS, lag: 2 }] }
  - { name: plaster, estimate: [3, 4, 6], after: [roof, fit windows, wiring] }
  - { name: decorate, estimate: [3, 4, 7], after: [plaster] }
correlations:
  - { among: [dig, foundations, walls, roof], coefficient: 0.5 } # the same weather
