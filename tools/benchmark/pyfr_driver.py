"""pyfr_driver.py MESH.msh CONFIG.ini RESULT.npz LAPS, under PyFR's own Python.

Runs PyFR's command line, but for a time loop that is timed in laps. The first step, which builds
kernels, is not timed. The result has the laps' times per step, and the last state.
"""

import importlib
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np


def timed_run(solver: Any, result: str, laps: int, version: str) -> None:
    solver.advance_to(solver.cfg.getfloat("solver-time-integrator", "dt"))
    walls, cpus = [], []
    for goal in np.linspace(solver.tcurr, solver.tend, laps + 1)[1:]:
        steps, wall, cpu = solver.nsteps, time.perf_counter(), time.process_time()
        solver.advance_to(float(goal))
        walls.append((time.perf_counter() - wall) / (solver.nsteps - steps))
        cpus.append((time.process_time() - cpu) / (solver.nsteps - steps))
    np.savez(
        result,
        wall=walls,
        cpu=cpus,
        time=solver.tcurr,
        version=version,
        state=solver.soln[0].swapaxes(0, 1),
        position=solver.system.ele_ploc_upts[0].swapaxes(0, 1),
    )


def main(mesh: str, config: str, result: str, laps: str) -> None:
    command_line: Any = importlib.import_module("pyfr.__main__")
    get_solver = command_line.get_solver

    def get_timed_solver(*arguments: Any) -> Any:
        solver = get_solver(*arguments)
        solver.run = lambda: timed_run(solver, result, int(laps), command_line.__version__)
        return solver

    command_line.get_solver = get_timed_solver
    native = str(Path(mesh).with_suffix(".pyfrm"))
    for words in (["import", mesh, native], ["run", "-b", "openmp", native, config]):
        sys.argv = ["pyfr", *words]
        command_line.main()


if __name__ == "__main__":
    main(*sys.argv[1:])
