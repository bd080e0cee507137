"""Signals, wall-time limits and scheduled checkpoints, mostly on several ranks."""

import random
import re
import signal
import time
from pathlib import Path

import pytest

from support import Run, run_case
from support.flows import settings
from support.ranks import TUBE, background, checkpoint_step, errors, gmsh_channel

pytestmark = pytest.mark.brief

BLOCKS = ("--workers", 1, "--block-size", 16)
ENDLESS = (*BLOCKS, *settings(time__end=1))


def endless(folder, ranks, *options):
    return background(folder, ranks, "run", TUBE, "-o", folder / "output", *ENDLESS, *options)


def assert_unbroken(run, folder):
    """The run has the bits of one that went straight to its last step, on one rank."""
    steps = settings(time__end=1, time__steps=run.summary["steps"])
    straight = run_case(folder / "straight", TUBE, "--workers", 1, *steps)
    assert run.summary["state_hash"] == straight.summary["state_hash"]
    assert checkpoint_step(run.folder) == run.summary["steps"]


@pytest.mark.parametrize(
    "stop", [signal.SIGTERM, pytest.param(signal.SIGINT, marks=pytest.mark.slow)]
)
def test_a_checkpoint_on_request_and_then_a_stop(tmp_path, stop):
    run = Run(tmp_path / "output")
    with endless(tmp_path, 3) as job:
        job.wait_for((run.folder / "solution-000000.vtkhdf").exists)
        job.send(signal.SIGUSR1, rank=1)
        job.wait_for((run.folder / "checkpoint.h5").exists)
        assert not (run.folder / "summary.json").exists()
        job.send(stop, rank=2)
        status, stderr = job.finish()
    (message,) = errors(stderr)
    assert status == 1
    assert "--restart" in message
    assert run.summary["status"] == "stopped"
    assert_unbroken(run, tmp_path)


def test_the_wall_time_limit(tmp_path):
    run = run_case(tmp_path, TUBE, *ENDLESS, *settings(time__wall_limit=0.5), ranks=2, status=1)
    assert "wall-time limit" in run.summary["reason"]
    assert_unbroken(run, tmp_path)


def holds_signals(pid):
    caught = re.search(r"SigCgt:\s*(\w+)", Path(f"/proc/{pid}/status").read_text())[1]
    return int(caught, 16) >> (signal.SIGTERM - 1) & 1


def test_signals_throughout_the_set_up(tmp_path):
    """METIS, which cuts this mesh, takes SIGTERM for an error of its own."""
    case = gmsh_channel(tmp_path, 5e-5, steps=10**6)
    run = Run(tmp_path / "output")
    with background(tmp_path, 1, "run", case, "-o", run.folder, *BLOCKS[:-1], 64) as job:
        job.wait_for(lambda: holds_signals(job.process.pid))
        while job.process.poll() is None:
            job.process.send_signal(signal.SIGTERM)
            time.sleep(0.0005)
        assert "asked to stop" in job.finish()[1]
    assert checkpoint_step(run.folder) == run.summary["steps"]


def kill_after_a_checkpoint(folder, ranks, victim, delay, *options):
    path = folder / "output" / "checkpoint.h5"
    before = path.stat().st_mtime_ns if path.exists() else None
    with endless(folder, ranks, *options) as job:
        job.wait_for(lambda: path.exists() and path.stat().st_mtime_ns != before)
        time.sleep(delay)
        job.send(signal.SIGKILL, victim)
        assert job.finish()[0] != 0
    return checkpoint_step(path.parent)


@pytest.mark.parametrize("kills", [2, pytest.param(16, marks=pytest.mark.slow)])
def test_a_killed_rank_ends_the_run_which_then_restarts(tmp_path, kills):
    """Both schedules ask for a checkpoint at every chance, so most kills come during writing."""
    chance, restart, step = random.Random(1), (), 0
    for kill in range(kills):
        often = settings(output=("{checkpoint-every: 1 ns}", "{checkpoint-wall: 1 ms}")[kill % 2])
        ranks = chance.randint(2, 4)
        victim, delay = chance.randrange(ranks), chance.uniform(0, 0.05)
        earlier, step = (
            step,
            kill_after_a_checkpoint(tmp_path, ranks, victim, delay, *often, *restart),
        )
        assert step > earlier
        restart = ("--restart", tmp_path / "output")
    run = run_case(tmp_path, TUBE, *ENDLESS, *restart, *settings(time__steps=step + 5))
    assert_unbroken(run, tmp_path)
