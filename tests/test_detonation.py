"""Hydrogen detonations, against the Chapman-Jouguet and ZND theory by Cantera."""

import numpy as np
import pytest

from support import load_csv, run_case, slow
from support.flows import CASES, assert_conserved, box, last_crossing, settings

CJ_SPEED = 1617.0  # m/s; tests/test_profiles.py checks the tool that finds it
HALFWAY = 9e4  # Pa, up the jump from 6.67 to 175 kPa


def front_of(run):
    return last_crossing(run.state["x"], run.state["p"], HALFWAY)


def assert_sound(run):
    assert_conserved(run.summary)
    assert run.summary["min"]["concentration"] >= 0
    assert run.summary["min"]["T"] > 290


@pytest.mark.parametrize("end", [15e-6, slow(100e-6)])
def test_znd_profile_keeps_its_speed_and_structure(tmp_path, end):
    case = CASES / "detonation-1d-znd"
    first = run_case(tmp_path / "first", case, *settings(time__end=end / 3))
    last = run_case(tmp_path / "last", case, *settings(time__end=end), "--restart", first.folder)
    assert (front_of(last) - front_of(first)) / (2 * end / 3) == pytest.approx(CJ_SPEED, rel=5e-3)

    # The induction zone is 1.5 mm long, and the shock takes up the first three elements of it.
    exact, state = load_csv(case / "znd.csv"), last.state
    behind = front_of(last) - state["x"]
    induction = (behind > 3e-4) & (behind < 1e-3)
    for name in ("p", "T"):
        wanted = np.interp(0.2 - behind[induction], exact["x"], exact[name])
        assert state[name][induction] == pytest.approx(wanted, rel=0.015)
    assert_conserved(last.summary)
    assert last.summary["min"]["concentration"] >= 0


@pytest.mark.slow
def test_the_papers_driver_at_full_size(tmp_path):
    """A separate DG trial with this mechanism put the front at 0.372 to 0.378 m, to the
    millimetre, running at 1540 to 1560 m/s."""
    run = run_case(tmp_path, CASES / "detonation-1d")
    assert run.summary["elements"] == 5000
    assert run.summary["time"] == pytest.approx(235e-6)
    front = front_of(run)
    assert 0.372 <= round(front, 3) <= 0.378
    assert 1540 <= run.summary["fronts"]["shock"]["speed"] <= 1560
    assert_sound(run)
    assert_degree_marks_the_reaction_zone(run, ahead=1e-3)


def test_the_papers_driver_on_a_coarse_mesh(tmp_path):
    """Elements of 0.45 mm leave three to the induction zone."""
    run = run_case(tmp_path, CASES / "detonation-1d", "--set", "mesh.box.cells=[1000]")
    assert run.summary["fronts"]["shock"]["speed"] == pytest.approx(1550, rel=0.02)
    assert_sound(run)
    assert_degree_marks_the_reaction_zone(run, ahead=2e-3)


def assert_degree_marks_the_reaction_zone(run, ahead):
    x, degree, front = run.state["x"], run.state["ode_degree"], front_of(run)
    reaction_zone = (x < front) & (x > front - 0.01)
    assert np.all(degree[x > front + ahead] == 0)
    assert degree[reaction_zone].max() == degree.max() > 0
    assert degree[reaction_zone].mean() > degree[x < front - 0.05].mean()


def test_coarse_detonation_on_triangles(tmp_path):
    """A hot spot ahead of a ZND wave bends the front, which runs on at about the CJ speed."""
    case = {
        "mechanism": "h2-oconaire",
        "mesh": box("tri", [200, 4], [0.1, 0.002], periodic=[]),
        "initial": [
            {"profile": {"file": CASES / "detonation-1d-znd" / "znd.csv", "shift": -0.14}},
            {"where": "(x - 0.063)^2 + y^2 < 0.0015^2", "T": 900},
        ],
        "boundaries": {"default": {"type": "slip-wall"}},
        "time": {"end": 15e-6},
    }
    run = run_case(tmp_path, case)
    assert run.summary["fronts"]["T"]["speed"] == pytest.approx(CJ_SPEED, rel=0.03)
    assert np.abs(run.state["vy"]).max() > 1
    assert_sound(run)
