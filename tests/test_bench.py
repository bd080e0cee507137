"""The logic of tools/bench. Nothing here is timed."""

import json
import platform
import sys

import numpy as np
import pytest

from benchmark import chemistry, flow, harness, periodic_box, publish, rows
from benchmark.precision import time_at_error
from benchmark.waves import CELL, Wave
from support import ROOT, execute

KEYS = ["rates", "chemistry_10ns", "chemistry_1us", "cvode", "transport", "flow", "two_workers"]


def curve(*points):
    return [{"rtol": 10.0**-k, "error": error, "ns": ns} for k, (error, ns) in enumerate(points)]


def test_equal_error_follows_a_power_law():
    fourth_order = curve(*((error, error**-0.25) for error in (1e-2, 1e-5, 1e-9)))
    for error in 1e-2, 3e-4, 1e-5, 2e-8:
        assert time_at_error(fourth_order, error) == pytest.approx(error**-0.25)


def test_equal_error_is_never_extrapolated():
    points = curve((1e-4, 10), (1e-6, 20))
    assert time_at_error(points, 1e-1) == 10
    assert time_at_error(points, 1e-7) is None
    assert time_at_error(curve((np.nan, 1), (0, 5)), 1e-7) == 5


def test_a_tighter_tolerance_that_is_cheaper_counts():
    assert time_at_error(curve((1e-3, 50), (1e-5, 40), (1e-7, 30)), 1e-4) == 30


def test_the_error_of_states_is_relative_but_for_traces():
    reference = np.array([[1000, 0.5, 0], [1000, 0.5, 0]])
    found = reference + np.array([[3, 0.0005, 0], [0, 0, 4e-9]])
    assert chemistry.error_of(found, reference) == pytest.approx(5e-3 / np.sqrt(2))


@pytest.mark.parametrize("broken", [False, True])
def test_without_a_working_pyfr_the_row_is_null(tmp_path, monkeypatch, broken):
    monkeypatch.delenv("PYFR_XSMM_LIBRARY_PATH", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    if broken:
        (tmp_path / "pyfr").write_text("#!/bin/false\n")
        (tmp_path / "pyfr").chmod(0o755)
    results = json.loads(execute(sys.executable, ROOT / "tools/bench", "flow", "--json").stdout)
    assert [results[key] for key in KEYS] == [None] * len(KEYS)
    assert ("does not work" if broken else "no pyfr") in results["not_measured"]["flow"]
    assert not results["failed"]


def test_an_unknown_row_is_refused():
    assert "no row 'flwo'" in execute(sys.executable, ROOT / "tools/bench", "flwo", status=2).stderr


@pytest.fixture
def results(tmp_path, monkeypatch):
    """Those of a run in which `cvode` has two cases and `rates` a wrong answer."""
    points = curve((1e-4, 10), (1e-6, 20))
    common = {"ns": 10, "peer": "CVODE", "peer_ns": 40, "curve": points, "peer_curve": points}
    records = [{"case": "a", "ratio": 1234.5} | common, {"case": "b", "ratio": 4} | common]
    monkeypatch.setitem(rows.ALL, "cvode", rows.Row("", lambda _: records, 5))
    monkeypatch.setitem(rows.ALL, "rates", rows.Row("", lambda _: harness.require(0, "wrong"), 20))
    return rows.measure(harness.Bench(tmp_path, quick=True), ["rates", "cvode"])


def test_a_key_is_its_lowest_ratio_and_a_wrong_answer_has_none(results):
    assert (results["cvode"], results["rates"]) == (4, None)
    assert results["failed"] == {"rates": "wrong"}


def test_publishing_changes_only_the_figures(tmp_path, results):
    manual = (ROOT / "docs/performance.md").read_text(encoding="utf-8")
    page, source = tmp_path / "page.md", tmp_path / "results.json"
    page.write_text(manual, encoding="utf-8")
    for refused in results, {"format_version": 1}, []:
        source.write_text(json.dumps(refused))
        with pytest.raises(harness.Failure, match=r"results\.json"):
            publish.publish(source, page)
        assert page.read_text(encoding="utf-8") == manual

    results["not_measured"] |= results["failed"]
    source.write_text(json.dumps(results | {"failed": {}}))
    publish.publish(source, page)
    text = page.read_text(encoding="utf-8")
    assert "| 1,230 | 5 " in text
    assert "| 4.00  | 5, missed " in text
    assert (tmp_path / publish.PICTURE).read_bytes().startswith(b"\x89PNG")
    empty = dict.fromkeys(
        ["ratios", "curves", "flow", "two_workers", "species", "size", "cases"], ""
    )
    assert publish.with_sections(text, empty) == publish.with_sections(manual, empty)


@pytest.mark.parametrize("viscous", [False, True])
def test_a_solver_that_does_nothing_fails_the_flow_check(viscous):
    wave = Wave("quad", 64, viscous)
    position = np.random.default_rng(0).uniform(0, 64 * CELL, (2, 100))
    start = wave.exact(position, 0)
    assert wave.error(position, start, start, 100 * wave.step) == 1 > flow.LARGEST_ERROR


@pytest.mark.slow
@pytest.mark.parametrize("wave", [Wave("tri", 12, False), Wave("quad", 16, True)], ids=str)
def test_the_solver_follows_the_exact_waves(tmp_path, wave):
    periodic_box.write(tmp_path / "box.msh", wave.element, wave.cells, wave.cells * CELL)
    found = flow.run_own(harness.Bench(tmp_path, quick=True), wave, tmp_path / "box.msh", 200, 1)
    assert found["error"] < 0.01


@pytest.mark.skipif(platform.machine() != "x86_64", reason="it reads x86-64 assembly code")
def test_operations_are_counted_as_they_run(tmp_path):
    (tmp_path / "kernels.c").write_text("""
        typedef double pair __attribute__((vector_size(16)));
        static __attribute__((noinline)) pair step(pair x) { return x * x + 0.25; }
        double iterate(int turns)
        { pair x = {0, 0.5}; while (turns--) x = step(x); return x[0] - x[1]; }
        double divide(int n) { return 1.0 / n; }""")
    library, counts = tmp_path / "kernels.so", tmp_path / "counts.txt"
    flags = "-O2", "-shared", "-fPIC"
    execute(harness.HERE / "counting_cc.py", tmp_path / "kernels.c", "-o", library, *flags)
    calls = f"import ctypes; k = ctypes.CDLL({str(library)!r}); k.iterate(10); k.divide(3)"
    harness.execute(sys.executable, "-c", calls, environment={"OPERATIONS_FILE": str(counts)})
    assert counts.read_text().split() == ["iterate", "41", "divide", "1"]
