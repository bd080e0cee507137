description: The mass fraction of A obeys y' = -y. The two species are alike, so T stays constant.

phases:
- {name: decay, thermo: ideal-gas, species: [A, B], kinetics: gas}

species:
- {name: A, composition: {Ar: 1}, thermo: {model: constant-cp, cp0: 20786}}
- {name: B, composition: {Ar: 1}, thermo: {model: constant-cp, cp0: 20786}}

reactions:
- {equation: A => B, rate-constant: {A: 1, b: 0, Ea: 0}}
