"""Viscous stress, conduction and diffusion against exact solutions."""

import numpy as np
import pytest
from scipy.special import erfc

from references.couette import couette_flow
from references.linear_mode import LinearMode
from support.flows import DIMENSIONS, assert_conserved, box
from support.mixture import MIXED, assert_order, oblique_mode, properties, run_mixture, state_of
from support.warped import dimension_of, warped_box

slow = pytest.mark.slow

# At this size sound travels about as far in a run as heat diffuses.
SIZE = 1e-5


def mode_errors(folder, mode, mesh, end=2e-9, **options):
    run = run_mixture(folder, mesh, state_of(mode), {"end": end}, cfl=0.8, **options)
    assert run.summary["steps_redone"] == 0
    return mode.errors(run.state, run.summary["time"]), run.summary


@pytest.mark.parametrize(
    ("element", "degree", "cells"),
    [
        ("line", 2, (8, 16)),
        ("tri", 2, (6, 12)),
        ("quad", 2, (6, 12)),
        ("tet", 2, (4, 6)),
        pytest.param("hex", 2, (6, 9), marks=slow),
        pytest.param("prism", 2, (4, 6), marks=slow),
        # Errors must stay above the mode's own nonlinearity, which is a millionth.
        *(pytest.param("line", d, (n, 2 * n), marks=slow) for d, n in [(1, 12), (3, 6), (4, 4)]),
        *(pytest.param(e, 3, (8, 12), marks=slow) for e in ("tri", "quad")),
        *(pytest.param(e, 4, (4, 8), marks=slow) for e in ("tri", "quad")),
        *(pytest.param(e, 1, (16, 32), marks=slow) for e in ("tri", "quad")),
        *(pytest.param(e, 1, (10, 15), marks=slow) for e in ("tet", "hex", "prism")),
        *(pytest.param(e, 3, (4, 6), marks=slow) for e in ("tet", "hex", "prism")),
    ],
)
def test_order_of_an_oblique_mode(tmp_path, element, degree, cells):
    # Degree 4 would put nodes within a mean free path, where pressure converges more slowly.
    scale = 10 if degree == 4 else 1
    mode, errors = oblique_mode(DIMENSIONS[element], scale * SIZE), []
    for count in cells:
        mesh = box(element, count, scale * SIZE)
        error, summary = mode_errors(tmp_path / str(count), mode, mesh, scale * 2e-9, degree=degree)
        assert_conserved(summary)
        errors.append(error)
    assert_order(errors, cells, element, degree)


@pytest.mark.parametrize(
    ("shapes", "cells"),
    [
        pytest.param("tri+quad", (6, 12), marks=slow),
        *(pytest.param(shapes, (4, 6), marks=slow) for shapes in ("tet+prism", "hex+prism")),
    ],
)
def test_order_on_curved_cells_with_exact_boundary_values(tmp_path, shapes, cells):
    mode, errors = oblique_mode(dimension_of(shapes), 2 * SIZE), []
    boundaries = {"default": {"type": "inflow"} | state_of(mode)}
    for count in cells:
        mesh = warped_box(tmp_path / str(count), shapes, count, size=SIZE)
        errors.append(mode_errors(tmp_path / str(count), mode, mesh, boundaries=boundaries)[0])
    assert_order(errors, cells, shapes, 2)


def test_limiter_keeps_the_order_where_a_species_touches_zero(tmp_path):
    """A trace of water obeys the linear equations however deep its troughs are."""
    gas = properties(MIXED | {"X": {"H2O": 1e-6, "Ar": 0.5, "He": 0.5 - 1e-6}})
    amplitudes = (1 - 1e-9) * 1e-6 * np.array([1e5, 400, 400, 1, -0.5, -0.5], dtype=complex)
    mode = LinearMode(gas, np.array([300.0]), np.array([2 * np.pi]), amplitudes)
    errors, cells = [], (16, 32)
    for count in cells:
        run = run_mixture(tmp_path / str(count), box("line", count), state_of(mode), {"end": 1e-3})
        assert run.summary["min"]["concentration"] >= 0
        assert run.summary["elements_limited"] > 0
        errors.append(mode.errors(run.state, 1e-3)[3:4])
    assert_order(errors, cells, "line", 2)


def test_shear_wave_decays_at_the_kinematic_viscosity(tmp_path):
    gas = properties(MIXED)
    wave = f"1e-3*sin(2*pi*(x + y)/{SIZE})"
    initial = MIXED | {"velocity": [wave, f"-{wave}"]}
    state = run_mixture(tmp_path, box("tri", 8, SIZE), initial, {"end": 2e-8}, cfl=0.8).state
    shape = 1e-3 * np.sin(2 * np.pi * (state["x"] + state["y"]) / SIZE)
    rate = -np.log(state["vx"] @ shape / (shape @ shape)) / 2e-8
    exact = gas.viscosity / state["rho"].mean() * 2 * (2 * np.pi / SIZE) ** 2
    print(f"shear wave: rate off by {rate / exact - 1:.1e}")
    assert rate == pytest.approx(exact, rel=5e-3)


