# Hot hydrogen drifts once round a periodic tube of cold oxygen (Lv and Ihme 2015).
title: Thermal bubble
mechanism: {file: h2-oconaire, species: [H2, O2]}

mesh:
  box: {lower: [-25], upper: [25], cells: [100], element: line, periodic: [x]}

scheme:
  degree: 2
  cfl: 0.8  # too much from degree 5 on
  limiter: none
  artificial-viscosity: false
  thermo-fit: smooth  # the kink between the NASA pieces would spoil high orders

# Sound sets the time step, so at 50 times the paper's speed a lap takes a fiftieth of the steps.
initial:
  - T: 1200 - 900*tanh(abs(x) - 10)
    p: 1 bar
    velocity: [50]
    Y: {H2: (1 - tanh(abs(x) - 10))/2, O2: (1 + tanh(abs(x) - 10))/2}

time: {end: 1 s}

expect:
  drift.mass: {max: 1e-12}
  drift.energy: {max: 1e-12}

variants:
  paper:  # 17 million steps
    scheme: {stepper: ssprk2, cfl: 0.1}
    initial.0.velocity: [1]
    time.end: 50 s
