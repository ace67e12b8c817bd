format: 1
name: cutset
about: >
  Local search on a cycle cutset, in turn with an exact solution of the forest that is
  left, against local search alone. The slides "Local Search Strategies" say that the hybrid
  stops paying when the cutset holds about 36% of the variables. The problems are planted
  random CSPs of 100 variables and 8 values. As they get denser the cutset grows, and the
  constraints are loosened to keep them within reach.
simulate: true
check-cost: 5ns # the same for all methods and sizes
timeout: 200ms # of counted effort, which gives each method the same number of checks
measure: constraint_checks
sweep:
  density, tightness: [[0.022, 0.7], [0.026, 0.66], [0.032, 0.6], [0.04, 0.52], [0.05, 0.44], [0.065, 0.36], [0.085, 0.29], [0.12, 0.21], [0.18, 0.145]]
instances:
  - gen:csp,variables=100,values=8,density=$density,tightness=$tightness,seed=$seed
scale: cutset_percent
seeds: 30
quick: {seeds: 3}

experiments:
  - name: slides
    about: Both as on the slides, where a search restarts when no move gains.
    algorithms: &slides
      - {label: sls, run: hill-climb sideways=0}
      - {label: sls + cutset, run: cutset search=sls patience=1 arc-consistency=on}

  - name: slides-loose
    about: The same with constraints so loose that the plain search solves some.
    sweep:
      density, tightness: [[0.022, 0.49], [0.026, 0.46], [0.032, 0.42], [0.04, 0.36], [0.05, 0.31], [0.065, 0.25], [0.085, 0.2], [0.12, 0.15], [0.18, 0.1]]
    algorithms: *slides

  - name: plateaus
    about: Both with moves that gain nothing, and a random walk.
    algorithms:
      - {label: gsat, run: hill-climb}
      - min-conflicts
      - cutset
      - {label: cutset + arc consistency, run: cutset arc-consistency=on}
