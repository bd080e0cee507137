# A two-dimensional detonation that stays in the left half of its channel, so that of two
# ranks one starts with all the chemistry. tools/balance-study measures load balancing on it.
# The reaction zone is not resolved: this is a workload, not a validation.
mechanism: h2-oconaire

mesh:
  box: {lower: [0, 0], upper: [128 mm, 32 mm], cells: [512, 128], element: quad}

scheme: {degree: 1}

initial:
  - {T: 298, p: 1 bar, velocity: [0, 0], X: {Ar: 7, O2: 1, H2: 2}}
  # A hot mixture that explodes at once. Its wavy edge starts transverse waves.
  - {where: x < 0.032 + 0.001 * cos(2 * pi * y / 0.016), T: 1900, p: 20 bar, velocity: [800, 0]}

boundaries:
  xmin: {type: outflow}
  default: {type: slip-wall}

time: {steps: 300}
output: {history-every: 1 us}
