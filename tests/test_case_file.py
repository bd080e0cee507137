"""Initial states and profiles, as `export` gives them back, against Cantera and NumPy."""

import json
import sys

import cantera as ct
import numpy as np
import pytest

from support import ROOT, execute, load_csv, run_case, starflame, write_case

pytestmark = pytest.mark.brief

MECHANISM = ROOT / "mechanisms" / "h2-oconaire.yaml"
FRESH = {"T": 300, "p": "1 bar", "X": {"N2": 1}}


def tube(*initial, upper=1, cells=10):
    return {
        "mechanism": "h2-oconaire",
        "mesh": {"box": {"lower": [0], "upper": [upper], "cells": [cells]}},
        "initial": initial,
        "boundaries": {"default": "slip-wall"},
        "time": {"steps": 0},
    }


def refusal(folder, case):
    run = run_case(folder, case, status=2)
    assert not run.folder.exists()
    return run.stderr


def tool(name, *arguments, **options):
    return execute(sys.executable, ROOT / "tools" / name, "h2-oconaire", *arguments, **options)


def test_entries_override_key_by_key(tmp_path):
    first = {"T": "300 + 900*x", "p": "1 atm", "mach": 0.5, "X": {"h2": "x", "O2": 1}}
    second = {"where": "x > 52 cm", "p": "(1 + x) bar", "Y": {"He": 1, "H2O": 3}}
    state = run_case(tmp_path / "deux états", tube(first, second)).state
    gas = ct.Solution(MECHANISM)
    for node, x in enumerate(state["x"]):
        if node < 10:
            gas.TPX = 300 + 900 * x, ct.one_atm, {"H2": x, "O2": 1}
        else:
            gas.TPY = 300 + 900 * x, 1e5 * (1 + x), second["Y"]
        found = [state[name][node] for name in ("T", "p", "rho", "vx", "Y_H2")]
        assert found == pytest.approx(
            [gas.T, gas.P, gas.density, gas.sound_speed / 2, gas["H2"].Y[0]], rel=1e-10
        )


def test_impossible_states_name_their_place(tmp_path):
    assert "the element at x = 0.55 has no initial T" in refusal(
        tmp_path, tube(FRESH | {"where": "x < 0.5"})
    )
    assert "but is -20 at x = 0.8" in refusal(tmp_path, tube(FRESH | {"T": "300 - 400*x"}))


SQUARE = """$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
4
1 1 "left"
1 2 "right"
1 3 "walls"
1 4 "floor"
$EndPhysicalNames
$Nodes
4
1 0 0 0
2 2 0 0
3 2 3 0
4 0 3 0
$EndNodes
$Elements
6
1 1 2 1 1 4 1
2 1 2 2 2 2 3
3 1 2 3 3 3 4
4 1 2 3 4 1 2
5 1 2 4 4 1 2
6 3 2 9 1 1 2 3 4
$EndElements
"""


def test_mesh_file_with_scale_pairs_and_groups(tmp_path):
    (tmp_path / "square.msh").write_text(SQUARE)
    mesh = {"file": "square.msh", "scale": "1 mm", "periodic": [["left", "right"]]}
    case = tube(FRESH) | {"mechanism": {"file": "h2-oconaire", "species": ["N2"]}, "mesh": mesh}
    for boundaries, message in [
        ({"floor": "outflow"}, "'walls' has no condition"),
        ({"floor": "outflow", "walls": "outflow"}, "'floor' and 'walls' share faces"),
        ({"left": "outflow"}, "'left' is periodic"),
    ]:
        assert message in refusal(tmp_path, case | {"boundaries": boundaries})
    run = run_case(tmp_path, case | {"boundaries": {"walls": "slip-wall"}})
    assert run.summary["volume"] == pytest.approx(6e-6, rel=1e-13)


