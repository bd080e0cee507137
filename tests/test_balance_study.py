"""tools/balance-study, on a tiny case and on costs whose best division is known."""

import json
import sys

import pytest

from support import ROOT, execute
from support.ranks import TUBE

pytestmark = pytest.mark.brief

STUDY = (sys.executable, ROOT / "tools" / "balance-study")


def test_every_policy_runs(tmp_path):
    options = ("--launcher", "mpirun --oversubscribe", "--replay-steps", 8)
    execute(*STUDY, TUBE, "-o", tmp_path, *options, "--workers", 1, "--", "--block-size", 16)
    measured = json.loads((tmp_path / "study.json").read_text())["measured"]
    assert list(measured["policies"]) == ["one worker", "static", "none", "time", "degree"]
    assert measured["policies"]["static"]["migrations"] == 0
    assert measured["same_bits"]
    assert (tmp_path / "policies.png").read_bytes().startswith(b"\x89PNG")


def test_the_replay_of_a_standing_front(tmp_path):
    """Half of the blocks cost three times as much, so unbalanced ranks work 2/3 of the time."""
    rows = ["step,block,rank,elements,nodes,predicted,measured"]
    for block in range(16):
        cost = 3 if block < 8 else 1
        rows.append(f"8,{block},{block // 8},1,4,{cost},{cost}")
    (tmp_path / "costs.csv").write_text("\n".join(rows))
    (tmp_path / "summary.json").write_text('{"ranks": 2, "dimension": 2, "species": 9}')
    done = execute(*STUDY, "--replay", tmp_path, "-o", tmp_path, "--replay-steps", 80)
    assert "SIMULATED" in done.stdout
    runs = json.loads((tmp_path / "study.json").read_text())["simulated"]["runs"]
    assert {run["ranks"] for run in runs} == {16, 64, 256, 1024, 4096}
    for run in runs:
        if not run["balanced"]:
            mean_speed = 1.75 if run["mixed"] else 1
            assert run["efficiency"] == pytest.approx(2 / 3 / mean_speed, rel=1e-3)
        elif not run["mixed"]:
            # One window at 24 s a step, one step to drain, and the rest at 18 s or better.
            assert 80 * 16 / (9 * 24 + 72 * 18) * 0.999 < run["efficiency"] < 1
