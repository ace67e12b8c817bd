format: 1
name: population-migration
about: >
  The experiments of Mizuno, Nishihara, Kanoh and Kishi on planted 3-colourings and
  3-SAT. A colouring gets a million steps. Each seed has its own instance.
simulate: true
check-cost: 5ns # the same for all methods and sizes
timeout: 5m
max-steps: 1000000
measure: steps
instances:
  - gen:coloring,vertices=$vertices,edges=$edges,seed=$seed
algorithms:
  - pm
  - {label: anneal, run: anneal rule=shc temperature=10 final=0.625 cooling=0.5 steps=1000}
seeds: 100
quick: {seeds: 2}

experiments:
  - name: table-1
    about: 150 vertices and 375 edges.
    instances:
      - gen:coloring,vertices=150,edges=375,seed=$seed
    algorithms:
      - {label: shc 0.313, run: shc temperature=0.313}
      - {label: shc 0.625, run: shc temperature=0.625}
      - {label: shc 1.25, run: shc temperature=1.25}
      - {label: shc 2.5, run: shc temperature=2.5}
      - {label: shc 5, run: shc temperature=5}
      - {label: shc 10, run: shc temperature=10}
      - {label: parallel shc, run: pm migration=off}
      - pm
    baseline: pm
    quick: {seeds: 4}

  - name: density
    about: Figure 4. Density is edges over vertices, of which there are 150.
    sweep:
      density, edges, vertices: [[2, 300, 150], [2.5, 375, 150], [3, 450, 150], [3.5, 525, 150], [4, 600, 150], [4.5, 675, 150], [5, 750, 150]]
    quick: {sweep: {"density, edges, vertices": [[2, 300, 150], [2.5, 375, 150], [4, 600, 150]]}}

  - name: size
    about: Figure 5, at a density of 2.5.
    sweep:
      vertices, edges: [[120, 300], [150, 375], [180, 450], [210, 525], [240, 600]]
    quick: {seeds: 4}

  - name: patterns
    about: >
      Figures 7 and 8. The winner stayed in one group (I), only cooled (II), or was
      also heated (III).
    sweep:
      density, edges, vertices: [[2, 300, 150], [2.2, 330, 150], [2.4, 360, 150], [2.6, 390, 150], [2.8, 420, 150], [3, 450, 150]]
    algorithms: [pm]
    quick: {keep: [sweep]}

  - name: sat-density
    about: >
      Figure 9 of the appendix, with 150 variables. The paper's generator makes formulas
      with one solution or with many, and the paper gives no budget.
    sweep:
      density, clauses: [[2, 300], [2.5, 375], [3, 450], [3.5, 525], [4, 600], [4.5, 675], [5, 750], [5.5, 825], [6, 900]]
    instances:
      - {label: one solution, path: "gen:aim,variables=150,clauses=$clauses,seed=$seed"}
      - {label: many solutions, path: "gen:aim,variables=150,clauses=$clauses,solutions=many,seed=$seed"}
    algorithms: &networks [{label: pm, run: pm base=nn-sat}, nn-sat]
    max-steps: 3000000
    seeds: 50
    quick: {seeds: 3, sweep: {"density, clauses": [[2, 300], [3.5, 525], [5, 750]]}}

  - name: sat-size
    about: Figure 10 of the appendix, at a density of 3.5.
    sweep:
      variables, clauses: [[100, 350], [150, 525], [200, 700], [250, 875]]
    instances:
      - {label: one solution, path: "gen:aim,variables=$variables,clauses=$clauses,seed=$seed"}
      - {label: many solutions, path: "gen:aim,variables=$variables,clauses=$clauses,solutions=many,seed=$seed"}
    algorithms: *networks
    max-steps: 3000000
    seeds: 50
