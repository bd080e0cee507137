# A cellular detonation in 2 H2 + O2 + 7 Ar: the driver of detonation-1d in a closed channel,
# with two hot spots that start transverse waves.
title: Cellular detonation
mechanism: {file: h2-oconaire, species: [H, H2, O, O2, OH, H2O, HO2, H2O2, Ar]}

mesh:
  box: {lower: [0, 0], upper: [0.45, 0.06], cells: [300, 40], element: tri}

# A triangle's size is its inradius, which leaves room for a CFL number above 1.
scheme: {degree: 1, cfl: 1.5}

# On meshes this coarse, tighter tolerances cost much and change little; see the README.
chemistry: {rtol: 1e-3, atol: 1e-8}

initial:
  - {T: 298, p: 6670, velocity: [0, 0], X: {Ar: 7, O2: 1, H2: 2}}
  - {where: x < 0.025, T: 350, X: {Ar: 7, O2: 1, H2: 2, OH: 0.01}}
  # The paper prints x = 0.010 for the second spot, which lies inside the driver.
  - where: >-
      x < 0.015 or (x - 0.019)^2 + (y - 0.015)^2 < 0.0025^2
      or (x - 0.020)^2 + (y - 0.044)^2 < 0.0025^2
    T: 3500
    p: 5.5 bar
    X: {Ar: 8, H2O: 2, OH: 0.01}

boundaries:
  default: {type: slip-wall}

time: {end: 240 us}

output:
  every: 60 us
  front: {name: shock, field: p, threshold: 30 kPa}

expect:
  drift.mass: {max: 1e-12}
  drift.energy: {max: 1e-12}
  drift.elements: {max: 1e-12}

# The cost grows as the cube of the number of cells across. Any size can be set, as in
#   --set 'mesh.box.cells=[600, 80]'
variants:
  workstation:
    mesh: {box: {cells: [900, 120]}}  # 0.5 mm
  paper:
    mesh: {box: {cells: [5000, 667]}}  # 90 um
    chemistry: {rtol: 1e-6, atol: 1e-12}
