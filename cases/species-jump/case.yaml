# A slab of heavy gas goes once round a periodic tube. Pressure and temperature should stay even.
title: Species jump at constant temperature
mechanism: fictitious.yaml

mesh:
  box: {lower: [0], upper: [0.1], cells: [50], element: line, periodic: [x]}

# As in the paper, nothing is there to damp an oscillation.
scheme: {degree: 2, stepper: ssprk2, cfl: 0.1, limiter: none, artificial-viscosity: false}

initial:
  - {T: 300, p: 1 atm, velocity: [10], Y: {LIGHT: 1}}
  # The paper's limits, 0.025 and 0.075, are centres of elements; these are the nearest faces.
  - {where: x > 0.024 and x < 0.074, Y: {HEAVY: 1}}

time: {end: 10 ms}

# The paper's bounds.
expect:
  min.p: {value: 1 atm, rtol: 1e-7}
  min.T: {value: 300, atol: 1e-4}
