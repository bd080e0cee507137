"""Runs on OpenCL and CUDA against the CPU. Each kind's tests run wherever it has a device."""

import pytest

from support import run_case, slow
from support.backends import (
    device_count,
    difference,
    need_device,
    shock_case,
    smooth_case,
    tasks_on,
)
from support.flows import PLAIN, assert_conserved, box

pytestmark = pytest.mark.brief

FLOW = 1e-10
DGODE = 1e-6  # its default tolerance

# Fills new memory, which on PoCL is also the device's, with -5e303.
POISON = {"MALLOC_PERTURB_": 1}
OVER = {"flux": "over-integrated"}


def name_of(value):
    return "-".join(map(str, value.values())) if isinstance(value, dict) else None


@pytest.fixture(params=["opencl", "cuda"])
def device(request):
    need_device(request.param)
    return request.param


def on_cpu(folder, case):
    return run_case(folder / "cpu", case, "--workers", 1)


def on_device(folder, case, device, *arguments, **options):
    run = run_case(folder / device, case, "--device", device, *arguments, env=POISON, **options)
    assert run.summary["workers"]["cpu"] == 0
    assert not any(tasks_on(run, "cpu").values())
    assert tasks_on(run, device)["update"] > 0
    return run


@pytest.mark.parametrize(
    ("physics", "element", "scheme"),
    [
        ("inviscid", "line", {"degree": 2}),
        ("inviscid", "tri", {"degree": 2} | OVER),
        ("inviscid", "hex", {"degree": 3} | PLAIN),
        ("viscous", "line", {"degree": 3} | PLAIN),
        ("viscous", "quad", {"degree": 2}),
        ("viscous", "tet", {"degree": 1} | PLAIN),
        ("reacting", "line", {"degree": 1}),
        ("reacting", "quad", {"degree": 1} | PLAIN),
        ("reacting", "prism", {"degree": 1} | PLAIN),
        slow("inviscid", "line", {"degree": 2, "thermo": "frozen-mean-cp"} | PLAIN),
        slow("inviscid", "quad", {"degree": 0}),
        slow("inviscid", "tet", {"degree": 5} | OVER | PLAIN),
        slow("inviscid", "prism", {"degree": 2} | OVER),
        slow("viscous", "tri", {"degree": 4} | PLAIN),
        slow("viscous", "hex", {"degree": 2} | OVER),
        slow("viscous", "prism", {"degree": 2} | PLAIN),
        slow("reacting", "tri", {"degree": 2} | PLAIN),
        slow("reacting", "hex", {"degree": 1} | PLAIN),
        slow("reacting", "tet", {"degree": 2}),
    ],
    ids=name_of,
)
def test_smooth_flow_agrees_with_the_cpu(
    tmp_path, device, physics, element, scheme, record_property
):
    case = smooth_case(physics, element, **scheme)
    run = on_device(tmp_path, case, device, "--block-size", 9)
    assert run.summary["blocks"] > 1
    found = difference(run, on_cpu(tmp_path, case))
    record_property("difference", found)
    assert found < (DGODE if physics == "reacting" else FLOW)


@pytest.mark.parametrize(
    ("physics", "element", "scheme"),
    [
        ("inviscid", "line", {"degree": 2}),
        ("inviscid", "tri", {"degree": 2} | OVER),
        ("viscous", "quad", {"degree": 2}),
        ("reacting", "line", {"degree": 1}),
        slow("inviscid", "prism", {"degree": 2} | OVER),
        slow("viscous", "hex", {"degree": 2} | OVER),
        slow("reacting", "tet", {"degree": 2}),
    ],
    ids=name_of,
)
def test_shocks_agree_with_the_cpu(tmp_path, device, physics, element, scheme, record_property):
    case = shock_case(physics, element, **scheme)
    run = on_device(tmp_path, case, device)
    assert run.summary["elements_limited"] > 0
    assert_conserved(run.summary)
    found = difference(run, on_cpu(tmp_path, case))
    record_property("difference", found)
    assert found < (DGODE if physics == "reacting" else FLOW)


