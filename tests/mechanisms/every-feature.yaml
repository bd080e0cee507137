description: A made-up mechanism with the features that only YAML has. No figure is a measurement.
units: {length: cm, quantity: mol, activation-energy: kJ/mol, pressure: bar}

phases:
- name: whole
  thermo: ideal-gas
  elements: [{default: [N, O]}, {isotopes: [Nx]}]
  species: [{species: all}, {tracers: [X]}]
  kinetics: gas
  reactions: [reactions, slow]
- name: part
  thermo: ideal-gas
  species: [NO, N2O2]
  kinetics: gas
  skip-undeclared-third-bodies: true
  reactions: [{reactions: declared-species}]

isotopes:
- {symbol: Nx, atomic-weight: 15.0}

species:
- name: NO
  composition: {N: 1, O: 1}
  thermo: {model: constant-cp, T0: 300 K, h0: 90 kJ/mol, s0: 210, cp0: 7.2 cal/mol/K}
- name: N2O2
  composition: {N: 2, O: 2}
  thermo:
    model: NASA9
    temperature-ranges: [200, 6000]
    data: [[2.0e+04, -150, 8.5, 1.0e-03, -1.0e-07, 0, 0, 1.8e+04, -14]]
- name: ONNO
  composition: {N: 2, O: 2}
  thermo:
    model: NASA7
    temperature-ranges: [200, 6000]
    data: [[8, 5.0e-04, 0, 0, 0, 1.9e+04, -10]]

tracers:
- name: X
  composition: {Nx: 2}
  thermo: {model: constant-cp, cp0: 29}

reactions:
- equation: 2 NO + M <=> N2O2 + M
  rate-constant: [1.0e+15, -0.5, 0]
  default-efficiency: 0.5
  efficiencies: {NO: 2, X: 3}
- equation: 2 NO (+ M) <=> ONNO (+ M)
  type: falloff
  low-P-rate-constant: {A: 2.0e+12 m^6/kmol^2/s, b: -1, Ea: 300 K}
  high-P-rate-constant: {A: 1.0e-11 cm^3/molec/s, b: 0, Ea: 0.02 eV}
  Tsang: {A: 0.9, B: -1.0e-04}
- equation: N2O2 + X <=> ONNO + X
  type: three-body
  rate-constant: {A: 1.0e+10, b: 0, Ea: 40}
  efficiencies: {X: 1.5}

slow:
- equation: N2O2 => ONNO
  type: pressure-dependent-Arrhenius
  units: {time: ms, activation-energy: kcal/mol}
  rate-constants:
  - {P: 10, A: 3.0e+05, b: 0, Ea: 12}
  - {P: 0.1 atm, A: 1.0e+04, b: 0.2, Ea: 11}
- equation: ONNO + N2O2 => 4 NO
  rate-constant: {A: 2.0e+06, b: 0, Ea: 20}
  orders: {ONNO: 1.5, N2O2: -0.25}
  negative-orders: true
