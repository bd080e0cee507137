# Hot hydrogen and air meet behind a splitter plate and burn (Johnson and Kercher).
mechanism: {file: h2-oconaire, species: [H, H2, O, O2, OH, H2O, N2, HO2, H2O2]}
physics: {viscous: true}

# Five times as coarse as the paper's mesh; see plate.geo.
mesh: {file: plate.msh}

# No artificial viscosity. These cells do not resolve the plate's wake, so the flux is
# over-integrated and the limiter stays on.
scheme: {degree: 1, cfl: 0.7, flux: over-integrated, artificial-viscosity: false}

# Each stream moves at Mach 0.8, so the hydrogen is nearly four times as fast as the air.
initial:
  - {T: 2000, p: 1 atm, mach: [0.8, 0], Y: {O2: 0.21, N2: 0.79}}
  - {where: y > 0.025, Y: {H2: 1}}

boundaries:
  plate-front: {type: slip-wall}
  plate-rear: {type: adiabatic-wall}
  # Waves leave through all other sides. A comparison counts as 1 or 0.
  default:
    type: characteristic
    T: 2000
    p: 1 atm
    mach: [0.8, 0]
    Y: {O2: 0.21*(y <= 0.025), N2: 0.79*(y <= 0.025), H2: y > 0.025}

time: {end: 51 us}
output: {every: 17 us, front: none}

expect:
  min.concentration: {min: 0}
  min.T: {min: 1000}

variants:
  p2: {scheme: {degree: 2}}
  # The paper's domain, with its finest cell size throughout. A box needs no file, but has no plate.
  paper:
    mesh: {box: {lower: [0, 0], upper: [0.1, 0.05], cells: [500, 250], element: tri}}
    boundaries: {plate-front: null, plate-rear: null}
  # The paper's mesh with its plate, once Gmsh has made it as plate.geo says.
  paper-plate: {mesh: {file: paper.msh}}
