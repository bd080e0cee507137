# Johnson and Kercher's two fictitious species. Their internal energies, in J/kmol, are
#   LIGHT (20 kg/kmol)  2.08e4 T + 83.1 T^2 - 2.77e-2 T^3
#   HEAVY (70 kg/kmol)  3.33e4 T + 83.1 T^2 - 2.22e-2 T^3
# and the polynomials below are the matching cp/R. They start from 1 K, since the mean cp of
# frozen thermodynamics is taken from absolute zero.
elements:
- {symbol: Lt, atomic-weight: 20.0}
- {symbol: Hv, atomic-weight: 70.0}

phases:
- {name: gas, thermo: ideal-gas, elements: [Lt, Hv], species: [LIGHT, HEAVY]}

species:
- name: LIGHT
  composition: {Lt: 1}
  thermo:
    model: NASA7
    temperature-ranges: [1.0, 1000.0]
    data:
    - [3.50166498489, 0.0199892654081, -9.99463270405e-06, 0.0, 0.0, 0.0, 0.0]
- name: HEAVY
  composition: {Hv: 1}
  thermo:
    model: NASA7
    temperature-ranges: [1.0, 1000.0]
    data:
    - [5.00506942292, 0.0199892654081, -8.01013884585e-06, 0.0, 0.0, 0.0, 0.0]
