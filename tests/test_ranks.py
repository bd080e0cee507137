"""Runs on several ranks give the bits of a run on one, and fail together."""

import re
import sys

import numpy as np
import pytest

from support import PROGRAM, execute, load_csv, mpirun, run_case, starflame, write_case
from support.flows import assert_conserved, settings
from support.ranks import PATIENCE, TUBE, box_channel, errors, gmsh_channel, run_unlike

pytestmark = pytest.mark.brief

ONE = ("--workers", 1)
SMALL_BLOCKS = (*ONE, "--block-size", 8)
SAME = ("state_hash", "time", "steps", "min", "steps_redone", "elements_limited")
LAYOUTS = [(ranks, balance) for ranks in (2, 3, 4) for balance in ("none", "degree", "time")]
QUICK = {
    "quad": [(2, "degree"), (3, "none"), (4, "time")],
    "hex": [(3, "degree")],
    "gmsh": [(3, "degree")],
}


def assert_same(run, reference):
    assert {key: run.summary[key] for key in SAME} == {key: reference.summary[key] for key in SAME}


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    """Gives the case of a name, and its run on one rank."""
    known = {}

    def case_and_run(name):
        if name not in known:
            folder = tmp_path_factory.mktemp(name)
            if name == "gmsh":
                case = gmsh_channel(folder, 2e-4)
            else:
                cells = {"quad": [48, 6], "hex": [24, 3, 3]}[name]
                case = write_case(folder, box_channel(name, cells))
            known[name] = case, run_case(folder, case, *ONE)
        return known[name]

    return case_and_run


@pytest.mark.parametrize(
    ("name", "ranks", "balance"),
    [
        pytest.param(name, *layout, marks=() if layout in quick else pytest.mark.slow)
        for name, quick in QUICK.items()
        for layout in LAYOUTS
    ],
)
@pytest.mark.usefixtures("fixed_prices")
def test_the_same_bits_on_any_ranks(alone, tmp_path, name, ranks, balance):
    case, reference = alone(name)
    run = run_case(tmp_path, case, *SMALL_BLOCKS, "--balance", balance, ranks=ranks)
    assert_same(run, reference)
    assert_conserved(run.summary)
    assert run.summary["ranks"] == ranks
    assert (run.summary["migrations"] > 0) == (balance != "none")
    assert {path.name for path in run.folder.iterdir()} == {
        path.name for path in reference.folder.iterdir()
    }


@pytest.mark.usefixtures("fixed_prices")
def test_hot_blocks_are_split_unless_the_schedule_is_static(tmp_path):
    case = write_case(tmp_path, box_channel("quad", [96, 24], steps=10))
    reference = run_case(tmp_path / "one", case, *ONE)
    options = ("--workers", 3, "--block-size", 576, "--balance", "none")
    split = run_case(tmp_path / "split", case, *options, ranks=2)
    static = run_case(tmp_path / "static", case, *options, "--sched", "static", ranks=2)
    assert_same(split, reference)
    assert_same(static, reference)
    assert split.summary["tasks"]["chemistry"]["cpu"] > static.summary["tasks"]["chemistry"]["cpu"]


def test_fixed_prices_repeat_the_moves(alone, tmp_path):
    case, _ = alone("quad")

    def moves(name, fixed):
        env = {"STARFLAME_FIXED_PRICES": fixed}
        run = run_case(tmp_path / name, case, *SMALL_BLOCKS, "--cost-log", ranks=3, env=env)
        costs = load_csv(run.folder / "costs.csv")
        return [costs[column].tolist() for column in ("step", "rank", "predicted")]

    first, learnt, second = moves("first", 1), moves("learnt", 0), moves("second", 1)
    assert first == second
    assert first != learnt


def test_ranks_without_a_block(alone, tmp_path):
    case, reference = alone("quad")
    run = run_case(tmp_path, case, *ONE, "--block-size", 144, "--cost-log", ranks=4)
    assert run.summary["blocks"] == 2
    assert_same(run, reference)


def test_a_rank_without_a_boundary(tmp_path):
    options = (*SMALL_BLOCKS, "--balance", "none")
    reference = run_case(tmp_path / "one", TUBE, *ONE)
    assert_same(run_case(tmp_path / "three", TUBE, *options, ranks=3), reference)


