"""Small reacting cases, and ways to start and signal them on several ranks."""

import os
import signal
import subprocess
import time
from contextlib import contextmanager, suppress

import gmsh
import h5py

from support import PROGRAM, ROOT, Run, execute, mpirun, write_case
from support.flows import DIMENSIONS, box

TUBE = ROOT / "tests" / "short-tube.yaml"
LENGTH = 0.008
PATIENCE = 300  # s; only a hang takes this long


def channel(mesh, dimension, steps):
    """A viscous explosion at the left end, so that the first rank starts with all the chemistry."""
    return {
        "mechanism": "h2-oconaire",
        "physics": {"viscous": True},
        "mesh": mesh,
        "initial": [
            {"T": 298, "p": 1e5, "velocity": [0] * dimension, "X": {"Ar": 7, "O2": 1, "H2": 2}},
            {"where": "x < 0.002 + 0.3 * y + 0.2 * z", "T": "1900 + 1e5 * y", "p": 1e6},
        ],
        "boundaries": {"default": {"type": "adiabatic-wall"}},
        "time": {"steps": steps},
        "output": {"history-every": 1},
    }


def box_channel(element, cells, steps=40, periodic=""):
    dimension = DIMENSIONS[element]
    upper = [LENGTH, 0.001, 0.001][:dimension]
    return channel(box(element, cells, upper, periodic), dimension, steps)


def gmsh_channel(folder, size, steps=40):
    """The same on unstructured quadrilaterals."""
    gmsh.initialize(interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.option.setNumber("Mesh.MeshSizeMax", size)
        gmsh.option.setNumber("Mesh.RecombineAll", 1)
        gmsh.model.occ.addRectangle(0, 0, 0, LENGTH, 0.001)
        gmsh.model.occ.synchronize()
        gmsh.model.addPhysicalGroup(1, [1, 2, 3, 4], name="wall")
        gmsh.model.addPhysicalGroup(2, [1], name="gas")
        gmsh.model.mesh.generate(2)
        gmsh.write(str(folder / "channel.msh"))
    finally:
        gmsh.finalize()
    return write_case(folder, channel({"file": "channel.msh"}, 2, steps))


def run_unlike(folder, case, common, *own, **options):
    """Runs on one rank for each list of arguments in `own`."""
    words = ["mpirun", "--oversubscribe"]
    for arguments in own:
        words += ["-n", 1, PROGRAM, "run", case, "-o", folder, *common, *arguments, ":"]
    return Run(folder, execute(*words[:-1], timeout=PATIENCE, **options).stderr)


def errors(stderr):
    return [line for line in stderr.splitlines() if line.startswith("error: ")]


def checkpoint_step(folder):
    with h5py.File(folder / "checkpoint.h5") as file:
        return int(file.attrs["step"])


class Job:
    """A run in the background."""

    def __init__(self, process, notes):
        self.process, self.notes = process, notes

    def wait_for(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert self.process.poll() is None, self.process.communicate()[1]
            assert time.monotonic() < deadline
            time.sleep(0.002)

    def pid(self, rank):
        return int((self.notes / f"rank-{rank}").read_text())

    def send(self, number, rank):
        os.kill(self.pid(rank), number)

    def finish(self):
        """The exit status and standard error."""
        stderr = self.process.communicate(timeout=PATIENCE)[1]
        return self.process.returncode, stderr


@contextmanager
def background(notes, ranks, *arguments):
    """Starts the program; each rank leaves its process number in the folder `notes`."""
    script = 'echo $$ > "$0/rank-${OMPI_COMM_WORLD_RANK:-0}"; exec "$@"'
    words = [str(word) for word in (*mpirun(ranks), "sh", "-c", script, notes, PROGRAM, *arguments)]
    with subprocess.Popen(
        words, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as process:
        job = Job(process, notes)
        try:
            yield job
        finally:
            for rank in range(ranks if process.poll() is None else 0):
                with suppress(ProcessLookupError, FileNotFoundError):
                    job.send(signal.SIGKILL, rank)
