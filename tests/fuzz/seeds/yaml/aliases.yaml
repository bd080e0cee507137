shared: &gas {model: gas, geometry: atom, diameter: 3, well-depth: 100}
species:
- {name: "He", composition: {He: 1}, thermo: &flat {model: constant-cp, cp0: 2.0e+4}, transport: *gas}
- {name: Ar, composition: {Ar: 1}, thermo: *flat, transport: {<<: [*gas], dipole: 1}}
phases: [{name: gas, thermo: ideal-gas, kinetics: gas, transport: mixture-averaged}]
reactions:
- {equation: He + Ar = Ar + He, type: Chebyshev, temperature-range: [300, 900],
   pressure-range: [1, 2 atm], data: [[1, 2], [3, 4]], duplicate: true}
