"""What a user is told of devices and cores that cannot be used."""

import os
import re

import pytest

from support import PROGRAM, ROOT, execute, starflame

CASE = ROOT / "tests/short-tube.yaml"

SINGLE_PRECISION = r"""
#define _GNU_SOURCE
#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>
#include <dlfcn.h>
#include <string.h>
cl_int clGetDeviceInfo(cl_device_id d, cl_device_info what, size_t size, void *value, size_t *got)
{
    __typeof__(clGetDeviceInfo) *real = dlsym(RTLD_NEXT, "clGetDeviceInfo");
    const cl_int code = real(d, what, size, value, got);
    if (what == CL_DEVICE_DOUBLE_FP_CONFIG)
        memset(value, 0, size);
    return code;
}
"""


@pytest.fixture
def opencl():
    if not re.search(r"^opencl .*: usable", starflame("devices").stdout, re.MULTILINE):
        pytest.skip("needs an OpenCL device")


def refused_run(folder, *arguments, **options):
    done = starflame("run", CASE, "-o", folder / "output", *arguments, status=1, **options)
    return done.stderr


def test_the_affinity_is_respected():
    first = min(os.sched_getaffinity(0))
    done = execute("taskset", "-c", first, PROGRAM, "devices")
    assert re.search(r"^cpu .* 1 of \d+ cores", done.stdout, re.MULTILINE)
    assert done.stderr == ""


def test_an_absent_device_is_an_error(tmp_path):
    hidden = {"OCL_ICD_VENDORS": tmp_path, "CUDA_VISIBLE_DEVICES": ""}
    assert re.search(r"^opencl +none: .*install", starflame("devices", env=hidden).stdout, re.M)
    assert "no OpenCL device" in refused_run(tmp_path, "--device", "opencl", env=hidden)
    assert "no CUDA device" in refused_run(tmp_path, "--device", "cuda", env=hidden)


def test_a_device_without_double_precision(tmp_path, opencl):
    (tmp_path / "single.c").write_text(SINGLE_PRECISION)
    execute("cc", "-shared", "-fPIC", "single.c", "-o", "single.so", cwd=tmp_path)
    env = {"LD_PRELOAD": tmp_path / "single.so"}
    assert "not usable: it has no double precision" in starflame("devices", env=env).stdout
    assert "no double precision" in refused_run(tmp_path, "--device", "opencl", env=env)


def test_too_little_device_memory(tmp_path, opencl):
    larger = ["--device", "opencl", "--set", "mesh.box.cells=[20000]"]
    assert "too little" in refused_run(tmp_path, *larger, env={"STARPU_LIMIT_OPENCL_MEM": 1})
