"""The flow row: starflame and PyFR's OpenMP back end, each on one core."""

import configparser
import os
import shlex
import shutil
from pathlib import Path

import numpy as np

from benchmark import harness, periodic_box
from benchmark.harness import Bench, Failure, NotMeasured, Record, require
from benchmark.waves import CELL, DEGREE, GAS, Wave

# The waves, and the steps of a lap.
CASES = {
    "Euler, 64² quads": (Wave("quad", 64, False), 300),
    "Euler, 8,192 triangles": (Wave("tri", 64, False), 200),
    "Euler, 12³ hexes": (Wave("hex", 12, False), 100),
    "Navier-Stokes, 64² quads": (Wave("quad", 64, True), 150),
    "Navier-Stokes, 12³ hexes": (Wave("hex", 12, True), 50),
}
LARGEST_ERROR = 0.05
# PyFR's solution points: those that lie on the faces, as starflame's do, and its usual ones.
POINTS = {
    "lobatto": {"tensor": "gauss-legendre-lobatto", "tri": "alpha-opt"},
    "gauss": {"tensor": "gauss-legendre", "tri": "williams-shunn"},
}


def pyfr_python() -> list[str]:
    """The command of the Python that has PyFR."""
    script = shutil.which("pyfr")
    if not script and not os.environ.get("PYFR_XSMM_LIBRARY_PATH"):
        raise NotMeasured("there is no pyfr on PATH, and PYFR_XSMM_LIBRARY_PATH is not set")
    path = Path(script or harness.peer("pyfr")).resolve()
    if (beside := path.with_name("python3")).exists():
        return [str(beside)]
    return shlex.split(path.read_text(errors="replace").partition("\n")[0].removeprefix("#!"))


def pyfr_config(wave: Wave, steps: int, points: str) -> configparser.ConfigParser:
    gas, rules, (density, velocity) = wave.gas, POINTS[points], wave.initial()
    config = configparser.ConfigParser()
    config.optionxform = str  # type: ignore[assignment,method-assign]
    prandtl = gas.viscosity * gas.cp / gas.thermal_conductivity
    config.read_dict(
        {
            "backend": {"precision": "double"},
            "constants": {"gamma": gas.cp / gas.cv, "mu": gas.viscosity, "Pr": prandtl},
            "solver": {"system": "navier-stokes" if wave.viscous else "euler", "order": DEGREE},
            "solver-time-integrator": {
                "scheme": "tvd-rk3",
                "controller": "none",
                "tstart": 0,
                "tend": (steps + 1) * wave.step,
                "dt": wave.step,
                "dt-min": 1e-9 * wave.step,
            },
            "solver-interfaces": {"riemann-solver": "hllc", "ldg-beta": 0.5, "ldg-tau": 0.1},
            "solver-interfaces-line": {"flux-pts": rules["tensor"]},
            "solver-interfaces-quad": {"flux-pts": rules["tensor"]},
            f"solver-elements-{wave.element}": {
                "soln-pts": rules.get(wave.element, rules["tensor"])
            },
            "soln-ics": {"rho": density, "p": gas.P, **dict(zip("uvw", velocity, strict=False))},
        }
    )
    return config


def run_pyfr(bench: Bench, wave: Wave, mesh: Path, steps: int, laps: int, points: str) -> Record:
    config, result = bench.scratch / "pyfr.ini", bench.scratch / "pyfr.npz"
    with config.open("w", encoding="ascii") as file:
        pyfr_config(wave, steps * laps, points).write(file)
    command = *pyfr_python(), harness.HERE / "pyfr_driver.py", mesh, config, result, laps
    try:
        with harness.on_cores(1):
            harness.execute(*command)
    except Failure as failure:
        raise NotMeasured(f"PyFR does not work: {failure}") from failure
    with np.load(result) as found:
        density, momentum = found["state"][:2]
        error = wave.error(found["position"], density, momentum / density, float(found["time"]))
        require(error < LARGEST_ERROR, f"PyFR's error is {error:.2g} of the change")
        scale = 1e9 / (density.size * harness.STAGES["ssprk3"])
        return {
            "peer": f"PyFR {found['version']}",
            "peer_points": points,
            "peer_ns": scale * float(found["wall"].min()),
            "peer_cpu_ns": scale * float(found["cpu"].min()),
            "peer_error": error,
        }


def run_own(bench: Bench, wave: Wave, mesh: Path, steps: int, laps: int) -> Record:
    gas, (density, velocity) = wave.gas, wave.initial()
    temperature = f"{gas.T * gas.density!r}/({density})"
    case = {
        "mechanism": str(GAS),
        "mesh": {"file": str(mesh), "periodic": periodic_box.periodic_pairs(wave.element)},
        "physics": {"viscous": wave.viscous},
        "scheme": {"degree": DEGREE, "limiter": "none", "artificial-viscosity": False},
        "initial": [{"T": temperature, "p": gas.P, "velocity": velocity, "X": {"GAS": 1}}],
        "time": {"steps": steps, "max-step": wave.step},
    }
    runs = [harness.run_solver(bench, harness.write_case(bench, case)) for _ in range(laps)]
    best, nodes = min(runs, key=lambda run: run.summary["loop_seconds"]), runs[-1].nodes()
    position = np.array([nodes[axis] for axis in "xyz"])
    error = wave.error(position, nodes["rho"], nodes["vx"], best.summary["time"])
    require(error < LARGEST_ERROR, f"starflame's error is {error:.2g} of the change")
    best.check_conservation()
    kernels = best.summary["codelet_seconds"]
    return {
        "ns": best.per_node_and_stage(best.summary["loop_seconds"]),
        "kernel_ns": {name: best.per_node_and_stage(time) for name, time in kernels.items()},
        "error": error,
    }


def measure(bench: Bench) -> list[Record]:
    pyfr_python()
    records, laps = [], bench.size(3, 1)
    for name, (wave, full_steps) in bench.chosen(CASES).items():
        harness.say(f"  {name}")
        mesh, steps = bench.scratch / "box.msh", bench.size(full_steps, full_steps // 2)
        periodic_box.write(mesh, wave.element, wave.cells, wave.cells * CELL)
        tried = [
            run_pyfr(bench, wave, mesh, steps, laps, points)
            for points in list(POINTS)[: bench.size(2, 1)]
        ]
        theirs = min(tried, key=lambda found: found["peer_ns"])
        own = run_own(bench, wave, mesh, steps, laps)
        records.append({"case": name, "ratio": theirs["peer_ns"] / own["ns"], **own, **theirs})
    return records
