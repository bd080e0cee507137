"""The verbs batch and init."""

import csv
import filecmp
import os
import shlex
import signal
import subprocess
import time

import pytest

from support import PROGRAM, ROOT, Run, run_case, starflame, write_case

pytestmark = pytest.mark.brief

TUBE = ROOT / "tests" / "short-tube.yaml"
needs_two_cores = pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="needs two cores")


def table(folder):
    with (folder / "out" / "batch.csv").open(encoding="utf-8") as file:
        return {row["run"]: row for row in csv.DictReader(file)}


def batch(folder, plan, *arguments, **options):
    path = write_case(folder, plan, "batch.yaml")
    return starflame("batch", path, "-o", folder / "out", *arguments, **options)


def attempts(folder, name):
    log = (folder / "out" / name / "run.log").read_text(encoding="utf-8")
    return [line for line in log.splitlines() if line.startswith("$ ")]


def test_sweep_is_run_once_and_checked_each_time(tmp_path):
    plan = {"case": TUBE, "sweep": {"time.steps": [1, 2], "mesh.box.cells": [[20], [40]]}}
    plan |= {"columns": ["elements"], "set": {"time.end": "1 s"}}
    done = batch(tmp_path, plan)
    found = [(r["run"], r["result"], r["steps"], r["elements"]) for r in table(tmp_path).values()]
    assert found == [
        (f"short-tube_steps-{steps}_cells-{cells}", "pass", steps, cells)
        for steps in "12"
        for cells in ("20", "40")
    ]
    assert done.stdout.count(" pass ") == 4

    batch(tmp_path, plan, "--set", "expect.elements={value: 20, rtol: 1%}", status=1)
    rows = table(tmp_path)
    assert [row["result"] for row in rows.values()] == ["pass", "fail"] * 2
    assert rows["short-tube_steps-1_cells-40"]["note"] == "elements is 40, above 20.2"
    assert all(len(attempts(tmp_path, name)) == 1 for name in rows)


def test_failures_stay_apart(tmp_path):
    odd = "a 'b'; $(touch c), é"
    cases = [
        "absent.yaml",
        {"case": TUBE, "name": "cold", "set": {"initial.0.T": -1}},
        {"case": TUBE, "name": "after", "start-from": "cold"},
        {"case": TUBE, "name": "wide", "ranks": 100000},
        {"case": TUBE, "name": odd},
    ]
    done = batch(tmp_path, {"cases": cases}, status=1, cwd=tmp_path)
    rows = table(tmp_path)
    assert [row["result"] for row in rows.values()] == ["error"] * 4 + ["pass"]
    assert "must be above zero" in rows["cold"]["note"]
    assert "4 of 5 runs did not pass" in done.stderr
    assert (tmp_path / "out" / odd / "summary.json").exists()
    assert not (tmp_path / "c").exists()
    assert str(tmp_path / "out" / odd) in shlex.split(attempts(tmp_path, odd)[0])


def test_changed_case_needs_force(tmp_path):
    plan = {"case": TUBE, "set": {"time.steps": 1}}
    batch(tmp_path, plan)
    batch(tmp_path, plan, "--set", "time.steps=2", status=1)
    assert "different case" in table(tmp_path)["short-tube"]["note"]
    assert Run(tmp_path / "out" / "short-tube").summary["steps"] == 1
    batch(tmp_path, plan, "--set", "time.steps=2", "--force")
    assert table(tmp_path)["short-tube"]["steps"] == "2"


def test_stopped_run_resumes_and_another_starts_from_it(tmp_path):
    later = {"name": "later", "start-from": "short-tube", "set": {"time.steps": 310}}
    plan = {"case": TUBE, "set": {"time": {"steps": 300}}, "cases": [{}, later]}
    batch(tmp_path, plan, "--set", "time.wall-limit=1 us", status=1)
    assert [row["result"] for row in table(tmp_path).values()] == ["stopped"] * 2
    batch(tmp_path, plan)
    assert "--restart" in attempts(tmp_path, "short-tube")[1]
    assert "--restart" in attempts(tmp_path, "later")[0]
    whole = run_case(tmp_path, TUBE, "--set", "time={steps: 310}")
    assert Run(tmp_path / "out" / "later").summary["state_hash"] == whole.summary["state_hash"]


