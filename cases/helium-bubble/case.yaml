# A Mach 1.22 shock in air runs leftward through a cylinder of helium (Haas and Sturtevant 1987).
title: Shock and helium bubble
mechanism: {file: h2-oconaire, species: [N2, O2, He]}

mesh: {file: bubble.msh}  # triangles of 2 mm, from bubble.geo

scheme: {degree: 2, cfl: 0.8}

initial:
  - {T: 300, p: 1 bar, velocity: [0, 0], Y: &air {N2: 0.785, O2: 0.215}}
  - {where: (x - 0.175)^2 + y^2 < 0.025^2, Y: {He: 1}}
  # The normal-shock relations for gamma = 1.4.
  - {where: x > 0.225, T: &hot 342.162, p: &high 1.5698 bar, velocity: &wind [-116.2, 0]}

boundaries:
  default: {type: slip-wall}
  xmin: {type: characteristic, T: 300, p: 1 bar, velocity: [0, 0], Y: *air}
  xmax: {type: characteristic, T: *hot, p: *high, velocity: *wind, Y: *air}

time: {end: 512 us}

output:
  every: 64 us
  # The paper's three points of the interface. At Y = 0.12, half of the moles are helium.
  front:
    downstream: {field: Y_He, threshold: 0.12, end: min}
    jet: {field: Y_He, threshold: 0.12, end: max, through: [0, 0]}
    upstream: {field: Y_He, threshold: 0.12, end: max}

expect:
  min.concentration: {min: -1e-12}

variants:
  # The gas of the experiment, into which air had leaked.
  experiment:
    initial.1.Y: {He: 0.72, N2: 0.22, O2: 0.06}
  # The paper's finest spacing, 0.1 mm, throughout. The README tells how to make its graded mesh.
  paper:
    mesh: {box: {lower: [0, 0], upper: [0.325, 0.0455], cells: [3250, 455], element: tri}}
