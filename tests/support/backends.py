"""Devices, and small cases that reach every kernel."""

import re
from functools import cache

import numpy as np
import pytest

from support import starflame
from support.flows import DIMENSIONS, box, subset

WIDTH = 2e-4  # m; narrow enough for diffusion to count
WAVE = "sin((x + 0.7*y + 0.4*z) / 6e-5)"


@cache
def _listing():
    return starflame("devices").stdout


def device_count(kind):
    return len(re.findall(rf"^{kind} .*: usable", _listing(), re.MULTILINE))


def need_device(kind):
    if not device_count(kind):
        pytest.skip(f"needs a device for {kind}")


def _boundaries(physics, gas, dimension):
    """Between them, the three kinds of physics have every type of boundary."""
    pulsing = gas | {"p": "1e5 * (1 + 1e-3 * sin(t / 1e-8))"}
    sliding = [30, 0, 0][:dimension]
    sides = {
        "inviscid": [pulsing | {"type": "inflow"}, "outflow", gas | {"type": "characteristic"}],
        "viscous": [
            pulsing | {"type": "characteristic"},
            {"type": "characteristic", "p": 1e5},
            {"type": "isothermal-wall", "T": "600 + 1e8 * t", "velocity": sliding},
            "adiabatic-wall",
        ],
        "reacting": [],
    }[physics]
    names = ["xmin", "xmax", "ymin", "ymax"][: 2 * dimension]
    return dict(zip(names, sides, strict=False)) | {"default": "slip-wall"}


def smooth_case(physics, element, steps=6, **scheme):
    """A wave in a box whose elements fill no whole number of groups."""
    dimension = DIMENSIONS[element]
    reacting = physics == "reacting"
    gas = {
        "T": f"{1700 if reacting else 600} + 20 * {WAVE}",
        "p": f"1e5 + 100 * {WAVE}",
        "velocity": [f"20 + {WAVE}", f"2 * {WAVE}", -1][:dimension],
        "X": {"N2": 3, "He": f"1 + 0.2 * {WAVE}"},
    }
    if reacting:
        gas["X"] = {"N2": 3, "H2": 2, "O2": 1, "H": f"0.05 * (1.1 + {WAVE})"}
    cells = [[37], [5, 3], [5, 2, 2]][dimension - 1]
    return {
        "mechanism": "h2-oconaire" if reacting else subset("N2", "He"),
        "physics": {"viscous": physics == "viscous", "reactions": reacting},
        "mesh": box(element, cells, WIDTH, periodic=[]),
        "scheme": scheme,
        "initial": [gas],
        "boundaries": _boundaries(physics, gas, dimension),
        "time": {"steps": steps},
        "output": {"history-every": 1},
    }


def shock_case(physics, element, steps=6, **scheme):
    """The same box, closed, with a jump that the limiter must act on."""
    case = smooth_case(physics, element, steps, **scheme)
    driver = {"where": f"x < {0.4 * WIDTH}", "p": 1e6, "X": {"He": 1}}
    if physics != "reacting":
        case["initial"][0]["X"] = {"N2": 1}
    return case | {"initial": [*case["initial"], driver], "boundaries": {"default": "slip-wall"}}


def difference(run, reference):
    """The largest, relative to each variable's size: 1 for a mass fraction, and for a velocity the
    greatest speed."""
    ours, theirs = run.state, reference.state
    speed = np.sqrt(sum(theirs[name] ** 2 for name in ("vx", "vy", "vz"))).max()
    sizes = {name: theirs[name] for name in ("rho", "p", "T")}
    sizes |= dict.fromkeys(("vx", "vy", "vz"), speed)
    sizes |= {name: 1 for name in theirs if name.startswith("Y_")}
    errors = [np.abs(ours[name] - theirs[name]) / size for name, size in sizes.items()]
    return float(np.max(errors))


def tasks_on(run, kind):
    return {codelet: counts[kind] for codelet, counts in run.summary["tasks"].items()}
