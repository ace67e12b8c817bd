format: 1
name: cutset
about: >
  Local search on a cycle cutset, in turn with an exact solution of the forest that
  is left, against local search alone. The hybrid is said to stop
  paying when the cutset holds about 36% of the variables.
simulate: true
check-cost: 5ns # the same for all methods and sizes
timeout: 200ms # of counted effort, which gives each method the same number of checks
measure: constraint_checks
algorithms: [cutset, min-conflicts, hill-climb]
scale: cutset_percent
seeds: 30
quick: {seeds: 2, timeout: 20ms}

experiments:
  - name: random
    about: >
      Planted random CSPs of 100 variables and 8 values. As they get denser the
      cutset grows, and the constraints are loosened to keep them within reach.
    sweep:
      density, tightness: [[0.022, 0.7], [0.026, 0.66], [0.032, 0.6], [0.04, 0.52], [0.05, 0.44], [0.065, 0.36], [0.085, 0.29], [0.12, 0.21], [0.18, 0.145]]
    instances:
      - gen:csp,variables=100,values=8,density=$density,tightness=$tightness,seed=$seed
