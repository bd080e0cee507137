# Helium at 10 atm drives a shock into nitrogen (Houim and Kuo 2011; Johnson and Kercher).
title: Helium and nitrogen shock tube
mechanism: {file: h2-oconaire, species: [N2, He]}

mesh:
  box: {lower: [0], upper: [1], cells: [2000], element: line}

scheme: {degree: 2}

initial:
  - {T: 300, p: 1 atm, velocity: [0], Y: {N2: 1}}
  - {where: x < 0.4, p: 10 atm, Y: {He: 1}}

boundaries:
  default: {type: slip-wall}

time: {end: 300 us}

output:
  every: 100 us
  front:
    shock: {field: p, threshold: 280 kPa}  # halfway up the jump
    contact: {field: Y_He, threshold: 0.125}  # half of the moles

# The speeds are those of the exact Riemann solution.
expect:
  fronts.shock.speed: {value: 709.0, rtol: 0.5%}
  fronts.contact.speed: {value: 445.7, rtol: 0.5%}
  drift.mass: {max: 1e-12}
  drift.energy: {max: 1e-12}
  drift.elements: {max: 1e-12}