def diffuse(folder, element, initial, time):
    """A closed tube from -50 to 50 times SIZE."""
    dimension = DIMENSIONS[element]
    mesh = box(element, [24, 1, 1][:dimension], [50 * SIZE, SIZE * 8, SIZE * 8][:dimension], [])
    mesh["box"]["lower"][0] = -50 * SIZE
    run = run_mixture(folder, mesh, initial, time, boundaries={"default": "slip-wall"}, cfl=0.8)
    assert run.summary["min"]["concentration"] >= 0
    assert run.summary["steps_redone"] == 0
    assert_conserved(run.summary)
    return run


def test_binary_diffusion_follows_the_error_function(tmp_path):
    """At one pressure and temperature the molar fluxes of two gases cancel, so that the mole
    fraction obeys the heat equation however much their masses differ."""
    gas = properties(MIXED | {"X": {"Ar": 1}})
    first, last = (np.sqrt(4 * gas.diffusion[2] * time) for time in (1e-5, 5e-5))
    initial = MIXED | {"X": {"Ar": f"erfc(-x/{first})", "He": f"erfc(x/{first})"}}
    state = diffuse(tmp_path, "line", initial, {"end": 4e-5}).state
    moles = np.array([state["Y_Ar"], state["Y_He"]]) / gas.molar_masses[1:, None]
    error = np.abs(moles[0] / moles.sum(axis=0) - 0.5 * erfc(-state["x"] / last)).max()
    print(f"binary diffusion: error {error:.1e}")
    assert error < 2e-3


@pytest.mark.parametrize("element", DIMENSIONS)
def test_pure_gases_diffuse_into_each_other_without_going_negative(tmp_path, element):
    initial = [MIXED | {"X": {"He": 1}}, {"where": "x > 0", "T": 1200, "X": {"H2O": 1}}]
    assert diffuse(tmp_path, element, initial, {"steps": 200}).summary["elements_limited"] > 0


@pytest.mark.parametrize(
    ("element", "degree"),
    [
        *((element, 2) for element in DIMENSIONS),
        *(pytest.param(e, d, marks=slow) for e in DIMENSIONS for d in (1, 3, 4)),
        *(pytest.param(e, 6, marks=slow) for e in ("line", "tri", "quad", "tet")),
    ],
)
@pytest.mark.parametrize("stretch", [1, 100])
def test_diffusive_step_is_stable_at_cfl_1_and_not_at_2(tmp_path, element, degree, stretch):
    """In a box this small, conduction alone sets the step."""
    dimension = DIMENSIONS[element]
    mesh = box(element, 2, 1e-8 * np.array([1, stretch, stretch][:dimension]))
    noisy = {"T": "400 + 1e-9*sin(1e20*(x*x + 2*x*y + 3*z*z) + 1e12*y)", "p": 1e5, "X": {"He": 1}}

    def growth(cfl, steps):
        scheme = {"degree": degree, "cfl": cfl, "stepper": "ssprk2"}
        history = run_mixture(tmp_path / str(cfl), mesh, noisy, {"steps": steps}, **scheme).history
        spread = history["T_max"] - history["T_min"]
        return spread[-1] / spread[0]

    assert growth(1, 600) < 1
    assert growth(2, 12) > 10


def helium_property(name):
    temperatures = [290, 330, 370, 410]
    values = [getattr(properties({"T": t, "p": 1e5, "X": {"He": 1}}), name) for t in temperatures]
    return np.polynomial.Polynomial.fit(temperatures, values, 3)


@pytest.mark.parametrize("element", ["quad", "tri"])
@pytest.mark.parametrize("lower", [300, None])
def test_couette_flow(tmp_path, element, lower):
    """Friction heats the gas by about 9 K between isothermal walls, and by 35 K if one is not."""
    at_rest = {"type": "isothermal-wall", "T": lower} if lower else {"type": "adiabatic-wall"}
    sliding = {"type": "isothermal-wall", "T": 320, "velocity": [750, 0]}
    run = run_mixture(
        tmp_path,
        box(element, [1, 4], [2 * SIZE, SIZE], periodic="x"),
        {"T": 320, "p": 1e5, "velocity": [f"750*y/{SIZE}", 0], "X": {"He": 1}},
        {"end": 0.6e-6 if lower else 2.4e-6},
        boundaries={"ymin": at_rest, "ymax": sliding},
        cfl=0.9,
    )
    assert run.summary["drift"]["mass"] < 1e-12
    state = run.state
    transport = helium_property("viscosity"), helium_property("conductivity")
    velocity, temperature = couette_flow(state["y"] / SIZE, 750, (lower, 320), *transport)
    errors = np.abs(state["vx"] - velocity).max(), np.abs(state["T"] - temperature).max()
    print(f"Couette, {element}, {lower}: {errors[0]:.1e} m/s, {errors[1]:.1e} K")
    assert errors[0] < 1e-4 * 750
    assert errors[1] < 1e-3 * np.ptp(temperature)
