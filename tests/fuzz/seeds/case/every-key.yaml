title: "A: b"
mechanism: {file: h2-oconaire, species: [H2, O2, H, Ar]}
physics: {viscous: true}
mesh: {box: {lower: [0, 0], upper: [1, 2 cm], cells: [2, 2], element: tri, periodic: []}}
scheme: {degree: 2, flux: over-integrated}
chemistry: {rtol: 1e-5}
initial:
  - &s {T: 300, p: 1 bar, X: "H2:1,O2:1"}
  - {where: x < 0.5, mach: [1, y], Y: {Ar: x, H: 1}}
boundaries:
  default: slip-wall
  xmin: {<<: *s, type: inflow, mach: 2}
  xmax: {type: characteristic, p: 1e5 + t}
  ymin: {type: isothermal-wall, T: 400, velocity: [1, 0]}
time: {end: 1 ms, steps: 2}
output: {probes: [{name: a, position: [0, 0]}], front: {f: {field: Y_H, threshold: 1, through: [0, 0]}}}
expect: {min.T: {value: 1, rtol: 1%}}
variants:
  a: {initial.2: {T: 5}, "mesh.box.cells[0]": 3, time: {end: null}, mechanism.phase: gas}
