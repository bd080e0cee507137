# One gas of constant cp = 3.5 R, with about the mass and the size of a nitrogen molecule.
phases:
- {name: gas, thermo: ideal-gas, elements: [N], species: [GAS], transport: mixture-averaged}

species:
- name: GAS
  composition: {N: 2}
  thermo:
    model: NASA7
    temperature-ranges: [100.0, 3000.0]
    data:
    - [3.5, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
  transport: {model: gas, geometry: linear, diameter: 3.6, well-depth: 100.0}