@pytest.mark.usefixtures("fixed_prices")
def test_a_redone_step(tmp_path):
    rash = settings(scheme__cfl=3, time__end="2 us")
    reference = run_case(tmp_path / "one", TUBE, *ONE, *rash)
    run = run_case(tmp_path / "three", TUBE, *SMALL_BLOCKS, *rash, ranks=3)
    assert run.summary["steps_redone"] > 0
    assert run.summary["migrations"] > 0
    assert_same(run, reference)


@pytest.mark.parametrize(
    ("name", "stop"),
    [("quad", 21), ("gmsh", 21)]
    + [pytest.param("hex", stop, marks=pytest.mark.slow) for stop in (0, 21, 40)],
)
@pytest.mark.usefixtures("fixed_prices")
def test_restart_after_migrations(alone, tmp_path, name, stop):
    case, reference = alone(name)
    first = run_case(tmp_path, case, *SMALL_BLOCKS, *settings(time__steps=stop), ranks=3)
    assert first.summary["migrations"] > 0 or stop == 0
    assert_same(run_case(tmp_path, case, *ONE, "--restart", first.folder, ranks=2), reference)


def test_a_changed_restart_does_not_depend_on_the_ranks(tmp_path):
    fewer = settings(
        mechanism="{file: h2-oconaire, species: [O2, Ar, H2]}",
        physics__reactions="false",
        time__steps=10,
    )
    cold = run_case(tmp_path / "cold", TUBE, *SMALL_BLOCKS, *fewer, ranks=2)
    more = (*SMALL_BLOCKS, "--restart", cold.folder, *settings(scheme__degree=2))
    run = run_case(tmp_path / "three", TUBE, *more, ranks=3)
    assert run.state["Y_H"].max() > 0
    assert_conserved(run.summary)
    assert_same(run, run_case(tmp_path / "one", TUBE, *more))


def test_a_cpu_rank_beside_an_opencl_rank(tmp_path):
    if not re.search(r"^opencl .*: usable", starflame("devices").stdout, re.MULTILINE):
        pytest.skip("needs an OpenCL device")
    # In the rarefaction, the entropy bound would magnify the devices' round-off a million times.
    start, whole = (
        settings(time=f"{{steps: {steps}}}", scheme__limiter="positivity") for steps in (24, 40)
    )
    reference = run_case(tmp_path / "cpu", TUBE, *ONE, *whole)
    folder, devices = tmp_path / "mixed", (ONE, ("--device", "opencl"))
    first = run_unlike(folder, TUBE, ("--block-size", 8, "--cost-log", *start), *devices)
    assert first.summary["tasks"]["chemistry"]["cpu"] > 0
    assert first.summary["tasks"]["chemistry"]["opencl"] > 0
    assert first.summary["migrations"] > 0

    # Blocks of 8 elements are too small for any device, so the CPU is the faster.
    costs = load_csv(folder / "costs.csv")
    on_cpu = [np.sum(costs["rank"][costs["step"] == step] == 0) for step in costs["step"][[0, -1]]]
    assert on_cpu[1] > on_cpu[0]

    longer = ("--block-size", 8, "--restart", folder, *whole)
    last = run_unlike(folder, TUBE, longer, *reversed(devices))
    assert_conserved(last.summary)
    for name in ("rho", "p", "T"):
        assert last.state[name] == pytest.approx(reference.state[name], rel=1e-12)


PEAK_MEMORY = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


@pytest.mark.slow
def test_memory_follows_the_share(tmp_path):
    def peak(cells, ranks):
        case = write_case(tmp_path, box_channel("quad", cells, steps=2))
        command = (PROGRAM, "run", case, "-o", tmp_path / "output", "--force", *ONE)
        done = execute(*mpirun(ranks), sys.executable, "-c", PEAK_MEMORY, *command)
        return max(map(int, done.stdout.split()))

    peak([8, 8], 2)  # so that no later run starts the compiler
    half, twice_the_mesh = peak([256, 256], 2), peak([512, 256], 4)
    print(half, twice_the_mesh)
    assert twice_the_mesh < 1.15 * half


