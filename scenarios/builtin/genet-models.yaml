format: 1
name: genet-models
about: >
  GENET's four models (Tsang, Wang, Davenport, Voudouris and Lau) beside distributed
  breakout and DSA, on one shard. The binary model takes pairwise constraints only.
simulate: true
check-cost: 5ns # the same for all methods and sizes
shards: 1
timeout: 5m
max-steps: 300000
measure: constraint_checks
seeds: 40
quick: {seeds: 5}

experiments:
  - name: pairwise
    instances:
      - {label: "3-colouring, 150 vertices", path: "gen:coloring,vertices=150,edges=375,seed=$seed"}
      - {label: "random CSP, 30 variables", path: "gen:csp,tightness=0.42,seed=$seed"}
    algorithms:
      - {label: binary, run: genet model=binary}
      - {label: stable, run: genet model=stable}
      - {label: stable-sw, run: genet model=stable-sw}
      - {label: stable1-sw, run: genet model=stable1-sw}
      - dba
      - dsa

  - name: general
    instances:
      - {label: "3-SAT, 100 variables", path: "gen:sat,variables=100,seed=$seed"}
      - {label: 50 queens, path: "gen:queens,n=50"}
    algorithms:
      - {label: stable, run: genet model=stable}
      - {label: stable-sw, run: genet model=stable-sw}
      - {label: stable1-sw, run: genet model=stable1-sw}
      - dba
      - dsa
