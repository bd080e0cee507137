"""Violent flows finish with the default settings, and a run that cannot says why."""

import shlex
from pathlib import Path

import cantera as ct
import numpy as np
import pytest

from support import run_case, slow, starflame
from support.flows import (
    CASES,
    PLAIN,
    assert_conserved,
    box,
    subset,
)

WALLS = {"default": {"type": "slip-wall"}}
GRI = Path(ct.__file__).parent / "data" / "gri30.yaml"


def assert_admissible(run):
    lowest = run.summary["min"]
    assert run.summary["status"] == "ok"
    assert lowest["T"] > 0
    assert lowest["p"] > 0
    assert lowest["concentration"] >= 0
    assert_conserved(run.summary)


def tube(degree, left, right, end, cells=200):
    gas = {"velocity": [0], "T": 300, "X": {"N2": 1}}
    return {
        "mechanism": subset("H2", "O2", "N2"),
        "mesh": box("line", cells, periodic=[]),
        "scheme": {"degree": degree},
        "initial": [gas | right, gas | left | {"where": "x < 0.5"}],
        "boundaries": WALLS,
        "time": {"end": end},
    }


@pytest.mark.parametrize("degree", [1, 2, 3, slow(6)])
def test_pressure_jump_of_1e5(tmp_path, degree):
    run = run_case(tmp_path, tube(degree, {"p": 1e7}, {"p": 100}, 2.5e-4))
    assert_admissible(run)
    # The exact rarefaction fan for gamma = 1.4, on both sides of its sonic point.
    x, sound = run.state["x"] - 0.5, np.sqrt(1.4 * ct.gas_constant / 28.014 * 300)
    fan = np.abs(x) < 0.05
    exact = 1e7 * (5 / 6 - x[fan] / (6 * sound * 2.5e-4)) ** 7
    assert np.abs(run.state["p"][fan] - exact).mean() < 0.02 * 1e7


@pytest.mark.parametrize("degree", [1, 2, 3, slow(6)])
@pytest.mark.parametrize("speed", [1500, 2500], ids=["near-vacuum", "vacuum"])
def test_double_rarefaction(tmp_path, degree, speed):
    """Nitrogen at 300 K can follow at up to 1765 m/s. The gas also hits the walls."""
    apart = [{"p": 1e5, "velocity": [sign * speed]} for sign in (-1, 1)]
    run = run_case(tmp_path, tube(degree, *apart, 1.2e-4))
    assert_admissible(run)
    middle = np.abs(run.state["x"] - 0.5) < 0.01
    assert run.state["rho"][middle].max() < 0.02 * 1.123
    assert run.state["p"] == pytest.approx(run.state["p"][::-1], rel=1e-3, abs=1)


def mach_10_in_argon():
    """The gas behind the shock, and the pressure after its reflection, for gamma = 5/3."""
    sound = np.sqrt(5 / 3 * ct.gas_constant / 39.95 * 300)
    pressure, density = (5 * 100 - 1) / 4, 4 * 100 / (100 + 3)
    behind = {"p": 1e4 * pressure, "T": 300 * pressure / density}
    reflected = 1e4 * pressure * (6 * pressure - 1) / (pressure + 4)
    return behind, 10 * sound * (1 - 1 / density), reflected


@pytest.mark.parametrize(
    ("element", "degree"), [("line", 1), ("line", 3), slow("tri", 2), slow("quad", 3)]
)
def test_mach_10_shock_reflects_from_a_wall(tmp_path, element, degree):
    behind, speed, reflected = mach_10_in_argon()
    rest = [0] * (element != "line")
    case = {
        "mechanism": subset("Ar"),
        "mesh": box(element, [150, 3][: 1 + len(rest)], [1, 0.02][: 1 + len(rest)], periodic=[]),
        "scheme": {"degree": degree},
        "initial": [
            {"T": 300, "p": 1e4, "velocity": [0, *rest], "X": {"Ar": 1}},
            behind | {"where": "x < 0.8", "velocity": [speed, *rest]},
        ],
        "boundaries": WALLS,
        "time": {"end": 1.6e-4},
    }
    run = run_case(tmp_path, case)
    assert_admissible(run)
    assert np.median(run.state["p"][run.state["x"] > 0.9]) == pytest.approx(reflected, rel=0.01)


def write_corner(path, size):
    """A channel of 30 by 4 mm that opens into one of 12 mm, as triangles in Gmsh 2.2."""
    columns, rows, step = round(0.042 / size), round(0.012 / size), round(0.008 / size)
    nodes = [
        f"{1 + i + j * (columns + 1)} {i * size} {j * size} 0"
        for j in range(rows + 1)
        for i in range(columns + 1)
    ]
    cells = []
    for j in range(rows):
        for i in range(0 if j >= step else round(0.03 / size), columns):
            low = 1 + i + j * (columns + 1)
            high = low + columns + 1
            cells += [(low, low + 1, high + 1), (low, high + 1, high)]
    elements = [f"{k + 1} 2 0 {a} {b} {c}" for k, (a, b, c) in enumerate(cells)]
    sections = {
        "MeshFormat": ["2.2 0 8"],
        "Nodes": [len(nodes), *nodes],
        "Elements": [len(elements), *elements],
    }
    path.write_text(
        "".join(
            f"${name}\n" + "".join(f"{line}\n" for line in lines) + f"$End{name}\n"
            for name, lines in sections.items()
        )
    )


