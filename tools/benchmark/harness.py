"""What the rows share: programs, cores, and runs of the solver."""

import functools
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import yaml
from numpy.typing import NDArray

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
STAGES = {"ssprk2": 2, "ssprk3": 3}

Reals = NDArray[np.float64]
Record = dict[str, Any]
T = TypeVar("T")


class NotMeasured(Exception):
    """A peer, or a part of the machine, is missing."""


class Failure(Exception):
    """An answer is wrong, or a program has failed."""


def require(condition: object, message: str) -> None:
    if not condition:
        raise Failure(message)


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


@dataclass(frozen=True)
class Bench:
    scratch: Path
    quick: bool
    only: str = ""

    def size(self, full: T, quick: T) -> T:
        return quick if self.quick else full

    def chosen(self, cases: Mapping[str, T]) -> dict[str, T]:
        if found := {name: case for name, case in cases.items() if self.only in name}:
            return found
        raise NotMeasured(f"--only matches none of: {'; '.join(cases)}")


def execute(*command: object, environment: Mapping[str, str] | None = None) -> str:
    """The command's output. If it fails, Failure has the end of its messages."""
    words, variables = [str(word) for word in command], {**os.environ, **(environment or {})}
    done = subprocess.run(words, capture_output=True, text=True, env=variables)
    last = " / ".join(done.stderr.strip().splitlines()[-3:])
    require(done.returncode == 0, f"{last} (exit status {done.returncode})")
    return done.stdout


@functools.cache
def program(name: str) -> Path:
    """Builds or installs it first."""
    done = subprocess.run([HERE / "provide.sh", name], stdout=subprocess.PIPE, text=True)
    require(done.returncode == 0, f"{name} could not be built or installed")
    return Path(done.stdout.strip())


def peer(name: str) -> Path:
    """The same, for a program that the benchmark can do without."""
    try:
        return program(name)
    except Failure as failure:
        raise NotMeasured(str(failure)) from failure


def cores() -> list[int]:
    """One of the permitted processors for each physical core."""
    found: dict[str, int] = {}
    for cpu in sorted(os.sched_getaffinity(0)):
        siblings = Path(f"/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list")
        found.setdefault(siblings.read_text() if siblings.exists() else str(cpu), cpu)
    return list(found.values())


@contextmanager
def on_cores(count: int) -> Iterator[None]:
    """Confines this process, and those that it starts, with all their threads."""
    before, available = os.sched_getaffinity(0), cores()
    if len(available) < count:
        raise NotMeasured(f"it needs {count} cores")
    os.sched_setaffinity(0, available[-count:])
    try:
        yield
    finally:
        os.sched_setaffinity(0, before)


@dataclass(frozen=True)
class Run:
    folder: Path  # until the next run
    summary: Record
    seconds: float  # wall time, from start to exit
    peak_bytes: int  # resident

    def per_node_and_stage(self, seconds: float, stepper: str = "ssprk3") -> float:
        """In ns."""
        work: int = self.summary["nodes"] * self.summary["steps"] * STAGES[stepper]
        return 1e9 * seconds / work

    def check_conservation(self) -> None:
        drift = self.summary["drift"]
        require(max(drift.values()) < 1e-11, f"{self.summary['case']} has drifted: {drift}")

    def nodes(self) -> dict[str, Reals]:
        """The last state, by column."""
        table = self.folder / "nodes.csv"
        execute(program("starflame"), "export", self.folder, "--csv", table)
        with table.open(encoding="utf-8") as lines:
            names = next(lines).strip().split(",")
            return dict(zip(names, np.loadtxt(lines, delimiter=",", unpack=True), strict=True))


def write_case(bench: Bench, case: Record) -> Path:
    """The case gets no output between its first state and its last."""
    path = bench.scratch / "case.yaml"
    path.write_text(yaml.safe_dump(case | {"output": {"history-every": 1e9}}), encoding="utf-8")
    return path


def run_solver(
    bench: Bench,
    case: Path,
    *options: object,
    workers: int = 1,
    environment: Mapping[str, str] | None = None,
) -> Run:
    """Runs a case on as many cores as it has workers."""
    solver, folder = program("starflame"), bench.scratch / "run"
    shutil.rmtree(folder, ignore_errors=True)
    command = solver, "run", case, "-o", folder, "--quiet", "--workers", workers, *options
    # A child of this process would inherit its peak of memory.
    usage = bench.scratch / "usage.txt"
    variables = {"OMP_NUM_THREADS": str(workers), **(environment or {})}
    with on_cores(workers):
        execute("time", "-o", usage, "-f", "%e %M", *command, environment=variables)
    seconds, kibibytes = usage.read_text(encoding="utf-8").split()
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    return Run(folder, summary, float(seconds), 1024 * int(kibibytes))


def processor() -> dict[str, str]:
    """The first entry of /proc/cpuinfo."""
    lines = Path("/proc/cpuinfo").read_text(encoding="utf-8").partition("\n\n")[0].splitlines()
    return {key.strip(): value.strip() for key, _, value in (line.partition(":") for line in lines)}
