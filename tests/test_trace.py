"""Traces, as pj_dump and ViTE read them."""

import re
import shutil
from collections import Counter

import numpy as np
import pytest

from support import execute, run_case
from support.flows import settings
from support.ranks import TUBE, errors

pytestmark = pytest.mark.brief

OPTIONS = ("--workers", 1, "--block-size", 25, "--balance", "none", *settings(time__steps=12))
WINDOW = ("--trace", "--trace-from", 4, "--trace-steps", 3)
BLOCKS, STEPS, STAGES = 4, 3, 2
CHEMISTRY = "chemistry+temperature+send"
CHEMISTRY_COLOUR = (0xEE, 0x66, 0x77)


def needs(program):
    if not shutil.which(program):
        pytest.skip(f"needs {program}")


@pytest.fixture(scope="module")
def attempt(tmp_path_factory):
    folder = tmp_path_factory.mktemp("traced")
    sparse = settings(output__history_every=1)
    return run_case(folder, TUBE, *OPTIONS, *WINDOW, *sparse, ranks=2, status=None)


@pytest.fixture
def traced(attempt):
    if "FxT" in attempt.stderr:
        pytest.skip("needs a StarPU with FxT")
    assert attempt.summary["status"] == "ok"
    assert not errors(attempt.stderr)
    return attempt


def test_a_starpu_without_fxt_is_explained(attempt):
    if "FxT" not in attempt.stderr:
        pytest.skip("needs a StarPU without FxT")
    (message,) = errors(attempt.stderr)
    assert "tools/build-starpu" in message
    assert not attempt.folder.exists()


def test_the_paje_file_holds_the_window(traced):
    needs("pj_dump")
    dump = execute("pj_dump", traced.folder / "trace" / "paje.trace").stdout
    rows = [line.split(", ") for line in dump.splitlines()]
    states = Counter(row[7] for row in rows if row[2] == "Worker State" and float(row[5]) > 0)
    assert states[CHEMISTRY] == BLOCKS * STEPS
    assert sum(n for name, n in states.items() if "volume" in name) == BLOCKS * STEPS * STAGES
    assert sum(row[0] == "Link" for row in rows) == 2 * STEPS * STAGES
    markers = Counter(row[4] for row in rows if row[0] == "Event" and row[4].startswith("step_"))
    assert markers == {"step_5": 2, "step_6": 2, "step_7": 2}


def test_vite_draws_it_in_colour(traced, tmp_path):
    needs("vite")
    picture = tmp_path / "trace.svg"
    trace = traced.folder / "trace" / "paje.trace"
    execute("vite", trace, "-e", picture, env={"QT_QPA_PLATFORM": "offscreen"}, cwd=tmp_path)
    fills = np.array(re.findall(r'fill="rgb\((\d+),(\d+),(\d+)\)"', picture.read_text()), int)
    assert np.abs(fills - CHEMISTRY_COLOUR).max(axis=1).min() <= 1


def test_the_task_graph_and_the_chart(traced):
    graph = (traced.folder / "trace" / "dag.dot").read_text()
    assert graph.count(f'label="{CHEMISTRY}"') == BLOCKS * STEPS
    assert graph.count("->") >= BLOCKS * STEPS * STAGES
    assert "Tasks in the traced steps" in (traced.folder / "report.html").read_text()


def test_tracing_changes_no_bit(traced, tmp_path):
    assert run_case(tmp_path, TUBE, *OPTIONS).summary["state_hash"] == traced.summary["state_hash"]


def test_a_refused_run_leaves_the_trace_alone(traced, tmp_path):
    def contents():
        return {path: path.is_dir() or path.read_bytes() for path in traced.folder.rglob("*")}

    before = contents()
    assert "--force" in run_case(traced.folder.parent, TUBE, *OPTIONS, "--trace", status=2).stderr
    assert contents() == before
    absent = ("--restart", tmp_path / "absent.h5")
    assert not run_case(tmp_path, TUBE, *OPTIONS, "--trace", *absent, status=2).folder.exists()
