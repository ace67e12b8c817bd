name: workshop
domains:
  hours: {values: [0 .. 1000000000]}
variables:
  cut: {domain: hours}
  weld: {domain: hours}
  paint: {domain: hours}
  wire: {domain: hours}
definitions:
  paint_end: {type: sum, variables: [paint], constant: 2}
  wire_end: {type: sum, variables: [wire], constant: 4}
  finish: {type: max, variables: [paint_end, wire_end]}
constraints:
  cut_first: {type: linear, variables: [weld, cut], coefficients: [1, -1], min: 3}
  paint_last: {type: linear, variables: [paint, weld], coefficients: [1, -1], min: 5}
  hands:
    type: cumulative
    starts: [cut, weld, paint, wire]
    durations: [3, 5, 2, 4]
    demands: [2, 3, 1, 2]
    capacity: 4
  soon: {type: objective, variable: finish}
