"""A short form of every shipped case. The scripts among them are run by test_reactor.py."""

import functools
import operator
import sys

import cantera as ct
import numpy as np
import pytest
import yaml

from support import ROOT, execute, load_csv, run_case, starflame
from support.flows import CASES, HYDROGEN, assert_conserved, settings

pytestmark = pytest.mark.brief

SERIAL = ["--workers", 1]
STEPS = 10
SHIPPED = {
    path.parent.name: yaml.safe_load(path.read_text(encoding="utf-8"))
    for path in sorted(CASES.glob("*/case.yaml"))
}


def is_closed(case):
    kinds = {side["type"] for side in case.get("boundaries", {}).values()}
    return kinds <= {"slip-wall", "adiabatic-wall"}


def variants():
    """Those that need a mesh that the user makes are left out. A large box takes long to check."""
    for name, case in SHIPPED.items():
        for variant, changes in case.get("variants", {}).items():
            mesh = changes.get("mesh", {})
            if "file" in mesh and not (CASES / name / mesh["file"]).exists():
                continue
            is_large = len(mesh.get("box", {}).get("cells", [])) > 1
            yield pytest.param(name, variant, marks=[pytest.mark.slow] * is_large)


@pytest.mark.parametrize("name", SHIPPED)
def test_first_steps_are_sound(tmp_path, name):
    case = SHIPPED[name]
    summary = run_case(tmp_path, CASES / name, *SERIAL, *settings(time__steps=STEPS)).summary
    assert (summary["status"], summary["steps"]) == ("ok", STEPS)
    # No case starts colder than 298 K, or thinner than 6670 Pa.
    assert summary["min"]["T"] > 150
    assert summary["min"]["p"] > 3000
    if case["scheme"].get("limiter") != "none":
        assert summary["min"]["concentration"] >= 0
    if is_closed(case):
        assert_conserved(summary)
    for path in case.get("expect", {}):
        assert np.isfinite(functools.reduce(operator.getitem, path.split("."), summary))


@pytest.mark.parametrize(("name", "variant"), list(variants()))
def test_variant_is_valid(name, variant):
    done = starflame("check", CASES / name, "--variant", variant, *SERIAL)
    assert "The case is valid" in done.stderr


def test_frozen_mean_cp_disturbs_a_species_jump_a_little(tmp_path):
    """The upper bounds are the paper's. Exact thermodynamics stay below the lower ones."""
    frozen = settings(scheme__thermo="frozen-mean-cp")
    state = run_case(tmp_path, CASES / "species-jump", *SERIAL, *frozen).state
    assert 1e-7 < np.abs(state["p"] / ct.one_atm - 1).max() < 1e-3
    assert 1e-4 < np.abs(state["T"] - 300).max() < 0.025


def test_frozen_cp_takes_the_energy_for_cv_times_temperature(tmp_path):
    """In one gas, T settles where cv(T) T is the energy that the gas had at 300 K."""
    light = ["--set", "initial.1=null", *settings(scheme__thermo="frozen-cp", time__steps=100)]
    state = run_case(tmp_path, CASES / "species-jump", *SERIAL, *light).state
    energy = np.polynomial.Polynomial([0, 2.08e4, 83.1, -2.77e-2])
    assert energy.deriv()(state["T"]) * state["T"] == pytest.approx(energy(300), rel=1e-5)


def test_helium_bubble_starts_from_a_shock_of_mach_1_22():
    still, _, behind = SHIPPED["helium-bubble"]["initial"]
    gas = ct.Solution(HYDROGEN)
    gas.TPY = still["T"], 1e5, still["Y"]
    speed, density, enthalpy = 1.22 * gas.sound_speed, gas.density, gas.h
    gas.TP = behind["T"], 1e5 * float(behind["p"].removesuffix("bar"))
    relative = speed + behind["velocity"][0]
    # The paper's ratios are those of gamma = 1.4, which this air has to 0.1%.
    assert gas.density * relative == pytest.approx(density * speed, rel=1e-3)
    assert gas.P + gas.density * relative**2 == pytest.approx(1e5 + density * speed**2, rel=1e-3)
    assert gas.h - enthalpy == pytest.approx((speed**2 - relative**2) / 2, rel=5e-3)


def test_znd_profile_is_what_its_command_makes(tmp_path):
    folder = CASES / "detonation-1d-znd"
    text = (folder / "case.yaml").read_text(encoding="utf-8")
    tool, *words = text.split("Made by: ")[1].splitlines()[0].split()
    execute(sys.executable, ROOT / tool, *words, cwd=tmp_path)
    kept, fresh = load_csv(folder / "znd.csv"), load_csv(tmp_path / "znd.csv")
    x = 0.2 - np.geomspace(1e-4, 0.2, 50)
    for name in ("T", "p", "velocity", "Y_OH"):
        expected = np.interp(x, fresh["x"], fresh[name])
        assert np.interp(x, kept["x"], kept[name]) == pytest.approx(expected, rel=1e-3, abs=1e-6)
