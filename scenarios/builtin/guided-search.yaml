format: 1
name: guided-search
about: >
  Guided Local Search with and without Fast Local Search, and the Guided Genetic
  Algorithm with and without its penalties (Tsang, Wang, Davenport, Voudouris and Lau).
  All instances are synthetic. The time limits are of counted effort, so each method
  gets the same number of checks. Against GGA, GLS is as in the paper; "with extras" it
  takes sideways moves and forgets penalties, as settle's does by default.
simulate: true
check-cost: 5ns # the same for all methods and sizes
measure: constraint_checks
timeout: 200ms
seeds: 10
quick: {seeds: 1, keep: [instances]}

experiments:
  - name: fls
    about: One instance of each kind, with a seed for each trial. A lower cost is better.
    instances:
      - {label: 200 cities, path: "gen:tsp,cities=200"}
      - {label: 1000 cities, path: "gen:tsp,cities=1000"}
      - {label: 250 jobs, path: "gen:workforce,jobs=250"}
    algorithms:
      - {label: gls, run: gls fls=off}
      - {label: gls+fls, run: gls}
    axis: algorithm

  - name: royal-road
    about: The Royal Road function R1, of 8 blocks of 8 bits. Success is the top score.
    instances: [gen:royal-road]
    target: 64
    algorithms: &guided
      - {label: gga, run: gga populations=1}
      - {label: plain ga, run: gga populations=1 penalties=off}
      - {label: gls, run: gls sideways=0 memory=1e15}
      - {label: gls with extras, run: gls}
    seeds: 30
    quick: {seeds: 3}

  - name: gga
    about: Generalised assignment and the wiring of processors. A lower cost is better.
    instances:
      - {label: assignment, path: "gen:gap,agents=5,jobs=100,type=d"}
      - {label: 32 processors, path: "gen:processors,processors=32"}
    algorithms: *guided
    axis: algorithm
