"""The premixed flame against Cantera, and the burning shear layers."""

import numpy as np
import pytest
import yaml

from references.flame import cantera_flame, flame_speed, profile_errors
from support import run_case
from support.flows import CASES, settings

slow = pytest.mark.slow
SPEED = 0.7024  # m/s; of cantera_flame() on its default grid, which takes half a minute
SERIAL = "--workers", 1
CAPTURING = {"limiter": "entropy", "artificial-viscosity": True}


@pytest.fixture(scope="module")
def reference():
    """Fine enough for the shape, but 1% too slow."""
    return cantera_flame(refinement=0.01)


def run_from_profile(folder, flame, cells, end, scheme, added_velocity=0):
    """The shipped case, cut down to cells of the same size from 1 mm before Cantera's flame."""
    flame.write_csv(folder / "flame.csv")
    case = yaml.safe_load((CASES / "flame" / "case.yaml").read_text(encoding="utf-8"))
    del case["variants"]
    case["mesh"]["box"] |= {"lower": [-1e-3], "upper": [-1e-3 + 5e-5 * cells], "cells": [cells]}
    case["scheme"] |= scheme
    case["initial"] = [{"profile": {"file": "flame.csv", "add-velocity": added_velocity}}]
    inlet = {"p": flame.pressure[0], "velocity": [flame.velocity[0] + added_velocity]}
    case["boundaries"]["xmin"] |= inlet
    case["output"]["probes"] = {"fresh": [-1e-3]}
    case["time"] = {"end": end}
    return run_case(folder, case, *SERIAL)


def assert_matches(run, flame):
    degree, speed = run.summary["degree"], flame_speed(run.history)
    errors = profile_errors(run.state, flame)
    print(f"degree {degree}: {speed:.4f} m/s against {SPEED}; {errors}")
    assert speed == pytest.approx(SPEED, rel=0.01 if degree == 2 else 0.03)
    if degree == 2:
        assert max(errors[name] for name in ("T", "Y_H2", "Y_O2", "Y_H2O")) < 0.01
        assert max(errors.values()) < 0.03


@pytest.mark.parametrize(
    "scheme",
    [
        {"degree": 2},
        {"degree": 1},
        pytest.param({"degree": 1} | CAPTURING, marks=slow),
        pytest.param({"degree": 2} | CAPTURING, marks=slow),
    ],
    ids=["p2", "p1", "p1-capturing", "p2-capturing"],
)
def test_flame_keeps_canteras_speed_and_shape(tmp_path, reference, scheme):
    """The run lasts about as long as the gas takes to cross the flame."""
    assert_matches(run_from_profile(tmp_path, reference, 48, 4e-4, scheme), reference)


@slow
@pytest.mark.parametrize("options", [(), ("--variant", "p1")], ids=["p2", "p1"])
def test_flame_forms_from_the_papers_start(tmp_path, options):
    converged = cantera_flame()
    assert converged.summary["speed"] == pytest.approx(SPEED, rel=1e-4)
    assert_matches(run_case(tmp_path, CASES / "flame", *SERIAL, *options), converged)


def test_flame_leaves_through_the_outlet(tmp_path, reference):
    run = run_from_profile(tmp_path, reference, 32, 2e-4, {"degree": 1}, added_velocity=10)
    assert run.summary["steps_redone"] == 0
    assert run.history["p_min"] == pytest.approx(1e5, rel=0.01)
    assert run.history["p_max"] == pytest.approx(1e5, rel=0.01)
    assert run.state["T"] == pytest.approx(300, abs=0.1)
    assert run.state["vx"] == pytest.approx(10 + reference.summary["speed"], rel=0.01)


def assert_burns(run):
    """Stoichiometric gas that has been brought to rest burns to about 3100 K. The expansion behind
    the plate cools hydrogen to about 1400 K. Single nodes of so coarse a mesh overshoot."""
    hottest, water = run.history["T_max"].max(), run.state["Y_H2O"].max()
    print(f"T from {run.summary['min']['T']:.0f} to {hottest:.0f} K, Y_H2O up to {water:.3f}")
    assert run.summary["steps_redone"] == 0
    assert run.summary["min"]["concentration"] >= 0
    assert run.summary["min"]["T"] > 1000
    assert np.percentile(run.state["T"], 99) < 3100
    assert water > 0.01


@pytest.mark.parametrize("end", ["4 us", pytest.param("51 us", marks=slow)])
def test_shear_layer_burns_without_artificial_viscosity(tmp_path, end):
    assert_burns(run_case(tmp_path, CASES / "shear-layer-2d", *SERIAL, *settings(time__end=end)))


@slow
def test_shear_layer_in_3d_burns_and_restarts_at_degree_2(tmp_path):
    case = CASES / "shear-layer-3d"
    first = run_case(tmp_path / "p1", case, *SERIAL)
    restart = "--variant", "p2", "--restart", first.folder
    second = run_case(tmp_path / "p2", case, *SERIAL, *restart)
    assert second.summary["nodes"] == 3 * first.summary["nodes"]
    for run in first, second:
        assert_burns(run)
        # The slanted inflow has Mach 0.16 along z, or 530 m/s in hydrogen.
        assert run.state["vz"].max() > 250
