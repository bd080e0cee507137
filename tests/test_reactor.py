"""starflame reactor, against exact solutions and Cantera."""

import json
import math
import sys
from pathlib import Path

import cantera as ct
import numpy as np
import pytest

from support import BUILD, ROOT, execute, load_csv, shared_data, starflame

GRI = Path(ct.__file__).parent / "data" / "gri30.yaml"
HYDROGEN = ROOT / "mechanisms" / "h2-oconaire.yaml"
DECAY = ROOT / "cases" / "dgode-convergence" / "decay.yaml"
ETHYLENE_AIR = (2000, ct.one_atm, "C2H4:1,O2:3,N2:11.28")
HYDROGEN_AIR = (1200, ct.one_atm, "H2:2,O2:1,N2:3.76")


def options(state, end):
    return ["--T", state[0], "--p", state[1], "--X", state[2], "--end", end]


def reactor(mechanism, state, end, *more):
    return json.loads(starflame("reactor", mechanism, *options(state, end), "--json", *more).stdout)


def reference(mechanism, state, kind=ct.IdealGasReactor):
    gas = ct.Solution(mechanism, transport_model=None)
    gas.TPX = state
    network = ct.ReactorNet([kind(gas, clone=False)])
    network.rtol, network.atol, network.max_steps = 1e-12, 1e-22, 10**6
    return gas, network


@pytest.mark.parametrize("degree", range(6))
def test_order_on_decay(degree):
    # The higher the degree, the longer the steps must be for the error to exceed round-off.
    end = [1, 1, 1, 2, 3, 4][degree]
    coarse = [32, 8, 4, 3, 3, 3][degree]
    errors = []
    for steps in (coarse, 2 * coarse):
        fixed = ["--step", end / steps, "--start-degree", degree, "--max-degree", 5]
        result = reactor(DECAY, (300, 1e5, "A:1"), end, *fixed, "--rtol", 0.9, "--atol", 0.9)
        assert result["substeps"] == [steps * (p == degree) for p in range(6)]
        errors.append(abs(result["Y"][0] - math.exp(-end)))
    assert math.log2(errors[0] / errors[1]) == pytest.approx(2 * degree + 1, abs=0.2)


def test_ethylene_matches_cantera(tmp_path):
    result = reactor(GRI, ETHYLENE_AIR, 1e-4, "--csv", tmp_path / "rows.csv")
    rows = load_csv(tmp_path / "rows.csv")
    gas, network = reference(GRI, ETHYLENE_AIR)
    assert list(rows) == ["t", "T", "p", "ode_degree", *(f"Y_{s}" for s in gas.species_names)]
    assert (rows["t"][0], rows["t"][-1]) == (0, 1e-4)
    ours = np.array([rows[f"Y_{name}"] for name in gas.species_names]).T
    for row in range(1, len(ours)):
        network.advance(rows["t"][row])
        assert (rows["T"][row], rows["p"][row]) == pytest.approx(gas.TP, rel=1e-4)
        assert ours[row] == pytest.approx(gas.Y, rel=0.01, abs=1e-11)

    gas, network = reference(GRI, ETHYLENE_AIR)
    for share, side in ((1 - 1e-5, -1), (1 + 1e-5, 1)):
        network.advance(share * result["ignition_delay"])
        assert np.sign(gas.T - 2400) == side


@pytest.mark.parametrize(("mechanism", "state"), [(HYDROGEN, HYDROGEN_AIR), (GRI, ETHYLENE_AIR)])
def test_constant_pressure(mechanism, state):
    result = reactor(mechanism, state, 6e-5, "--constant-pressure")
    gas, network = reference(mechanism, state, ct.IdealGasConstPressureReactor)
    network.advance(6e-5)
    assert result["p"] == pytest.approx(state[1], rel=1e-12)
    assert result["T"] == pytest.approx(gas.T, rel=1e-5)
    assert result["Y"] == pytest.approx(gas.Y, rel=1e-3, abs=1e-11)