def test_check(alone, tmp_path):
    case, _ = alone("gmsh")
    probe = settings(output__probes="{end: [0.0079, 0.0005]}")
    done = starflame("check", case, *SMALL_BLOCKS, *probe, ranks=3, cwd=tmp_path)
    assert done.stderr.count("The case is valid") == 1
    assert "3 ranks" in done.stderr
    steps = re.search(r"steps .*", done.stderr)[0]
    assert steps in starflame("check", case, *ONE, cwd=tmp_path).stderr
    assert not list(tmp_path.iterdir())


def failed_run(folder, *options, status):
    run = run_case(folder, TUBE, *SMALL_BLOCKS, *options, ranks=3, status=status, timeout=PATIENCE)
    assert len(errors(run.stderr)) == 1, run.stderr
    return run


def test_a_start_that_is_impossible_on_the_last_rank(tmp_path):
    state = "[{T: 300 - 32000 * x, p: 1e5, velocity: [0], X: {Ar: 1}}]"
    assert not failed_run(tmp_path, *settings(initial=state), status=2).folder.exists()


def test_a_boundary_value_that_goes_bad_on_the_last_rank(tmp_path):
    inflow = "{type: inflow, T: 298 - 1000 * (t > 1e-7), p: 6670, velocity: [0], X: {Ar: 1}}"
    run = failed_run(tmp_path, *settings(boundaries__xmax=inflow), status=2)
    assert run.summary["status"] == "failed"
    assert run.summary["steps"] > 0


def test_a_numerical_failure_on_the_last_rank(tmp_path):
    jump = "[{T: 300, p: 1, velocity: [0], X: {Ar: 1}}, {where: x > 0.009, p: 1e7}]"
    plain = settings(initial=jump, scheme="{limiter: none, artificial-viscosity: false}")
    run = failed_run(tmp_path / "three", *plain, status=3)
    reference = run_case(tmp_path / "one", TUBE, *ONE, *plain, status=3)
    assert run.summary["reason"] == reference.summary["reason"]
    assert "at x = (0.00" in run.stderr
    assert (run.folder / "checkpoint.h5").exists()


@pytest.mark.parametrize(
    ("option", "named"),
    [
        (("--balance", "none"), "differ in --balance"),
        (("--set", "time.steps=3"), "differ in the case"),
        (("--wrkers", 1), "--wrkers"),
    ],
)
def test_an_option_that_one_rank_alone_has(tmp_path, option, named):
    (message,) = errors(run_unlike(tmp_path / "output", TUBE, ONE, (), option, status=2).stderr)
    assert named in message


def test_a_damaged_checkpoint(alone, tmp_path):
    _, reference = alone("quad")
    whole = (reference.folder / "checkpoint.h5").read_bytes()
    (tmp_path / "short.h5").write_bytes(whole[:-100])
    for path, cause in ((tmp_path / "short.h5", "cut short"), (reference.folder, "another mesh")):
        run = failed_run(tmp_path, "--restart", path, status=2)
        assert cause in run.stderr
        assert not run.folder.exists()


def test_a_full_disk(tmp_path):
    """A file system of the test's own fills up with snapshots."""
    disk, private = tmp_path / "disk", ("unshare", "--map-root-user", "--mount")
    disk.mkdir()
    if execute(*private, "mount", "-t", "tmpfs", "none", disk, status=None).returncode != 0:
        pytest.skip("needs a mount namespace")
    script = 'mount -t tmpfs -o size=1m none "$0" && "$@"; s=$?; cp -r "$0/output" "$0/.."; exit $s'
    often = settings(time__end="2 us", output="{every: 20 ns, checkpoint-every: 20 ns}")
    command = (*mpirun(2), PROGRAM, "run", TUBE, "-o", disk / "output", *SMALL_BLOCKS, *often)
    done = execute(*private, "sh", "-c", script, disk, *command, status=1, timeout=PATIENCE)
    (message,) = errors(done.stderr)
    assert "No space left" in message
    restarted = run_case(tmp_path, TUBE, *ONE, *often, "--restart", tmp_path / "output")
    assert_same(restarted, run_case(tmp_path / "unbroken", TUBE, *ONE, *often))
