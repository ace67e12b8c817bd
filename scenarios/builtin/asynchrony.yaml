format: 1
name: asynchrony
about: >
  GENET on eight shards, with a delay between them. Its proof of convergence assumes
  that one modulator moves at a time; the back-off makes up for that.
simulate: true
placement: fixed
shards: 8
# No step limit: shards that wait for more steps fall out of step, which ends a livelock.
timeout: 5s
algorithms:
  - genet backoff=$backoff learning=$learning
sweep:
  delay: [1us, 10us, 100us, 1ms]
  backoff: ["on", "off"]
  learning: [global, local]
plots: [livelock, moves]
seeds: 10
quick: {seeds: 1, timeout: 2s}

experiments:
  - name: random
    about: A random graph, most of whose edges are cut.
    instances:
      - gen:coloring,vertices=150,edges=375,seed=$seed

  - name: geometric
    about: A geometric graph, few of whose edges are cut.
    instances:
      - gen:geometric,vertices=2000,edges=4000,seed=$seed

  - name: faults
    about: The defaults on the random graph, while the network fails in one way after another.
    instances:
      - gen:coloring,vertices=150,edges=375,seed=$seed
    nodes: 8
    delay: 100us
    sweep: {}
    algorithms:
      - {label: no fault, run: genet}
      - {label: jitter, run: genet, jitter: 200us}
      - {label: 5% loss, run: genet, loss: 0.05}
      - {label: slow machine, run: genet, faults: "slow,machines=1,factor=20"}
      - {label: partition, run: genet, faults: "partition,machines=1+2,at=2ms,until=30ms"}
      - {label: crash, run: genet, faults: "crash,machines=1,at=2ms"}
    plots: [recoveries]
    seeds: 20