@pytest.mark.slow
def test_ignition_agrees_with_the_cpu(tmp_path, device, record_property):
    """Long steps give DGODE nodes of every kind, from frozen ones to those of high degree."""
    case = smooth_case("reacting", "line", steps=4, degree=1)
    case["mesh"] = box("line", 1500, 100, periodic=[])
    case["initial"] = [{"T": "300 + 20 * x", "p": 1e5, "X": {"N2": 3, "H2": 2, "O2": 1}}]
    run, reference = on_device(tmp_path, case, device), on_cpu(tmp_path, case)
    assert len(set(run.state["ode_degree"])) >= 3
    assert run.state["Y_H2O"].max() > 0.1
    assert_conserved(run.summary)
    record_property("difference", difference(run, reference))
    assert difference(run, reference) < DGODE


def test_steps_are_redone_alike(tmp_path, device):
    """One step, since each stage beyond the stable size multiplies the round-off by about ten."""
    case = shock_case("inviscid", "line", steps=1, degree=2, cfl=12)
    run, reference = on_device(tmp_path, case, device, "--block-size", 9), on_cpu(tmp_path, case)
    assert run.summary["steps_redone"] == reference.summary["steps_redone"] > 0
    assert difference(run, reference) < FLOW


def test_the_layout_changes_no_bit(tmp_path, device):
    case = shock_case("viscous", "quad", degree=2)
    whole = on_device(tmp_path / "whole", case, device)
    pieces = on_device(tmp_path / "pieces", case, device, "--block-size", 4, "--fuse", "none")
    assert pieces.summary["state_hash"] == whole.summary["state_hash"]


def test_restarts_on_the_device_and_on_the_cpu(tmp_path, device):
    case = smooth_case("reacting", "line", degree=1)
    whole = on_device(tmp_path / "whole", case, device)
    restart = "--restart", on_device(tmp_path, case | {"time": {"steps": 3}}, device).folder
    resumed = on_device(tmp_path / "resumed", case, device, *restart)
    assert resumed.summary["state_hash"] == whole.summary["state_hash"]
    assert difference(run_case(tmp_path, case, "--workers", 1, *restart), whole) < DGODE


def test_a_cpu_and_a_device_share_a_run(tmp_path, device):
    """The second run has the models of the first."""
    case = shock_case("reacting", "line", steps=30, degree=1)
    reference = on_cpu(tmp_path, case)
    for name in ("first", "second"):
        run = run_case(tmp_path / name, case, "--device", device, "--workers", 1, env=POISON)
        for codelet in ("temperature", "volume", "face", "update", "chemistry"):
            assert tasks_on(run, "cpu")[codelet] > 0
            assert tasks_on(run, device)[codelet] > 0
        assert_conserved(run.summary)
        assert difference(run, reference) < DGODE


def bytes_per_step(folder, case, device, *arguments):
    """The difference of two runs leaves out the first upload and the output."""
    short, long = (
        on_device(folder / str(steps), case | {"time": {"steps": steps}}, device, *arguments)
        for steps in (4, 12)
    )
    return (long.summary["bytes_moved"] - short.summary["bytes_moved"]) / 8


@pytest.mark.parametrize("blocks", [1, 4])
def test_transfers_do_not_grow_with_a_block(tmp_path, device, blocks):
    """A step's two reports, of 256 bytes each, go to the host and come back cleared."""
    if device_count(device) > 1:
        pytest.skip("needs a single device, since several also exchange traces")
    case = smooth_case("reacting", "line", degree=1)
    for size in (16, 256):
        case["mesh"] = box("line", blocks * size, 1e-5 * blocks * size)
        moved = bytes_per_step(tmp_path / str(size), case, device, "--block-size", size)
        assert moved == 1024 * blocks