@pytest.mark.parametrize("steps", [[], ["--step", 1e-6]], ids=["free", "split"])
def test_error_follows_the_tolerance(steps):
    """Judged in mid-ignition, where every earlier error has been amplified."""
    gas, network = reference(HYDROGEN, HYDROGEN_AIR)
    network.advance(4.4e-5)
    assert 1500 < gas.T < 2600

    def mass_fractions(rtol):
        tolerances = ["--rtol", rtol, "--atol", 1e-9 * rtol]
        return np.array(reactor(HYDROGEN, HYDROGEN_AIR, 4.4e-5, *tolerances, *steps)["Y"])

    # Cantera leaves the joins of the polynomials open, which limits the agreement with it.
    exact = mass_fractions(1e-13)
    assert exact == pytest.approx(gas.Y, rel=1e-6)
    before = math.inf
    for rtol in (1e-3, 1e-5, 1e-7, 1e-9):
        error = np.max(abs(mass_fractions(rtol) - exact) / (exact + 1e-9))
        assert error < min(10 * rtol, before / 10)
        before = error


def test_stiffness_ratio():
    """Against differences of Cantera's rates, in the span of the reactions."""
    state = (2200, 2e5, "H2:2,O2:1,H2O:2,H:0.3,O:0.1,OH:0.2,HO2:1e-4,H2O2:1e-5,N2:4")
    gas, _ = reference(HYDROGEN, state)
    start, energy = gas.concentrations, gas.UV
    basis, sizes, _ = np.linalg.svd(gas.product_stoich_coeffs - gas.reactant_stoich_coeffs)
    basis = basis[:, : np.sum(sizes > 1e-9)]

    def rates(change):
        gas.concentrations = start + change
        for _ in range(3):
            gas.TD = gas.T + (energy[0] - gas.u) / gas.cv, gas.density
        return gas.net_production_rates

    jacobian = np.array([(rates(1e-9 * v) - rates(-1e-9 * v)) / 2e-9 for v in basis.T]) @ basis
    parts = abs(np.linalg.eigvals(jacobian).real)
    result = reactor(HYDROGEN, state, 1e-18, "--stiffness")
    assert result["stiffness_ratio"] == pytest.approx(parts.max() / parts.min(), rel=1e-4)


def test_cold_gas_does_not_ignite():
    result = reactor(HYDROGEN, (300, 1e5, "H2:2,O2:1"), 10)
    assert result["ignition_delay"] is None
    assert (result["T"], result["ode_degree"]) == (pytest.approx(300, rel=1e-14), 0)


def test_replay_is_one_call_from_the_given_node():
    gas, _ = reference(HYDROGEN, HYDROGEN_AIR)
    node = ",".join(str(x) for x in [1200, 0, 0, *gas.concentrations])
    done = starflame("reactor", HYDROGEN, "--replay", node, "--end", 1e-4, "--json")
    whole = reactor(HYDROGEN, HYDROGEN_AIR, 1e-4, "--step", 1e-4)
    assert json.loads(done.stdout)["Y"] == pytest.approx(whole["Y"], rel=1e-9)
    done = starflame("reactor", HYDROGEN, "--replay", f"-{node}", "--end", 1e-4, status=3)
    assert "DGODE cannot advance" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--T", 1200, "--end", 1], "--T, --p and --X"),
        (options((1200, 1e5, "H3:1"), 1), "H3"),
        (options(HYDROGEN_AIR, -1), "--end"),
        ([*options(HYDROGEN_AIR, 1), "--rtol", 0], "rtol"),
        ([*options(HYDROGEN_AIR, 1), "--max-degree", 6], "max-degree"),
        ([*options(HYDROGEN_AIR, 1), "--start-degree", 1], "needs --step"),
        ([*options(HYDROGEN_AIR, 1), "--species", "H2,O2"], "N2"),
        (["--replay", "1200,0,0,1", "--end", 1], "4 numbers"),
    ],
)
def test_bad_input_writes_nothing(tmp_path, arguments, cause):
    done = starflame("reactor", HYDROGEN, *arguments, "--csv", tmp_path / "rows.csv", status=2)
    assert cause in done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("states", [300, pytest.param(10000, marks=pytest.mark.slow)])
def test_sweep_of_gri(states):
    execute(BUILD / "test_sweep", GRI, "CH4:1,C2H4:0.1,O2:2,N2:7.52", states)


def test_sweep_of_a_global_mechanism():
    mechanism = shared_data("mechanisms", "jl4-global-ford", "mechanism.yaml")
    execute(BUILD / "test_sweep", mechanism, "CH4:1,O2:2,N2:7.52", 10000)


@pytest.mark.parametrize("name", ["dgode-convergence", "reactor-gri30", "znd-stiffness"])
def test_study_passes_its_own_checks(tmp_path, name):
    execute(sys.executable, ROOT / "cases" / name / "run.py", "-o", tmp_path)
    assert json.loads((tmp_path / "result.json").read_text())["passed"]
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")
