# A lean hydrogen flame forms where fresh and burnt gas meet, and travels toward -x
# (Johnson and Kercher). These are the last 6 mm of the paper's 60 mm, with the same cells.
mechanism: {file: h2-oconaire, species: [H, H2, O, O2, OH, H2O, N2, HO2, H2O2]}
physics: {viscous: true}

mesh:
  box: {lower: [0.054], upper: [0.06], cells: [120], element: line}

# As in the paper, nothing but the gas's own diffusion smooths the solution.
scheme: {degree: 2, cfl: 1, limiter: none, artificial-viscosity: false}

initial:
  - &fresh {T: 300, p: 1 bar, velocity: [0], X: {O2: 0.170, H2: 0.188, N2: 0.642}}
  # The same gas after burning at constant pressure, by Cantera.
  - where: x > 0.058
    T: 1750.12
    X: {N2: 0.708474, H2O: 0.207106, O2: 0.0837027, OH: 6.6948e-4, H2: 2.388e-5, O: 2.161e-5,
        H: 1.139e-6, HO2: 6.56e-7, H2O2: 4.3e-8}

boundaries:
  xmin: {type: characteristic, <<: *fresh} # lets out the sound of the start
  xmax: {type: characteristic, p: 1 bar}

time: {end: 4 ms}
output:
  every: 1 ms
  history-every: 2 us
  front: {name: flame, field: T, threshold: 1000, end: min}
  # The flame speed is this probe's velocity less the front's.
  probes: {fresh: [0.054]}

variants:
  p1: {scheme: {degree: 1}}
  paper:
    mesh: {box: {lower: [0], cells: [1200]}}
    time: {end: 10 ms}
    output: {every: 2 ms, history-every: 10 us, probes: {fresh: [0.04]}}
