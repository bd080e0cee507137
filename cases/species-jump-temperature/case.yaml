# The slab of species-jump, 50 K colder than the gas around it. Mixing now disturbs the pressure.
title: Species jump with a temperature jump
mechanism: fictitious.yaml

mesh:
  box: {lower: [0], upper: [0.1], cells: [50], element: line, periodic: [x]}

scheme: {degree: 2, stepper: ssprk2, cfl: 0.1, limiter: none, artificial-viscosity: false}

initial:
  - {T: 350, p: 1 atm, velocity: [10], Y: {LIGHT: 1}}
  - {where: x > 0.024 and x < 0.074, T: 300, Y: {HEAVY: 1}}

time: {end: 10 ms}  # one lap

expect:
  drift.mass: {max: 1e-12}
  drift.energy: {max: 1e-12}
