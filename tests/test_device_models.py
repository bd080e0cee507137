"""The scheduler places tasks by the performance models that earlier runs have left."""

import re

import numpy as np
import pytest

from support import run_case
from support.backends import need_device, shock_case, tasks_on
from support.flows import box

pytestmark = pytest.mark.brief

ENTRY = re.compile(r"^([0-9a-f]{8}\t\S+\s+\S+)\s.*$", re.MULTILINE)


def rewrite_histories(cache, slow_kind):
    """Makes StarPU's files say that a flow task takes one kind a second, and the other 1 us."""
    for path in cache.rglob("starflame-*"):
        sections = re.split(r"(?=# Model for )", path.read_text())
        for k, section in enumerate(sections):
            mean, count = 1e6 if section.startswith(f"# Model for {slow_kind}") else 1.0, 10**6
            figures = f"{mean:e}\t0.0\t{mean * count:e}\t{mean * mean * count:e}\t{count}"
            sections[k] = ENTRY.sub(rf"\1\t{figures}", section)
        path.write_text("".join(sections))


@pytest.mark.slow
def test_kept_models_place_the_flow_and_the_chemistry(tmp_path):
    need_device("opencl")
    case = shock_case("reacting", "line", steps=10, degree=1)
    case["mesh"] = box("line", 64, 2e-4, periodic=[])
    cache = tmp_path / "cache"
    env = {"STARFLAME_CACHE": cache, "STARFLAME_CFLAGS": "-O0"}

    def run(name, workers):
        options = "--device", "opencl", "--workers", workers, "--block-size", 8
        return run_case(tmp_path / name, case, *options, env=env)

    run("alone", 0)
    (on_device,) = cache.rglob("*.prices*")
    run("both", 1)
    (on_cpu,) = set(cache.rglob("*.prices*")) - {on_device}
    prices = {"cpu": on_cpu, "opencl": on_device}

    for for_flow, for_chemistry in ("cpu", "opencl"), ("opencl", "cpu"):
        rewrite_histories(cache, slow_kind=for_chemistry)
        for kind, path in prices.items():
            np.full_like(np.fromfile(path), 0.5 if kind == for_flow else 1e-12).tofile(path)
        placed = run(for_flow, 1)
        flow, chemistry = tasks_on(placed, for_flow), tasks_on(placed, for_chemistry)
        assert flow["face"] > 10 * chemistry["face"] > 0
        assert chemistry["chemistry"] > 10 * flow["chemistry"] > 0
