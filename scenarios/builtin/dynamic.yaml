format: 1
name: dynamic
about: >
  A coloured graph that keeps changing. Each change forbids a random vertex its colour, and
  releases the one from ten changes before. The agents have until the next change to repair
  it; what they leave adds up. All start from a
  solution. The last series lets settle seek short chains of moves first, as it
  does by default.
simulate: true
placement: fixed
shards: 8
delay: 100us
timeout: 2s
changes: gen:count=100,every=$every,solved=on
unaided: true
algorithms:
  - genet
  - era
  - dsa
  - {label: genet after chains, run: genet, unaided: false}
sweep:
  changes-a-second, every: [[30, 33ms], [100, 10ms], [300, 3300us], [1000, 1ms], [3000, 330us]]
plots: [repair_seconds, moved_per_change, moves_per_change, in_time_percent]
seeds: 10
quick: {seeds: 1, keep: [sweep]}

experiments:
  - name: loose
    about: A random graph with 1.5 edges a vertex, where a repair is short.
    instances:
      - gen:coloring,vertices=1000,edges=1500,seed=$seed

  - name: tight
    about: A random graph with 1.9 edges a vertex, where a repair can spread.
    instances:
      - gen:coloring,vertices=1000,edges=1900,seed=$seed
