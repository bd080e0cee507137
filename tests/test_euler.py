"""The inviscid scheme, against exact solutions."""

import numpy as np
import pytest

from support import run_case, slow
from support.flows import (
    CASES,
    DIMENSIONS,
    PLAIN,
    assert_conserved,
    box,
    exact_shock_tube,
    last_crossing,
    observed_order,
    root_mean_square,
    settings,
    subset,
)

ATM = 101325.0
FICTITIOUS = CASES / "species-jump" / "fictitious.yaml"


@pytest.mark.parametrize("capturing", [False, True], ids=["plain", "capturing"])
@pytest.mark.parametrize(
    ("element", "degree"),
    [("line", 1), ("line", 2), ("line", 3), ("tri", 1), slow("tri", 2), slow("tri", 3)],
)
def test_species_jump_keeps_pressure_and_temperature(tmp_path, element, degree, capturing):
    line = element == "line"
    # Unlimited, a mole fraction undershoots to -0.5 at the tip of a triangle. With the paper's
    # gases that is a negative density, so that one case takes gases of more even weight.
    light, heavy = ("LIGHT", "HEAVY") if line or capturing else ("N2", "O2")
    disc = "(x - 0.05)^2 + (y - 0.02)^2 < 0.015^2"
    case = {
        "mechanism": FICTITIOUS if line or capturing else subset("H2", "O2", "N2"),
        "mesh": box("line", 50, 0.1) if line else box("tri", [15, 6], [0.1, 0.04]),
        "scheme": {"degree": degree, "cfl": 0.1 if line else 0.4} | ({} if capturing else PLAIN),
        "initial": [
            {"T": 300, "p": ATM, "velocity": [10] if line else [10, 4], "Y": {light: 1}},
            {"where": "x > 0.024 and x < 0.074" if line else disc, "Y": {heavy: 1}},
        ],
        "time": {"end": 0.01},
    }
    run = run_case(tmp_path, case)
    state = run.state
    assert np.abs(state["p"] - ATM).max() < 1e-7 * ATM
    assert np.abs(state["T"] - 300).max() < 1e-4
    assert state[f"Y_{heavy}"][np.abs(state["x"] - 0.05) < 0.005].max() > 0.7
    assert state[f"Y_{heavy}"][np.abs(state["x"] - 0.05) > 0.045].max() < 0.3
    assert_conserved(run.summary)
    if capturing:
        assert run.summary["min"]["concentration"] >= 0


def wave_error(folder, element, degree, cells, **scheme):
    """Temperature and composition ride on a uniform flow, through a quarter of their period."""
    dimension = DIMENSIONS[element]
    velocity = np.array([400.0, 200.0, 100.0][:dimension])
    phase = f"2*pi*({' + '.join('xyz'[:dimension])})"
    end = 0.25 / velocity.sum()
    # The error in time must stay below that in space, which is large on the coarse 3D meshes.
    cfl = 0.8 if dimension == 3 else 0.4 if degree < 4 else 0.05
    case = {
        "mechanism": subset("H2", "O2", "N2"),
        "mesh": box(element, cells),
        "scheme": {"degree": degree, "stepper": "ssprk3", "cfl": cfl} | scheme,
        "initial": [
            {
                "T": f"650 + 100*sin({phase})",
                "p": 1e5,
                "velocity": velocity,
                "X": {"H2": f"0.3 + 0.1*cos({phase})", "O2": f"0.3 - 0.1*cos({phase})", "N2": 0.4},
            }
        ],
        "time": {"end": end},
    }
    run = run_case(folder / str(cells), case)
    assert_conserved(run.summary)
    state = run.state
    moved = 2 * np.pi * (state["x"] + state["y"] + state["z"] - 0.25)
    moles = state["Y_H2"] / 2.016 + state["Y_O2"] / 31.998 + state["Y_N2"] / 28.014
    return root_mean_square(
        [
            (state["T"] - 650) / 100 - np.sin(moved),
            (state["Y_H2"] / 2.016 / moles - 0.3) / 0.1 - np.cos(moved),
            state["p"] / 1e5 - 1,
        ]
    )


