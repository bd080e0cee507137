# Helium at 10 atm drives a shock into nitrogen (Houim and Kuo 2011; Johnson and Kercher).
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
output: {every: 100 us}