@needs_two_cores
def test_runs_get_their_own_cores_and_stop_on_a_signal(tmp_path):
    plan = {"case": TUBE, "sweep": {"time.end": [1, 2, 3]}}
    path, out = write_case(tmp_path, plan, "batch.yaml"), tmp_path / "out"
    with subprocess.Popen([PROGRAM, "batch", path, "-o", out, "--cores", "2"]) as process:
        try:
            while len(list(out.glob("*/history.csv"))) < 2:
                assert process.poll() is None
                time.sleep(0.05)
            assert "another batch" in batch(tmp_path, plan, status=2).stderr
            with open(f"/proc/{process.pid}/task/{process.pid}/children") as file:
                first, second = (os.sched_getaffinity(int(child)) for child in file.read().split())
            assert not first & second
        finally:
            process.send_signal(signal.SIGTERM)
    assert process.returncode == 1
    assert [row["result"] for row in table(tmp_path).values()] == ["stopped", "stopped", "not run"]
    assert len(list(out.glob("*/checkpoint.h5"))) == 2


@needs_two_cores
def test_ranks_and_launcher(tmp_path):
    launcher = ["--launcher", "mpirun --oversubscribe -n {ranks}", "--cores", 6]
    for name, arguments in (("plain", []), ("launched", launcher)):
        batch(tmp_path / name, {"case": TUBE, "ranks": 2, "workers": 1}, *arguments)
        assert Run(tmp_path / name / "out" / "short-tube").summary["ranks"] == 2


def test_launcher_word_with_both_counts_and_a_mistyped_column(tmp_path):
    plan = {"case": TUBE, "workers": 1, "columns": ["min.T", "min.t"]}
    done = batch(tmp_path, plan, "--launcher", "env PLACE={ranks}:pe={workers}:{ranks}")
    assert attempts(tmp_path, "short-tube")[0].startswith("$ env PLACE=1:pe=1:1 ")
    assert done.stderr.count("warning") == 1
    assert "the column 'min.t'" in done.stderr


def test_batch_file_in_a_legacy_code_page(tmp_path):
    (tmp_path / "batch.yaml").write_bytes("cases:\r\n- {case: a, name: café}\r\n".encode("cp1252"))
    done = starflame("batch", tmp_path / "batch.yaml", "--list")
    assert done.stdout == "café\n"
    assert "batch.yaml:2: this is not UTF-8" in done.stderr


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ({"case": "a", "swep": {}}, "batch.yaml:2: unknown key 'swep'; did you mean 'sweep'?"),
        ({"case": "a", "sweep": {"scheme.degree": 1}}, "needs a list"),
        ({"cases": ["a", "a"]}, "batch.yaml:3: two runs are named 'a'"),
        ({"cases": [{"case": "a", "name": "../a"}]}, "cannot name"),
        ({"case": "a", "sweep": {key: list(range(30)) for key in "abc"}}, "limit of 10000"),
    ],
)
def test_bad_batch_file(tmp_path, plan, message):
    assert message in batch(tmp_path, plan, status=2).stderr
    assert not (tmp_path / "out").exists()


def test_init(tmp_path):
    listed = starflame("init").stdout
    assert "species-jump" in listed
    assert all(line.endswith(".") for line in listed.splitlines())
    starflame("init", "species-jump", "my case", cwd=tmp_path)
    for name in ("case.yaml", "fictitious.yaml"):
        assert filecmp.cmp(tmp_path / "my case" / name, ROOT / "cases" / "species-jump" / name)
    (tmp_path / "my case" / "case.yaml").unlink()
    refused = starflame("init", "species-jump", "my case", cwd=tmp_path, status=2)
    assert "exists already" in refused.stderr
    assert not (tmp_path / "my case" / "case.yaml").exists()
    assert "did you mean 'shock-tube'" in starflame("init", "shocktube", status=2).stderr
