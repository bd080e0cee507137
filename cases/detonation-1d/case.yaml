# A hydrogen-oxygen-argon detonation, started by a hot driver in a closed tube.
# Johnson and Kercher's one-dimensional case at its full size: 5,000 elements of 90 um.
title: Detonation from a hot driver
mechanism: h2-oconaire

mesh:
  box: {lower: [0], upper: [0.45], cells: [5000], element: line}

scheme: {degree: 1}

initial:
  - {T: 298, p: 6670, velocity: [0], X: {Ar: 7, O2: 1, H2: 2}}
  # A few radicals, so that the gas lights when the driver's shock arrives.
  - {where: x < 0.025, T: 350, X: {Ar: 7, O2: 1, H2: 2, OH: 0.01}}
  - {where: x < 0.015, T: 3500, p: 5.5 bar, X: {Ar: 8, H2O: 2, OH: 0.01}}

boundaries:
  default: {type: slip-wall}

time: {end: 235 us}

output:
  every: 47 us
  front:
    shock: {field: p, threshold: 30 kPa}
    reaction: {field: Y_H2O, threshold: 0.02}  # it catches up when the gas detonates

expect:
  drift.mass: {max: 1e-12}
  drift.energy: {max: 1e-12}
  drift.elements: {max: 1e-12}