def test_viscous_flow_needs_transport_data(tmp_path):
    case = tube(FRESH | {"X": {"LIGHT": 1}}) | {
        "mechanism": ROOT / "cases" / "species-jump" / "fictitious.yaml",
        "physics": {"viscous": True},
    }
    assert "needs transport data" in refusal(tmp_path, case)


@pytest.mark.parametrize("basis", ["mass", "mole"])
def test_flame_saved_by_cantera(tmp_path, basis):
    gas = ct.Solution(MECHANISM)
    gas.TPX = 300, 2e5, "H2:1,O2:1,N2:2"
    flame = ct.FreeFlame(gas, grid=np.linspace(0, 0.02, 11))
    flame.set_initial_guess()
    flame.save(tmp_path / "flame.csv", basis=basis)
    profile = {"file": "flame.csv", "mirror": True, "shift": "3 cm", "add-velocity": 1}
    run = run_case(tmp_path, tube({"profile": profile}, upper=0.04, cells=20))
    assert "covers x = 0.01 to 0.03 m" in run.stderr

    def mirrored(values):
        return pytest.approx(np.interp(0.03 - run.state["x"], flame.grid, values), 1e-7, 1e-8)

    assert run.state["p"] == pytest.approx(2e5, rel=1e-7)
    assert run.state["T"] == mirrored(flame.T)
    assert 1 - run.state["vx"] == mirrored(flame.velocity)
    assert run.state["Y_H2O"] == mirrored(flame.Y[gas.species_index("H2O")])


def test_exported_state_reads_back_with_its_jumps(tmp_path):
    hot = {"where": "x > 0.3", "T": "900 + x", "velocity": ["x"], "X": {"H2": 1, "Ar": "x"}}
    first = run_case(tmp_path / "a", tube(FRESH, hot)).state
    second = run_case(tmp_path / "b", tube({"profile": "../a/output.csv"}))
    assert "warning" not in second.stderr
    for name, values in first.items():
        assert second.state[name] == pytest.approx(values, rel=1e-13, abs=1e-15)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Mesure à x fixe\r\n\r\nx [mm];T (K)\r\n200;400,5\r\n;\r\n600;800,5\r\n", "cp1252"),
        ("x;t\n#Note\n0,2;400,5\n# 0,3;1\n0,6;8.005e2\n", "ascii"),
        ('"x"\t"T"\n0.6\t800.5\n0.2\t400.5 \n', "utf-16"),
        ("#  x    T\n  0.2  400.5\n  0.6  800.5", "utf-8-sig"),
    ],
)
def test_profile_as_people_save_it(tmp_path, text, encoding):
    (tmp_path / "T.csv").write_bytes(text.encode(encoding))
    state = run_case(tmp_path, tube(FRESH, {"profile": {"file": "T.csv", "outside": "skip"}})).state
    assert state["T"][4:12] == pytest.approx(200.5 + 1000 * state["x"][4:12], rel=1e-13)
    assert np.delete(state["T"], range(4, 12)) == pytest.approx(300, rel=1e-13)


