activities:
  - { name: uniform, min: 2, max: 9, contingent: true }
  - { name: triangular, min: 2, max: 9, contingent: true, distribution: { type: triangular, mode: 3 } }
  - { name: pert, min: 2, max: 9, contingent: true, distribution: { type: pert, mode: 3 } }
  - { name: normal, min: 2, max: 9, contingent: true, distribution: { type: normal, mean: 5, sd: 2 } }
  - { name: tails, contingent: true, distribution: { type: normal, mean: 5, sd: 1 } }
  - { name: lognormal, min: 2, max: 9, contingent: true, distribution: { type: lognormal, mu: 1.5, sigma: 0.4 } }
  - { name: empirical, min: 2, max: 9, contingent: true, distribution: { type: empirical, samples: [2, 3, 8] } }
