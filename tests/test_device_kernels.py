"""What PoCL cannot show of the kernels: that they are sound on a GPU, and compile for CUDA."""

import re
import shutil

import pytest

from support import PROGRAM, Run, execute, run_case, shared_data, slow, starflame, write_case
from support.backends import difference, shock_case, smooth_case

pytestmark = pytest.mark.brief

FLOW = {"volume", "face", "update", "temperature", "pack", "unpack", "copy"}
EVERY_KERNEL = FLOW | {"gradient", "order_nodes", "chemistry", "heat_release"}


def is_peek(report):
    """shared_max looks at its target before it swaps, and a stale value only costs it a turn."""
    return "load volatile" in report and "atom_cmpxchg" in report


@pytest.mark.parametrize(
    ("physics", "element", "degree", "flux", "cells"),
    [
        slow("viscous", "tri", 2, "over-integrated", [5, 1]),
        slow("reacting", "line", 1, "collocated", [37]),
        slow("inviscid", "quad", 3, "collocated", [4, 3]),
        slow("viscous", "hex", 1, "over-integrated", [4, 1, 1]),
    ],
    ids=str,
)
def test_a_simulated_gpu_finds_no_fault(tmp_path, physics, element, degree, flux, cells):
    """Oclgrind reports races, barriers that only some threads reach, and stray addresses."""
    if not shutil.which("oclgrind"):
        pytest.skip("needs Oclgrind")
    case = shock_case(physics, element, steps=1, degree=degree, flux=flux, stepper="ssprk2")
    case["mesh"]["box"]["cells"] = cells
    log, output = tmp_path / "oclgrind.log", tmp_path / "output"
    simulator = ["oclgrind", "--data-races", "--uniform-writes", "--max-errors", 10**6]
    simulator += ["--num-threads", 1, "--log", log]
    simulator += ["--build-options", "-cl-opt-disable"]  # it lacks some of the optimiser's output
    command = [PROGRAM, "run", write_case(tmp_path, case), "-o", output, "--device", "opencl"]
    # The simulator's timings must not reach the models of a real GPU.
    apart = {"STARFLAME_CACHE": tmp_path / "cache", "STARFLAME_CFLAGS": "-O0"}
    assert "Oclgrind" in execute(*simulator, *command, env=apart).stderr

    reports = log.read_text().split("\n\n")
    assert [report for report in reports if report.strip() and not is_peek(report)] == []
    run = Run(output)
    assert run.summary["elements_limited"] > 0
    assert difference(run, run_case(tmp_path / "cpu", case, "--workers", 1, env=apart)) < 1e-10


@pytest.mark.parametrize(
    ("architecture", "mechanism", "element", "scheme"),
    [
        slow("sm_80", "hydrogen", "line", {"degree": 1}),
        ("sm_90", "hydrogen", "line", {"degree": 1}),
        slow("sm_80", "hydrogen", "hex", {"degree": 2, "flux": "over-integrated"}),
        slow("sm_90", "hydrogen", "tet", {"degree": 5, "flux": "over-integrated"}),
        slow("sm_80", "gri30", "quad", {"degree": 2}),
    ],
    ids=str,
)
def test_every_kernel_compiles_for_cuda(tmp_path, architecture, mechanism, element, scheme):
    if "without the CUDA toolkit" in starflame("devices").stdout:
        pytest.skip("needs the CUDA toolkit")
    case = smooth_case("reacting", element, **scheme) | {"physics": {"viscous": True}}
    if mechanism == "gri30":
        case["mechanism"] = shared_data("mechanisms", "gri30", "gri30.yaml")
    listing = starflame("check", write_case(tmp_path, case), "--cuda-arch", architecture).stdout
    registers = dict(re.findall(rf"^{architecture} sf_(\w+) +(\d+) registers", listing, re.M))
    assert set(registers) == EVERY_KERNEL
    assert all(0 < int(count) <= 255 for count in registers.values())
