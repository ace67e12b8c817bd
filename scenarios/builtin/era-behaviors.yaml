format: 1
name: era-behaviors
about: >
  Behaviours, noise and restarts, after experiments 4.1, 4.2, 3.7 and 3.9 of Zou's
  thesis (2003), and its question about backbones (section 6.3.3). The terms are
  synthetic, with the sizes and capacities of its table 4.1.
simulate: true
check-cost: 5ns # the same for all methods and sizes
shards: 1
timeout: 5m
max-steps: 13000
measure: steps
instances:
  - gen:staffing,preset=$term,seed=$seed
seeds: 10
quick: {seeds: 1, max-steps: 2000}

experiments:
  - name: behaviors
    about: Experiment 4.1, on terms of the size of Fall 2001 with its added assistant.
    instances:
      - gen:staffing,preset=c,seed=$seed
    algorithms:
      - era behavior=$behavior
    sweep:
      behavior: [lr, br, blr, rblr, frblr]
    seeds: 100

  - name: random-move
    about: Experiment 4.2, on the six terms that can be staffed.
    sweep:
      p: [0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5]
      term: [a, c, d, e, g, h]
    pool: term
    algorithms: [era p=$p]
    plots: [constraint_checks]

  - name: random-walk
    about: Experiment 3.7, on the same terms.
    sweep:
      walk: [0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5]
      term: [a, c, d, e, g, h]
    pool: term
    algorithms: [ls walk=$walk]
    plots: [constraint_checks]

  - name: restarts
    about: Experiment 3.9, on all eight terms. The restarts are the only budget that binds.
    sweep:
      restarts: [5, 50, 100, 300, 500]
      term: [a, b, c, d, e, f, g, h]
    pool: term
    algorithms: [ls restarts=$restarts]
    max-steps: 1000000
    seeds: 5

  - name: backbone
    about: One instance of each kind, solved from many seeds.
    instances:
      - gen:staffing,preset=a
      - gen:staffing,preset=d
      - gen:staffing,preset=h
      - gen:csp,tightness=0.3
      - gen:csp,tightness=0.45
    algorithms: [era p=0.1]
    max-steps: 200000
    plots: [backbone, constant_agents]
    seeds: 40
    quick: {seeds: 3, max-steps: 10000}
