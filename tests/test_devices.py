"""What a user is told of devices and cores that cannot be used."""

import os
import re

import pytest

from support import PROGRAM, ROOT, execute, run_case, starflame
from support.backends import difference, need_device, smooth_case
from support.flows import PLAIN

pytestmark = pytest.mark.brief

CASE = ROOT / "tests/short-tube.yaml"
NO_CONSTANT_MEMORY = "ZERO=CL_DEVICE_MAX_CONSTANT_BUFFER_SIZE"

# Stands before the OpenCL driver, and gives it the faults that macros name.
FAULTY_DRIVER = r"""
#define _GNU_SOURCE
#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>
#include <dlfcn.h>
#include <string.h>
#define REAL(function) ((__typeof__(function) *)dlsym(RTLD_NEXT, #function))
cl_int clGetDeviceInfo(cl_device_id d, cl_device_info what, size_t size, void *value, size_t *got)
{
    const cl_int code = REAL(clGetDeviceInfo)(d, what, size, value, got);
    if (value && what == CL_DRIVER_VERSION) /* so that no cached kernel serves */
        strncpy(value, "faulty", size);
#ifdef ZERO
    if (what == ZERO)
        memset(value, 0, size);
#endif
    return code;
}
#ifdef SPOILED
cl_program clCreateProgramWithSource(cl_context c, cl_uint count, const char **texts,
                                     const size_t *lengths, cl_int *code)
{
    const char *wrong = "#error out of order";
    return REAL(clCreateProgramWithSource)(c, 1, &wrong, NULL, code);
}
#endif
#ifdef ONLY_2_0
cl_int clBuildProgram(cl_program p, cl_uint count, const cl_device_id *d, const char *options,
                      void (*notify)(cl_program, void *), void *data)
{
    return strstr(options, "CL2.0") ? REAL(clBuildProgram)(p, count, d, options, notify, data)
                                    : CL_INVALID_BUILD_OPTIONS;
}
#endif
"""


@pytest.fixture
def opencl():
    need_device("opencl")


def faulty_driver(folder, *faults):
    (folder / "faulty.c").write_text(FAULTY_DRIVER)
    macros = [f"-D{fault}" for fault in faults]
    execute("cc", "-shared", "-fPIC", *macros, "faulty.c", "-o", "faulty.so", cwd=folder)
    return {"LD_PRELOAD": folder / "faulty.so"}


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
    env = faulty_driver(tmp_path, "ZERO=CL_DEVICE_DOUBLE_FP_CONFIG")
    assert "not usable: it has no double precision" in starflame("devices", env=env).stdout
    assert "no double precision" in refused_run(tmp_path, "--device", "opencl", env=env)


def test_a_failed_kernel_build(tmp_path, opencl):
    env = faulty_driver(tmp_path, "SPOILED")
    message = refused_run(tmp_path, "--device", "opencl", env=env)
    assert re.search(r"cannot build kernels/\w+\.h for '.+': the OpenCL compiler failed", message)
    assert "out of order" in message


def test_large_tables_go_to_global_memory(tmp_path, opencl):
    case = smooth_case("viscous", "line", degree=3, **PLAIN)
    env = faulty_driver(tmp_path, NO_CONSTANT_MEMORY, "ONLY_2_0")
    run = run_case(tmp_path / "opencl", case, "--device", "opencl", env=env)
    assert difference(run, run_case(tmp_path / "cpu", case, "--workers", 1)) < 1e-10


def test_too_little_constant_memory(tmp_path, opencl):
    env = faulty_driver(tmp_path, NO_CONSTANT_MEMORY, "SPOILED")
    message = refused_run(tmp_path, "--device", "opencl", env=env)
    assert re.search(r"tables take [1-9]\d* KiB, the device has 0 KiB of constant memory", message)


@pytest.mark.parametrize("mebibytes", [1, 30])
def test_too_little_device_memory(tmp_path, opencl, mebibytes):
    """The second holds the scratch or the fields, but not both."""
    larger = ["--device", "opencl", "--set", "mesh.box.cells=[20000]"]
    larger += ["--set", "physics.reactions=false"]
    env = {"STARPU_LIMIT_OPENCL_MEM": mebibytes}
    assert "too little" in refused_run(tmp_path, *larger, env=env)
