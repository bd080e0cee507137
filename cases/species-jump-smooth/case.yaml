# The slab of species-jump in a sine wave of temperature. Try --set scheme.degree=0 as well.
title: Species jump with a smooth temperature
mechanism: fictitious.yaml

mesh:
  box: {lower: [0], upper: [0.1], cells: [50], element: line, periodic: [x]}

scheme: {degree: 1, stepper: ssprk2, cfl: 0.1, limiter: none, artificial-viscosity: false}

initial:
  - {T: 350 + 50*sin(20*pi*x), p: 1 atm, velocity: [10], Y: {LIGHT: 1}}
  - {where: x > 0.024 and x < 0.074, Y: {HEAVY: 1}}

time: {end: 10 ms}  # one lap

expect:
  drift.mass: {max: 1e-12}
  drift.energy: {max: 1e-12}