def test_profile_from_a_word_processor(tmp_path):
    text = "x [cm];velocity;Y H2;Y O2\n0;\N{MINUS SIGN}1,5;0,25;0,75\n100;0,5;0,25;0,75\n"
    (tmp_path / "T.csv").write_text(text, encoding="utf-8")
    state = run_case(tmp_path, tube(FRESH, {"profile": "T.csv"})).state
    assert state["vx"] == pytest.approx(2 * state["x"] - 1.5, abs=1e-13)
    assert state["Y_H2"] == pytest.approx(0.25, rel=1e-13)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x;p\n0;101,325\n1;101,325\n", "T.csv:2: the comma in a number here could mark"),
        ("x;p\n0;101.325\n0,5;5\n", "T.csv:2: the point in a number here could mark"),
        ("x,T\n#DIV/0!,300\n0,300\n1,300\n", "T.csv:2: '#DIV/0!' under 'x'"),
        ("x,T\n0,300\n0,5,300\n", "T.csv:3: this row has 3 cells"),
        ("x,T\n0,300\n1,-3\n", "T.csv:3: 'T' must be above zero"),
        ("x,T (C)\n0,20\n1,30\n", "T.csv:1: the column 'T (C)' needs a known unit"),
        ("x,T\n0,1\n2,1\n1,1\n", "T.csv:4: the position turns back"),
        ("x,H2\n0,1\n1,1\n", "mole or mass fractions"),
        ("x,Y_CH4\n0,0\n1,1\n", "T.csv:3: 'Y_CH4' is 1 here, but the mechanism has no such"),
        ("0,300\n1,300\n", "found no header"),
        ("x,T\n0,300\n0.5,300\n", "T.csv does not reach the node at x = 0.6"),
    ],
)
def test_bad_profile(tmp_path, text, message):
    (tmp_path / "T.csv").write_text(text)
    entry = {"profile": {"file": "T.csv", "outside": "error"}}
    assert message in refusal(tmp_path, tube(FRESH, entry))


def test_znd_profile(tmp_path):
    mixture = ["--T", 298, "--p", 6670, "--X", "H2:2,O2:1,Ar:7"]
    done = tool("znd-profile", *mixture, "--front", 0.15, "-o", tmp_path / "znd.csv")
    summary, wave = json.loads(done.stdout), load_csv(tmp_path / "znd.csv")
    # From Cantera 3.0.1 and the mechanism's published files, to the digits given.
    assert summary["cj_speed"] == pytest.approx(1617.0, abs=0.05)
    assert summary["cj_pressure"] == pytest.approx(104.8e3, abs=50)
    assert summary["cj_temperature"] == pytest.approx(2801, abs=0.5)
    assert summary["von_neumann_pressure"] == pytest.approx(174.7e3, abs=50)
    assert summary["von_neumann_temperature"] == pytest.approx(1902.2, abs=0.05)
    assert summary["induction_length"] == pytest.approx(1.5e-3, abs=0.05e-3)

    gas = ct.Solution(MECHANISM)
    states = ct.SolutionArray(gas, len(wave["x"]))
    states.TPY = wave["T"], wave["p"], np.array([wave[f"Y_{s}"] for s in gas.species_names]).T
    relative = summary["speed"] - wave["velocity"]
    flux = states.density * relative
    for kept in (flux, states.P + flux * relative, states.enthalpy_mass + relative**2 / 2):
        assert kept == pytest.approx(kept[-1], rel=1e-6)

    run = run_case(tmp_path, tube({"profile": "znd.csv"}, upper=0.3, cells=30))
    assert run.state["p"][29:31] == pytest.approx([summary["von_neumann_pressure"], 6670])
    inert = tool("znd-profile", *mixture[:-1], "Ar:1", status=3)
    assert "too little heat" in inert.stderr


@pytest.mark.slow
def test_flame_profile(tmp_path):
    mixture = ["--T", 300, "--p", 1e5, "--X", "H2:0.188,O2:0.170,N2:0.642"]
    done = tool("flame-profile", *mixture, "--front", 0.01, "-o", tmp_path / "flame.csv")
    summary, wave = json.loads(done.stdout), load_csv(tmp_path / "flame.csv")
    # From Cantera 3.0.1 and the mechanism's published files, on another grid. The thickness has
    # two digits, and moves by 1.5% between refinements of 0.03 and 0.004.
    assert summary["speed"] == pytest.approx(0.697, rel=5e-3)
    assert summary["burnt_temperature"] == pytest.approx(1743, rel=5e-3)
    assert summary["thickness"] == pytest.approx(0.39e-3, rel=0.02)
    assert np.interp(0.01, wave["x"], wave["T"]) == pytest.approx(700)
    starflame("check", write_case(tmp_path, tube({"profile": "flame.csv"}, upper=0.02)))
