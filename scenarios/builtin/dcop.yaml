format: 1
name: dcop
about: >
  Every agent algorithm on problems of costs, each variable on a simulated machine of
  its own, so that messages and non-concurrent checks (NCCC) count as in the literature.
simulate: true
shards: each
timeout: 20s
algorithms: [dsa mode=lockstep, mgm, mgm2, dba, gdba, maxsum, genet, era]
instances:
  - {label: random, path: "gen:dcop,variables=30,values=4,degree=4,seed=$seed"}
  - {label: scale-free, path: "gen:dcop,variables=30,values=4,degree=4,graph=scale-free,seed=$seed"}
  - {label: colouring, path: "gen:dcop,variables=30,values=3,degree=6,costs=coloring,seed=$seed"}
delay: 100us
seeds: 10
quick: {seeds: 2, keep: [instances]}

experiments:
  - name: nccc
    about: The best cost against the longest chain of checks, as the steps allowed grow.
    sweep: {max-steps: [300, 1500, 6000, 24000]}
    scale: nccc
    plots: [cost]

  - name: messages
    about: The same against the messages between agents.
    sweep: {max-steps: [300, 1500, 6000, 24000]}
    scale: agent_messages
    plots: [cost]

  - name: delay
    about: The best cost after 100 ms, as messages take longer. Rounds wait for the slowest.
    algorithms: [dsa, dsa mode=lockstep, mgm, mgm2, dba, gdba, maxsum, genet, era]
    timeout: 100ms
    sweep: {delay: [1ms, 3ms, 10ms]}
    plots: [cost, agent_messages]

  - name: exact
    about: What the optimum costs DPOP in checks, messages and time.
    algorithms: [dpop]
    sweep: {delay: [100us, 10ms]}
    plots: [cost, nccc, agent_messages, remote_bytes, simulated_seconds]
