# A Chapman-Jouguet detonation in 2 H2 + O2 + 7 Ar, started from its own steady structure.
title: Detonation from a ZND profile
mechanism: h2-oconaire

# Elements of 90 um, as in the paper. The shock starts on a face, at x = 0.2.
mesh:
  box: {lower: [0.0002], upper: [0.38], cells: [4220], element: line}

scheme: {degree: 1}

# Made by: tools/znd-profile h2-oconaire --T 298 --p 6670 --X H2:2,O2:1,Ar:7 -o znd.csv
initial:
  - {profile: znd.csv}

# The gas leaves the left wall almost at its sound speed, so the expansion never gains on the shock.
boundaries:
  default: {type: slip-wall}

time: {end: 100 us}

output:
  every: 25 us
  front: {name: shock, field: p, threshold: 90 kPa}  # about halfway up the jump

expect:
  fronts.shock.speed: {value: 1617.0, rtol: 0.5%}  # by Cantera's equilibrium
  drift.mass: {max: 1e-12}
  drift.energy: {max: 1e-12}
  drift.elements: {max: 1e-12}
