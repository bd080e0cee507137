"""On a CPU the result does not depend on how the work is shared out."""

import numpy as np
import pytest

from support import run_case
from support.flows import CASES, assert_conserved, box

DRIVER = {"T": 3500, "p": 5.5e5, "X": {"Ar": 8, "H2O": 2, "OH": 0.01}}
FRESH = {"T": 298, "p": 6670, "X": {"Ar": 7, "O2": 1, "H2": 2}}

# Shocks, limiting and DGODE at several degrees, within a few hundred steps.
IGNITIONS = {
    "line": {
        "mechanism": "h2-oconaire",
        "mesh": box("line", 203, 0.02, periodic=[]),
        "initial": [FRESH | {"T": 1500, "velocity": [0]}, DRIVER | {"where": "x < 0.005"}],
        "boundaries": {"default": {"type": "slip-wall"}},
        "time": {"steps": 400},
    },
    "tri": {
        "mechanism": "h2-oconaire",
        "mesh": box("tri", [30, 11], [0.015, 0.005], periodic=["y"]),
        "initial": [FRESH | {"T": 1500, "velocity": [0, 0]}, DRIVER | {"where": "x + y < 0.007"}],
        "boundaries": {"default": {"type": "slip-wall"}},
        "time": {"steps": 150},
    },
}

LAYOUTS = [
    ["--workers", 2, "--sched", "lws", "--block-size", 24],
    ["--workers", 2, "--sched", "eager", "--block-size", 61],
    ["--workers", 2, "--sched", "dmda", "--block-size", 24, "--fuse", "none"],
    ["--workers", 2, "--sched", "static", "--block-size", 61],
    ["--workers", 1, "--sched", "prio", "--block-size", 61, "--set", "output.history-every=1e-7"],
]


@pytest.mark.parametrize("element", IGNITIONS)
def test_workers_schedulers_and_blocks(tmp_path, element):
    case = IGNITIONS[element]
    reference = run_case(tmp_path / "reference", case, "--workers", 1, "--block-size", 10000)
    assert reference.state["ode_degree"].max() > 0
    assert reference.summary["elements_limited"] > 0
    assert_conserved(reference.summary)
    for number, layout in enumerate(LAYOUTS):
        summary = run_case(tmp_path / str(number), case, *layout).summary
        assert summary["state_hash"] == reference.summary["state_hash"], layout
        for codelet in ("temperature", "face", "volume", "chemistry"):
            assert summary["tasks"][codelet]["cpu"] >= summary["steps"]


@pytest.mark.usefixtures("fixed_prices")
def test_a_hot_block_split_among_workers(tmp_path):
    case = IGNITIONS["tri"] | {
        "mesh": box("tri", [120, 40], [0.015, 0.005], periodic=["y"]),
        "time": {"steps": 30},
    }
    whole, split = (
        run_case(tmp_path / str(workers), case, "--workers", workers, "--block-size", 4800).summary
        for workers in (1, 2)
    )
    assert split["tasks"]["chemistry"]["cpu"] > whole["tasks"]["chemistry"]["cpu"]
    assert split["state_hash"] == whole["state_hash"]


def test_steps_that_are_redone(tmp_path):
    """Far beyond the stable CFL number, steps keep failing and are repeated from kept states."""
    case = IGNITIONS["line"] | {"scheme": {"cfl": 4}}
    fused = run_case(tmp_path / "fused", case, "--workers", 1).summary
    assert fused["steps_redone"] > 5
    assert fused["min"]["concentration"] >= 0
    assert_conserved(fused)
    shared = run_case(tmp_path / "shared", case, *LAYOUTS[0]).summary
    assert shared["state_hash"] == fused["state_hash"]

    # A restart keeps its states at other steps.
    first = run_case(tmp_path / "first", case | {"time": {"steps": 137}})
    second = run_case(tmp_path / "second", case, "--restart", first.folder).summary
    assert second["state_hash"] == fused["state_hash"]


def test_the_hash_sees_the_last_bit(tmp_path):
    case = CASES / "shock-tube"
    hashes = {
        run_case(
            tmp_path / str(k), case, "--set", "time.steps=1", "--set", f"initial.0.T={T!r}"
        ).summary["state_hash"]
        for k, T in enumerate([300.0, 300.00000000000006])
    }
    assert len(hashes) == 2


@pytest.mark.brief
@pytest.mark.parametrize("isa", ["avx2", "portable"])
def test_narrower_vectors_agree(tmp_path, isa):
    # Other instructions round differently, and over many steps a limited shock amplifies that.
    case = IGNITIONS["tri"] | {"time": {"steps": 20}}
    probe = run_case(tmp_path / "native", case)
    if probe.summary["instruction_set"] in (isa, "portable"):
        pytest.skip("this CPU has nothing wider")
    narrow = run_case(tmp_path / isa, case, "--isa", isa)
    for name in ("rho", "p", "T"):
        assert narrow.state[name] == pytest.approx(probe.state[name], rel=1e-6)
    assert np.abs(narrow.state["Y_OH"] - probe.state["Y_OH"]).max() < 1e-7
    blocked = run_case(tmp_path / "blocked", case, "--isa", isa, *LAYOUTS[0])
    assert blocked.summary["state_hash"] == narrow.summary["state_hash"]