@pytest.mark.parametrize(
    ("element", "degree", "cells"),
    [
        *[("line", p, cells) for p, cells in enumerate([128, 32, 32, 32])],
        *[("quad", 3, 8), ("tri", 2, 12)],
        *[slow("line", p, cells) for p, cells in enumerate([16, 16, 10], 4)],
        *[slow("quad", 1, 24), slow("quad", 2, 12), slow("tri", 1, 24), slow("tri", 3, 8)],
        *[slow("hex", 2, 6), slow("tet", 2, 8), slow("prism", 2, 6)],
        *[slow(element, 0, 64) for element in ("quad", "tri")],
        *[slow(element, p, 8) for element in ("quad", "tri") for p in (4, 5, 6)],
        *[slow(element, 1, 12) for element in ("hex", "tet", "prism")],
        *[slow(element, p, 5) for element in ("hex", "tet", "prism") for p in (3, 4)],
    ],
)
def test_order_with_shock_capturing_on(tmp_path, element, degree, cells):
    errors = [wave_error(tmp_path, element, degree, n) for n in (cells, 2 * cells)]
    # Two finite meshes give the asymptotic order to about a tenth.
    expected = degree + (0.9 if element in ("line", "quad", "hex") else 0.5)
    print(f"{element}, degree {degree}: order {observed_order(*errors):.2f}")
    assert observed_order(*errors) > expected, errors


def test_helium_nitrogen_shock_tube(tmp_path):
    exact = exact_shock_tube((300, 10 * ATM, "He:1"), (300, ATM, "N2:1"))
    case = CASES / "shock-tube"
    early, late = (
        run_case(tmp_path / str(end), case, *settings(time__end=end)) for end in (1e-4, 3e-4)
    )
    level = 0.5 * (ATM + exact["p"])
    first, second = (last_crossing(run.state["x"], run.state["p"], level) for run in (early, late))
    assert (second - first) / 2e-4 == pytest.approx(exact["shock_speed"], rel=2e-3)

    state = late.state
    shocked = (state["x"] > 0.55) & (state["x"] < 0.6)
    expanded = (state["x"] > 0.35) & (state["x"] < 0.51)
    for region, temperature in ((shocked, "shocked_T"), (expanded, "expanded_T")):
        assert state["p"][region] == pytest.approx(exact["p"], rel=2e-3)
        assert state["vx"][region] == pytest.approx(exact["vx"], rel=2e-3)
        assert state["T"][region] == pytest.approx(exact[temperature], rel=2e-3)
    assert_conserved(late.summary)
    assert late.summary["min"]["concentration"] >= 0


@pytest.mark.parametrize(("element", "degree"), [("line", 2), ("tri", 2), ("quad", 3)])
def test_supersonic_stream_replaces_the_gas(tmp_path, element, degree):
    velocity = [2000, 0][: DIMENSIONS[element]]
    stream = {"T": 500, "p": 2e5, "velocity": velocity, "X": {"H2": 1, "N2": 3}}
    case = {
        "mechanism": subset("H2", "O2", "N2"),
        "mesh": box(element, [12, 2][: len(velocity)], periodic=[]),
        "scheme": {"degree": degree},
        "initial": [{"T": 300, "p": 1e5, "velocity": velocity, "X": {"O2": 1}}],
        "boundaries": {
            "xmin": {"type": "inflow"} | stream,
            "xmax": {"type": "outflow"},
            "default": {"type": "slip-wall"},
        },
        "time": {"end": 3e-3},
    }
    state = run_case(tmp_path, case).state
    for name, value in (("T", 500), ("p", 2e5), ("vx", 2000)):
        assert state[name] == pytest.approx(value, rel=1e-8)
    assert np.abs(state["Y_O2"]).max() < 1e-8
