"""Stopping, killing and restarting real runs."""

import json
import random
import signal
import subprocess
import time

import h5py
import numpy as np
import pytest

from support import PROGRAM, ROOT, Run, starflame

pytestmark = pytest.mark.brief

CASE = ROOT / "tests" / "short-tube.yaml"
STEPS = 60


def arguments(folder, steps, *settings):
    words = ["run", CASE, "-o", folder, "--quiet", "--workers", 1]
    for setting in ("time.end=1", f"time.steps={steps}", *settings):
        words += ["--set", setting]
    return words


def run(folder, steps, *settings, restart=None, **options):
    more = ["--restart", restart] if restart else []
    return Run(folder, starflame(*arguments(folder, steps, *settings), *more, **options).stderr)


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return run(tmp_path_factory.mktemp("whole") / "output", STEPS)


@pytest.mark.parametrize(("stop", "ranks"), [(0, (1, 1)), (23, (2, 3)), (STEPS, (1, 1))])
def test_restart_gives_the_same_bits(whole, tmp_path, stop, ranks):
    run(tmp_path / "run", stop, ranks=ranks[0])
    restarted = run(tmp_path / "run", STEPS, restart=tmp_path / "run", ranks=ranks[1])
    for key in ("state_hash", "time", "steps", "min", "elements_limited"):
        assert restarted.summary[key] == whole.summary[key]
    for name, column in whole.state.items():
        assert np.array_equal(restarted.state[name], column)
    assert restarted.history["step"][0] == 0
    assert np.all(np.diff(restarted.history["step"]) > 0)
    assert max(restarted.summary["drift"].values()) < 1e-13


def test_export_agrees_with_the_history(whole):
    state, history = whole.state, whole.history
    assert list(state)[:10] == ["x", "y", "z", "rho", "vx", "vy", "vz", "p", "T", "ode_degree"]
    assert np.mean(state["rho"]) * 0.01 == pytest.approx(history["mass"][-1], rel=1e-13)
    assert state["p"].max() == history["p_max"][-1]
    assert np.sum(state["ode_degree"] == 0) == history["nodes_degree_0"][-1]


def test_restart_at_another_degree_with_more_species(tmp_path):
    subset = "mechanism={file: h2-oconaire, species: [O2, Ar, H2]}"
    cold = run(tmp_path / "cold", 20, subset, "physics.reactions=false")
    burning = run(tmp_path / "burning", 40, "scheme.degree=2", restart=cold.folder)
    for total in ("mass", "energy", "element_H", "element_O"):
        assert burning.history[total] == pytest.approx(cold.history[total][-1], rel=1e-13)
    assert burning.history["time"][0] == cold.summary["time"]
    assert burning.summary["nodes"] == 300
    assert burning.state["Y_H"].max() > 0


def test_refusals_change_nothing(whole, tmp_path):
    def contents():
        return {path.name: path.read_bytes() for path in whole.folder.iterdir()}

    before = contents()
    short = tmp_path / "short.h5"
    short.write_bytes(before["checkpoint.h5"][:-100])
    newer = tmp_path / "newer.h5"
    newer.write_bytes(before["checkpoint.h5"])
    with h5py.File(newer, "r+") as file:
        file.attrs["starflame_checkpoint"] = 2

    assert "--force" in run(whole.folder, 1, status=2).stderr
    assert "cut short" in run(whole.folder, 1, restart=short, status=2).stderr
    assert "format version 2" in run(whole.folder, 1, restart=newer, status=2).stderr
    finer = "mesh.box.cells=[101]"
    assert "another mesh" in run(whole.folder, 1, finer, restart=whole.folder, status=2).stderr
    assert "cut short" in starflame("export", short, "--csv", tmp_path / "a.csv", status=2).stderr
    assert not (tmp_path / "a.csv").exists()
    assert contents() == before


def interrupt(folder, how, delay, *more):
    """Signals an endless run that writes all the time, soon after its first new checkpoint."""
    often = "output={every: 20 ns, checkpoint-every: 2 ns}"
    checkpoint = folder / "checkpoint.h5"
    before = checkpoint.stat().st_mtime_ns if checkpoint.exists() else None
    command = [str(word) for word in (PROGRAM, *arguments(folder, 10**9, often), *more)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        while not checkpoint.exists() or checkpoint.stat().st_mtime_ns == before:
            assert process.poll() is None, process.communicate()[1]
            time.sleep(0.002)
        time.sleep(delay)
        process.send_signal(how)
        process.communicate()
    with h5py.File(checkpoint) as file:
        return int(file.attrs["step"])


def test_a_killed_run_restarts(tmp_path):
    folder, moments = tmp_path / "killed", random.Random(1)
    interrupt(folder, signal.SIGKILL, 0)
    for _ in range(6):
        interrupt(folder, signal.SIGKILL, moments.uniform(0, 0.02), "--restart", folder)
    step = interrupt(folder, signal.SIGTERM, 0, "--restart", folder)
    assert Run(folder).summary["status"] == "stopped"
    assert Run(folder).summary["steps"] == step

    unbroken = run(tmp_path / "unbroken", step, "output={every: 20 ns, checkpoint-every: 2 ns}")
    assert Run(folder).summary["state_hash"] == unbroken.summary["state_hash"]
    assert np.all(np.diff(Run(folder).history["step"]) > 0)
    series = json.loads((folder / "solution.vtkhdf.series").read_text())["files"]
    assert [entry["name"] for entry in series] == sorted(p.name for p in folder.glob("*.vtkhdf"))
    assert np.all(np.diff([entry["time"] for entry in series]) > 0)
