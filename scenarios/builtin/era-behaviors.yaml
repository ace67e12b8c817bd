format: 1
name: era-behaviors
about: >
  ERA's behaviours, local search, noise and backbones, after chapters 3 and 4 and section
  6.3.3 of Zou's thesis (2003). The terms are synthetic, with the sizes and capacities of
  its table 4.1. As there, ERA counts broken constraints and has 200 iterations.
simulate: true
check-cost: 5ns # the same for all methods and sizes
shards: 1
timeout: 5m
measure: steps
instances:
  - gen:staffing,preset=$term,seed=$seed
seeds: 10
quick: {seeds: 1, keep: [instances, sweep]}

experiments:
  - name: propagation
    about: >
      Experiments 3.1, 3.2, 3.3 and 3.6, with 200 iterations on terms of the size of
      Fall 2001.
    instances:
      - gen:staffing,preset=d,seed=$seed
    algorithms:
      - {label: 3.1 whole, run: ls wide=whole}
      - {label: 3.2 pairs, run: ls wide=pairs}
      - {label: 3.3 propagated, run: ls restarts=0}
      - {label: 3.6 no walk, run: ls restarts=0 walk=0}
    baseline: 3.3 propagated
    max-steps: 200
    seeds: 100
    quick: {seeds: 10}

  - name: random-walk
    about: Experiment 3.7, without restarts, on the terms that can be staffed.
    sweep:
      walk: &walks [0.01, 0.02, 0.03, 0.04, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5]
      term: [a, c, d, e, g, h]
    pool: term
    algorithms: [ls restarts=0 walk=$walk]
    plots: [constraint_checks, steps]

  - name: random-walk-short
    about: Experiment 3.8, which is the same on the terms that are short of capacity.
    sweep:
      walk: *walks
      term: [b, f]
    pool: term
    algorithms: [ls restarts=0 walk=$walk]
    plots: [constraint_checks, steps]
    seeds: 30
    quick: {seeds: 3}

  - name: restarts
    about: Experiment 3.9, on all terms. The restarts are the only budget.
    sweep:
      restarts: [0, 50, 100, 200, 300, 500]
      term: [a, b, c, d, e, f, g, h]
    pool: term
    algorithms: [ls restarts=$restarts]
    baseline: 50
    seeds: 5

  - name: behaviors
    about: Experiment 4.1, on terms of the size of Fall 2001. It counts agents in zero position.
    instances:
      - gen:staffing,preset=d,seed=$seed
    algorithms:
      - {label: era, run: era violation=count p=0.1 max-iterations=200 behavior=$behavior}
    sweep:
      behavior: [frblr, lr, blr, rblr, br]
    plots: [zero_position_percent, setback_percent]
    seeds: 100
    quick: {seeds: 10}

  - name: random-move
    about: Experiment 4.2, on the terms that can be staffed.
    sweep:
      p: [0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5]
      term: [a, c, d, e, g, h]
    pool: term
    algorithms: [era violation=count max-iterations=200 p=$p]
    baseline: 0.1
    plots: [constraint_checks]

  - name: backbone
    about: >
      Section 6.3.3: which courses have the same assistant in every best plan found? Each
      term is solved from many seeds.
    sweep:
      term: [a, b, c, d, e, f, g, h]
    instances:
      - gen:staffing,preset=$term
    algorithms: [assign, era p=0.1]
    max-steps: 30000
    plots: [backbone]
    seeds: 20
    quick: {seeds: 3, max-steps: 4000}