@pytest.mark.slow
def test_detonation_turns_a_corner(tmp_path):
    write_corner(tmp_path / "corner.msh", 5e-4)
    case = {
        "mechanism": "h2-oconaire",
        "mesh": {"file": "corner.msh"},
        "initial": [
            {"T": 298, "p": 26700, "velocity": [0, 0], "X": {"Ar": 7, "O2": 1, "H2": 2}},
            {"where": "x < 0.015", "T": 3500, "p": 4e6, "X": {"Ar": 8, "H2O": 2, "OH": 0.01}},
        ],
        "boundaries": WALLS,
        "time": {"end": 1.5e-5},
    }
    run = run_case(tmp_path, case)
    assert_admissible(run)
    state = run.state
    assert state["p"][(state["x"] > 0.03) & (state["y"] < 0.006)].max() > 10 * 26700
    assert state["Y_O2"][state["x"] > 0.03].min() < 0.05


@pytest.mark.slow
def test_driver_at_6000_kelvin_with_gri(tmp_path):
    case = {
        "mechanism": GRI,
        "mesh": box("line", 60, 0.03, periodic=[]),
        "initial": [
            {"T": 300, "p": 1e5, "velocity": [0], "X": {"CH4": 1, "O2": 2, "N2": 7.52}},
            {"where": "x < 0.01", "T": 6000, "p": 1e7},
        ],
        "boundaries": WALLS,
        "time": {"end": 5e-6},
    }
    run = run_case(tmp_path, case)
    assert_admissible(run)
    assert run.state["Y_CH4"][run.state["x"] < 0.008].max() < 1e-3


@pytest.mark.parametrize("temperature", [300, 1000, 1710, 3500, 5000])
def test_uniform_gas_at_a_join_of_the_polynomials(tmp_path, temperature):
    case = {
        "mechanism": "h2-oconaire",
        "physics": {"reactions": False},
        "mesh": box("line", 20),
        "initial": [
            {
                "T": temperature,
                "p": 1e5,
                "velocity": [30],
                "X": dict.fromkeys(["H2", "O2", "OH", "HO2", "H2O"], 1),
            }
        ],
        "time": {"steps": 200},
    }
    run = run_case(tmp_path, case)
    assert_admissible(run)
    assert run.state["T"] == pytest.approx(temperature, rel=1e-12)


def test_a_run_that_cannot_go_on(tmp_path):
    case = tube(2, {"p": 1e7, "T": 1000}, {"p": 100}, 1.2e-4)
    case["scheme"] |= PLAIN
    run = run_case(tmp_path, case, status=3)
    for words in ("t = ", "at x = (0.50", "in element 10", "T = ", "p = ", "N2", "scheme.limiter"):
        assert words in run.stderr
    assert run.summary["status"] == "failed"
    assert all(np.isfinite(column).all() for column in run.state.values())

    del case["scheme"]["limiter"], case["scheme"]["artificial-viscosity"]
    assert run_case(tmp_path, case, "--restart", run.folder).summary["time"] == 1.2e-4


def test_a_failure_of_the_chemistry_can_be_replayed(tmp_path):
    """A chain branches within 1e-148 s, which no sub-step can follow."""
    mechanism = (CASES / "species-jump" / "fictitious.yaml").read_text(encoding="utf-8")
    mechanism = mechanism.replace("{Hv: 1}", "{Lt: 1}").replace(
        "thermo: ideal-gas", "thermo: ideal-gas, kinetics: gas"
    )
    reaction = "{equation: LIGHT + HEAVY => 2 HEAVY, rate-constant: {A: 1e150, b: 0, Ea: 0}}"
    (tmp_path / "it's odd.yaml").write_text(
        f"{mechanism}\nreactions:\n- {reaction}\n", encoding="utf-8"
    )
    case = tube(1, {"p": 1e5}, {"p": 1e5}, 1e-4, cells=4) | {"mechanism": "it's odd.yaml"}
    case["initial"] = [entry | {"X": {"LIGHT": 1, "HEAVY": 1e-3}} for entry in case["initial"]]
    run = run_case(tmp_path, case, status=3)
    command = shlex.split(
        next(line for line in run.stderr.splitlines() if "starflame reactor" in line)
    )
    assert "DGODE" in starflame(*command[1:], status=3).stderr


@pytest.mark.parametrize(("ranks", "cells"), [(1, 20), (2, 200)])
def test_a_boundary_value_that_turns_invalid_loses_nothing(tmp_path, ranks, cells):
    case = tube(1, {"p": 1e5}, {"p": 1e5}, 2e-4, cells)
    inlet = {"type": "inflow", "T": 300, "p": 1.1e5, "velocity": [0], "X": {"N2": 1}}
    case["boundaries"] = WALLS | {"xmin": inlet | {"T": "300 - 400 * (t > 1e-4)"}}
    run = run_case(tmp_path, case, ranks=ranks, status=2)
    assert "case.yaml:" in run.stderr
    assert 0.5e-4 < run.summary["time"] <= 1e-4

    case["boundaries"]["xmin"] = inlet
    resumed = run_case(tmp_path, case, "--restart", run.folder).summary
    assert resumed["state_hash"] == run_case(tmp_path / "straight", case).summary["state_hash"]
