# The burning shear layer in three dimensions, wrinkled by an unsteady inflow (Johnson and Kercher).
# Run it at degree 1, then go on at degree 2:
#   starflame run cases/shear-layer-3d -o output-p1
#   starflame run cases/shear-layer-3d -o output-p2 --variant p2 --restart output-p1
mechanism: {file: h2-oconaire, species: [H, H2, O, O2, OH, H2O, N2, HO2, H2O2]}
physics: {viscous: true}

# The first 30 mm of the paper's 100 mm, about six times as coarse; see plate.geo.
mesh: {file: plate.msh, periodic: [[zmin, zmax]]}

# No artificial viscosity. These cells do not resolve the plate's wake, so the flux is
# over-integrated and the limiter stays on.
scheme: {degree: 1, cfl: 0.7, flux: over-integrated, artificial-viscosity: false}

initial:
  - {T: 2000, p: 1 atm, mach: [0.8, 0, 0], Y: {O2: 0.21, N2: 0.79}}
  - {where: y > 0.015, Y: {H2: 1}}

boundaries:
  plate-front: {type: slip-wall}
  plate-rear: {type: adiabatic-wall}
  # The inflow is slanted along z, and pulses by a tenth. The paper does not give the period.
  xmin:
    type: characteristic
    T: 2000
    p: 1 atm
    mach:
      - 0.8*(1 + 0.1*sin(pi*z/0.0028)*sin(2*pi*t/10e-6))
      - 0
      - 0.16*(1 + 0.1*sin(pi*z/0.0028)*sin(2*pi*t/10e-6))
    Y: &streams {O2: 0.21*(y <= 0.015), N2: 0.79*(y <= 0.015), H2: y > 0.015}
  default: {type: characteristic, T: 2000, p: 1 atm, mach: [0.8, 0, 0], Y: *streams}

time: {end: 20 us}
output: {every: 10 us, front: none}

expect:
  min.concentration: {min: 0}
  min.T: {min: 1000}

variants:
  p2: {scheme: {degree: 2}, time: {end: 22 us}}
  # The paper's domain, with its finest cell size throughout. A box needs no file, but has no plate.
  paper:
    mesh:
      box:
        lower: [0, 0, 0]
        upper: [0.1, 0.03, 0.0028]
        cells: [500, 150, 14]
        element: prism
        periodic: [z]
      periodic: null
    boundaries: {plate-front: null, plate-rear: null}
    time: {end: 100 us}
  # The paper's mesh with its plate, once Gmsh has made it as plate.geo says.
  paper-plate: {mesh: {file: paper.msh}, time: {end: 100 us}}
  # The paper's second leg, on either mesh: --variant paper-plate,paper-p2 --restart ...
  paper-p2: {scheme: {degree: 2}, time: {end: 370 us}}
