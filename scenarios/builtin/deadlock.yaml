format: 1
name: deadlock
about: >
  ERA's deadlock, after chapters 4 and 5 of Zou's thesis (2003). The terms are
  synthetic, with the sizes and capacities of its table 4.1.
simulate: true
check-cost: 5ns # the same for all methods and sizes
shards: 1
timeout: 5m
max-steps: 50000
measure: steps
seeds: 10
quick: {seeds: 1, max-steps: 3000}

experiments:
  - name: terms
    about: The eight terms of table 4.1. Only b and f are short of capacity.
    sweep:
      term: [a, b, c, d, e, f, g, h]
    instances:
      - gen:staffing,preset=$term,seed=$seed
    algorithms: [era, ls, backtrack]

  - name: ratios
    about: 69 courses and 26 assistants, whose capacity crosses the load at 1.
    sweep:
      capacity-over-load: [0.7, 0.8, 0.9, 0.95, 1, 1.05, 1.1, 1.2]
    instances:
      - gen:staffing,preset=b,ratio=$capacity-over-load,seed=$seed
    algorithms: [era, era resolve=priority, ls, backtrack]
    plots: [proven_deadlock]

  - name: remedies
    about: Every remedy, on two terms that are short of capacity and a tight one that is not.
    sweep:
      term: [b, f, d]
    instances:
      - gen:staffing,preset=$term,seed=$seed
    algorithms:
      - era
      - {label: mixed once, run: era resolve=mixed mixing=once}
      - {label: mixed each, run: era resolve=mixed mixing=each}
      - {label: global, run: era resolve=global}
      - {label: hybrid ls, run: era resolve=hybrid finish=ls}
      - {label: hybrid backtrack, run: era resolve=hybrid finish=backtrack}
      - {label: dummy, run: era resolve=dummy}
      - {label: priority, run: era resolve=priority}
      - {label: negotiate, run: era resolve=negotiate}
      - ls
      - backtrack
      - auto
    max-steps: 100000

  - name: random
    about: >
      The thesis's open question: does deadlock appear in over-constrained random
      CSPs too? These have 30 variables of 10 values, and no planted solution.
    sweep:
      tightness: [0.3, 0.35, 0.4, 0.45, 0.5, 0.6, 0.7]
    instances:
      - gen:csp,planted=off,tightness=$tightness,seed=$seed
    partial: true
    algorithms: [era, era resolve=priority, ls, backtrack]
    plots: [deadlock, proven_deadlock]
