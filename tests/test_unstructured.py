"""Flow on curved, mixed and public meshes."""

import cantera as ct
import gmsh
import numpy as np
import pytest

from support import shared_data
from support.flows import assert_conserved, box
from support.mixture import (
    MIXED,
    assert_order,
    cantera_gas,
    run_mixture,
    velocities,
)
from support.warped import dimension_of, gmsh_session, warped_box

pytestmark = pytest.mark.brief

slow = pytest.mark.slow
WIND = np.array([120.0, -70.0, 40.0])
SIZE = 1e-4  # small enough for the viscous terms to count


def assert_stays_uniform(folder, mesh, dimension, **scheme):
    uniform = MIXED | {"velocity": WIND[:dimension]}
    boundaries = {"default": {"type": "characteristic"} | uniform}
    state = run_mixture(folder, mesh, uniform, {"steps": 20}, boundaries=boundaries, **scheme).state
    error = max(
        np.abs(state["p"] / MIXED["p"] - 1).max(),
        np.abs(state["T"] / MIXED["T"] - 1).max(),
        np.abs(velocities(state).T - WIND)[:, :dimension].max() / cantera_gas(MIXED).sound_speed,
        np.ptp(state["Y_He"]),
    )
    print(f"uniform to {error:.1e}")
    assert error < 1e-12


def stir(folder, mesh, dimension, *options, wall="adiabatic-wall", **scheme):
    """A closed vessel with jumps in pressure, temperature and composition."""
    initial = [
        MIXED | {"velocity": WIND[:dimension]},
        {"where": f"sin(70*(x + 2*y + 3*z)/{SIZE}) > 0.2", "T": 700, "p": 2e5, "X": {"Ar": 1}},
    ]
    boundaries = {"default": wall}
    run = run_mixture(
        folder, mesh, initial, {"steps": 20}, *options, boundaries=boundaries, **scheme
    )
    print(f"drift {max(run.summary['drift'].values()):.1e}")
    assert run.history["p_max"][0] > 1.9 * run.history["p_min"][0]
    assert run.summary["min"]["concentration"] >= 0
    assert_conserved(run.summary)
    return run.summary


@pytest.mark.parametrize(
    ("shapes", "order", "scheme"),
    [
        ("tri+quad", 1, {}),
        ("tri+quad", 2, {}),
        ("tri+quad", 3, {}),
        ("tet+prism", 2, {}),
        ("hex+prism", 1, {}),
        ("hex+prism", 2, {}),
        pytest.param("tri+quad", 2, {"degree": 1}, marks=slow),
        pytest.param("tet+prism", 3, {"degree": 3}, marks=slow),
        pytest.param("tri+quad", 2, {"flux": "over-integrated"}, marks=slow),
        pytest.param("hex+prism", 2, {"flux": "over-integrated"}, marks=slow),
    ],
)
def test_warped_meshes_keep_uniform_flow_and_conserve(tmp_path, shapes, order, scheme):
    mesh = warped_box(tmp_path, shapes, 4, order, SIZE)
    assert_stays_uniform(tmp_path / "uniform", mesh, dimension_of(shapes), **scheme)
    stir(tmp_path / "closed", mesh, dimension_of(shapes), **scheme)


@pytest.mark.parametrize(
    "name",
    [
        "mfem-periodic-cube",
        "petsc-gmsh-3d-ascii-64",
        "petsc-gmsh-hex-20node",
        "petsc-hybrid_3d_cube",
        "petsc-square_bin_physnames",
        "petsc-square_quad",
        "pyfr-couette-flow",
        "pyfr-inc-cylinder",
    ],
)
def test_public_meshes_keep_uniform_flow_and_conserve(tmp_path, name):
    path = shared_data("meshes") / f"{name}.msh"
    with gmsh_session():
        gmsh.open(str(path))
        dimension = gmsh.model.getDimension()
    mesh = {"file": path, "scale": SIZE}
    if name == "pyfr-couette-flow":
        mesh["periodic"] = [["periodic_0_l", "periodic_0_r"]]
    assert_stays_uniform(tmp_path / "uniform", mesh, dimension)
    stir(tmp_path / "closed", mesh, dimension)


def vortex():
    """An isentropic vortex of radius 0.25 m in a wind of argon, as expressions that both the
    solver and Python read. Its strength is 150 m/s."""
    gas = cantera_gas(MIXED | {"X": {"Ar": 1}})
    dx, dy = f"((x - 0.4 - {WIND[0]}*t)/0.25)", f"((y - 0.55 - {WIND[1]}*t)/0.25)"
    bell = f"exp((1 - {dx}*{dx} - {dy}*{dy})/2)"
    cooling = f"(1 - {150**2 / (2 * gas.cp_mass * gas.T)}*{bell}*{bell})"
    exponent = gas.cp_mole / ct.gas_constant
    return {
        "T": f"{gas.T}*{cooling}",
        "p": f"{gas.P}*exp({exponent}*log({cooling}))",
        "velocity": [f"{WIND[0]} - 150*{dy}*{bell}", f"{WIND[1]} + 150*{dx}*{bell}", f"{WIND[2]}"],
        "X": {"Ar": 1},
    }


@pytest.mark.parametrize(
    ("shapes", "order", "degree", "cells"),
    [
        ("tri+quad", 2, 2, (12, 24)),
        pytest.param("quad", 1, 2, (16, 32), marks=slow),
        pytest.param("tri+quad", 3, 3, (8, 16), marks=slow),
        pytest.param("tet+prism", 2, 2, (6, 10), marks=slow),
        pytest.param("hex", 2, 2, (8, 14), marks=slow),
    ],
)
def test_inviscid_order_on_warped_cells(tmp_path, shapes, order, degree, cells):
    exact, errors, end = vortex(), [], 5e-4
    exact["velocity"] = exact["velocity"][: dimension_of(shapes)]
    options = {"boundaries": {"default": {"type": "inflow"} | exact}, "degree": degree, "cfl": 0.8}
    for count in cells:
        mesh = warped_box(tmp_path / str(count), shapes, count, order)
        run = run_mixture(
            tmp_path / str(count), mesh, exact, {"end": end}, viscous=False, **options
        )
        names = {"exp": np.exp, "log": np.log, "t": end} | run.state
        errors.append(run.state["p"] / eval(exact["p"], names) - 1)
    assert_order(errors, cells, shapes, degree)


@pytest.mark.parametrize(
    ("shapes", "scheme"),
    [
        ("tri+quad", {}),
        ("tet+prism", {}),
        ("hex", {}),
        ("tri", {"flux": "over-integrated", "viscous": False, "wall": "slip-wall"}),
        ("hex", {"flux": "over-integrated", "viscous": False, "wall": "slip-wall"}),
    ],
)
def test_state_hash_is_independent_of_workers_and_block_size(tmp_path, shapes, scheme):
    dimension = dimension_of(shapes)
    cells = 12 if dimension == 2 else 4
    if "+" in shapes:
        mesh = warped_box(tmp_path, shapes, cells, size=SIZE)
    else:
        mesh = box(shapes, cells, SIZE, periodic="x")
    summaries = []
    for workers, size in [(1, 1000), (2, 24), (1, 9)]:
        options = "--workers", workers, "--block-size", size
        summaries.append(stir(tmp_path / str(size), mesh, dimension, *options, **scheme))
    assert len({summary["blocks"] for summary in summaries}) == 3
    assert len({summary["state_hash"] for summary in summaries}) == 1
