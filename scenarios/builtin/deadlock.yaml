format: 1
name: deadlock
about: >
  ERA's deadlock, after chapters 4 and 5 of Zou's thesis (2003). The terms are
  synthetic, with the sizes and capacities of its table 4.1. As there, ERA counts broken
  constraints and ls does not restart. The thesis gives ERA 200 iterations, and a
  probability of a random-move below 0.25; here that is 0.1.
simulate: true
check-cost: 5ns # the same for all methods and sizes
shards: 1
timeout: 5m
max-steps: 50000
measure: steps
instances:
  - gen:staffing,preset=$term,seed=$seed
seeds: 20
quick: {seeds: 2, keep: [sweep]}

experiments:
  - name: terms
    about: Experiments 4.3 and 4.4. Of the terms of table 4.1, only b and f are short of capacity.
    sweep:
      term: [a, b, c, d, e, f, g, h]
    algorithms:
      - &era {label: era, run: era violation=count p=0.1}
      - &brief {label: era in 200 iterations, run: era violation=count p=0.1 max-iterations=200}
      - &ls {label: ls, run: ls restarts=0}
      - backtrack
      - &restarting {label: ls with 100 restarts, run: ls restarts=100}
    baseline: ls
    plots: [constant_agents, stable_agents, variable_agents]

  - name: ratios
    about: 69 courses and 26 assistants, whose capacity crosses the load at 1.
    sweep:
      capacity-over-load: [0.7, 0.8, 0.9, 0.95, 1, 1.05, 1.1, 1.2]
    instances:
      - gen:staffing,preset=b,ratio=$capacity-over-load,seed=$seed
    algorithms: [*era, *brief, *ls, backtrack]
    baseline: ls
    plots: [proven_deadlock]

  - name: remedies
    about: Section 5.2, in stages of 200 iterations, on two terms that are short of capacity and a tight one that is not.
    sweep:
      term: [b, f, d]
    algorithms:
      - {label: era, run: era violation=count p=0.1 max-iterations=200}
      - {label: mixed once, run: era violation=count p=0.1 max-iterations=200 resolve=mixed mixing=once}
      - {label: mixed each, run: era violation=count p=0.1 max-iterations=200 resolve=mixed mixing=each}
      - {label: global, run: era violation=count p=0.1 max-iterations=200 resolve=global}
      - {label: hybrid ls, run: era violation=count p=0.1 max-iterations=200 resolve=hybrid finish=ls}
      - {label: hybrid backtrack, run: era violation=count p=0.1 max-iterations=200 resolve=hybrid finish=backtrack}
      - {label: priority, run: era violation=count p=0.1 max-iterations=200 resolve=priority}
      - {label: negotiate, run: era resolve=negotiate}
      - {label: auto, run: auto, max-steps: 3000}
    max-steps: 100000

  - name: dummies
    about: Section 5.2.4 on the terms that are short of capacity. Its dummies are whole assistants.
    sweep:
      term: [b, f]
    algorithms:
      - {label: dummy assistants, run: era violation=count p=0.1 max-iterations=200 resolve=dummy dummy=assistant}
      - *ls
      - backtrack
      - {label: dummy seats, run: era resolve=dummy}
      - *restarting
    max-steps: 100000

  - name: random
    about: >
      The thesis's open question: does deadlock appear in over-constrained random
      CSPs too? These have 30 variables of 10 values, and no planted solution.
    sweep:
      tightness: [0.35, 0.4, 0.45, 0.5, 0.6, 0.7]
    instances:
      - gen:csp,planted=off,tightness=$tightness,seed=$seed
    partial: true
    algorithms: [*era, *ls, backtrack]
    baseline: ls
    plots: [deadlock, proven_deadlock]
