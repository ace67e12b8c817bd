format: 1
name: scaling
about: >
  GENET on more and more machines, in each placement: fixed shards that own the
  variables, roaming shards that share out the conflicts, and copies that each search
  alone. Simulated machines are 50 µs apart.
simulate: true
delay: 50us
timeout: 5m
plots: [speed-up, messages_per_move, working_percent, applying_percent, waiting_percent]

experiments:
  - name: local
    about: A large, loose colouring whose edges join near points.
    sweep:
      shards: [1, 4, 16, 64, 256]
    instances:
      - gen:geometric,vertices=200000,edges=360000,seed=$seed
    algorithms:
      - {label: fixed, run: genet, placement: fixed}
      - {label: roaming, run: genet, placement: roaming}
    seeds: 3
    quick:
      seeds: 1
      sweep: {shards: [1, 4, 16]}
      instances:
        - gen:geometric,vertices=50000,edges=90000,seed=$seed

  - name: random
    about: A large, loose colouring with no locality.
    sweep:
      shards: [1, 4, 16, 64]
    instances:
      - gen:coloring,vertices=100000,edges=170000,seed=$seed
    algorithms:
      - {label: fixed, run: genet, placement: fixed}
      - {label: roaming, run: genet, placement: roaming}
    seeds: 3
    quick:
      seeds: 1
      sweep: {shards: [1, 4, 16]}
      instances:
        - gen:coloring,vertices=30000,edges=51000,seed=$seed

  - name: hard
    about: A small, hard colouring.
    sweep:
      shards: [1, 2, 4, 8, 16, 32, 64]
    instances:
      - gen:coloring,vertices=300,edges=750,seed=$seed
    algorithms:
      - {label: fixed, run: genet, placement: fixed}
      - {label: roaming, run: genet, placement: roaming}
      - {label: copies, run: genet, placement: copies}
    max-steps: 300000
    seeds: 15
    quick: {seeds: 3, sweep: {shards: [1, 8]}}

  - name: local-nodes
    about: >
      Real node processes on this machine, one thread each, by wall time. They gain
      only as far as it has idle cores.
    simulate: false
    delay: none
    timeout: 20s
    sweep:
      nodes: [1, 2, 4]
    instances:
      - {label: geometric, path: "gen:geometric,vertices=200000,edges=360000,seed=$seed"}
      - {label: random, path: "gen:coloring,vertices=200000,edges=340000,seed=$seed"}
    algorithms:
      - {label: fixed, run: genet, placement: fixed}
      - {label: roaming, run: genet, placement: roaming}
      - {label: copies, run: genet, placement: copies}
    seeds: 3
    quick:
      seeds: 1
      sweep: {nodes: [1, 2]}
      instances:
        - {label: geometric, path: "gen:geometric,vertices=50000,edges=90000,seed=$seed"}
