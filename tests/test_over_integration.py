"""The over-integrated flux: pressure equilibrium, order and shocks."""

import numpy as np
import pytest

from references.riemann import exact_shock_tube
from support.flows import DIMENSIONS, assert_conserved, box, last_crossing
from support.mixture import MIXED, assert_order, run_mixture, velocities

slow = pytest.mark.slow
WIND = np.array([100.0, 60.0, -80.0])


def run_over_integrated(*arguments, **options):
    run = run_mixture(*arguments, viscous=False, flux="over-integrated", **options)
    assert_conserved(run.summary)
    return run


@pytest.mark.parametrize(
    "element",
    ["tri", "hex", *(pytest.param(e, marks=slow) for e in ("line", "quad", "tet", "prism"))],
)
def test_species_jump_keeps_pressure_equilibrium(tmp_path, element):
    dimension = DIMENSIONS[element]
    initial = [
        MIXED | {"velocity": WIND[:dimension], "X": {"He": 0.9, "H2O": 0.1}},
        {"where": "x + y + z < 0.9 and x > 0.2", "X": {"Ar": 0.3, "H2O": 0.7}},
    ]
    mesh = box(element, 4 if dimension == 3 else 8)
    run = run_over_integrated(tmp_path, mesh, initial, {"steps": 200}, cfl=0.8)
    state = run.state
    errors = [
        np.abs(state["p"] / MIXED["p"] - 1).max(),
        np.abs(state["T"] / MIXED["T"] - 1).max(),
        np.abs(velocities(state).T / WIND - 1)[:, :dimension].max(),
    ]
    print(f"{element}: p, T and velocity even to {max(errors):.1e}")
    assert np.ptp(state["Y_He"]) > 0.3
    assert run.summary["min"]["concentration"] >= 0
    assert max(errors) < 1e-10


@pytest.mark.parametrize(
    ("element", "cells"),
    [
        ("tri", (8, 16)),
        ("hex", (6, 9)),
        pytest.param("line", (16, 32), marks=slow),
        pytest.param("quad", (8, 16), marks=slow),
        pytest.param("tet", (4, 7), marks=slow),
        pytest.param("prism", (5, 8), marks=slow),
    ],
)
def test_order_of_a_wave_of_temperature_and_composition(tmp_path, element, cells):
    dimension, end, errors = DIMENSIONS[element], 5e-4, []
    wave = "sin(2*pi*(x + y - z))"
    fractions = {"He": f"1 + 0.3*{wave}", "Ar": 1, "H2O": 1}
    initial = MIXED | {"T": f"400 + 4*{wave}", "velocity": 3 * WIND[:dimension], "X": fractions}
    for count in cells:
        mesh = box(element, count)
        state = run_over_integrated(
            tmp_path / str(count), mesh, initial, {"end": end}, cfl=0.8
        ).state
        travelled = 3 * end * np.abs(WIND[:dimension]).sum()
        phase = 2 * np.pi * (state["x"] + state["y"] - state["z"] - travelled)
        errors.append((state["T"] - 400) / 4 - np.sin(phase))
    assert_order(errors, cells, element, 2)


def test_shock_tube_on_triangles(tmp_path):
    driver, driven = (400, 1e6, {"He": 1}), (400, 1e5, {"Ar": 1})
    initial = [
        {"T": 400, "p": 1e5, "Y": {"Ar": 1}},
        {"where": "x < 0.5", "p": 1e6, "Y": {"He": 1}},
    ]
    mesh = box("tri", [100, 1], [1, 0.01], periodic=[])
    walls = {"default": "slip-wall"}
    run = run_over_integrated(tmp_path, mesh, initial, {"end": 3e-4}, boundaries=walls)
    state, exact = run.state, exact_shock_tube(driver, driven)
    shock = last_crossing(state["x"], state["p"], 0.5 * (1e5 + exact["p"]))
    plateau = (state["x"] > 0.45) & (state["x"] < shock - 0.03)
    # With either flux, a shock that crosses triangles leaves eddies of their size in the gas.
    for name in "p", "vx":
        print(f"{name} off by {state[name][plateau].mean() / exact[name] - 1:.1e}")
        assert state[name][plateau].mean() == pytest.approx(exact[name], rel=0.005)
    assert shock == pytest.approx(0.5 + 3e-4 * exact["shock_speed"], abs=0.005)
    assert run.summary["min"]["concentration"] >= 0
    assert run.summary["steps_redone"] == 0
