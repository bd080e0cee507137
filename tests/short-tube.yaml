# A few steps of a reacting shock tube, for tests that need any case at all.
mechanism: h2-oconaire
physics: {reactions: true}
mesh:
  box: {lower: [0], upper: [0.01], cells: [100], element: line}
initial:
  - {T: 298, p: 6670, velocity: [0], X: {Ar: 7, O2: 1, H2: 2}}
  - {where: x < 0.005, T: 2000, p: 2 bar}
boundaries:
  default: {type: slip-wall}
time: {end: 0.2 us}
