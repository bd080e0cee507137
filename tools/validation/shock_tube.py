"""The helium and nitrogen shock tube, against the exact Riemann solution."""

import cantera as ct
import numpy as np

from reactor_study import new_figure
from references.riemann import exact_shock_tube
from validation.item import Findings, Workspace, conservation, entry, near

DIAPHRAGM = 0.4


def validate(workspace: Workspace) -> Findings:
    (run,) = workspace.run(entry("shock-tube", "tube")).values()
    exact = exact_shock_tube((300, 10 * ct.one_atm, "He:1"), (300, ct.one_atm, "N2:1"))
    state, time = run.state, run.summary["time"]
    x = state["x"]
    contact, shock = DIAPHRAGM + time * exact["vx"], DIAPHRAGM + time * exact["shock_speed"]
    shocked = abs(x - (contact + shock) / 2) < (shock - contact) / 4
    p, velocity, temperature = (float(np.mean(state[name][shocked])) for name in ("p", "vx", "T"))
    speed = run.front_speed("shock", time / 3)
    rows = [
        near("shock speed, m/s", "711.9 (exact: 712)", exact["shock_speed"], speed, 1e-3, ".1f"),
        near("p behind the shock, kPa", "", exact["p"] / 1e3, p / 1e3, 1e-3, ".1f"),
        near("velocity there, m/s", "", exact["vx"], velocity, 1e-3, ".1f"),
        near("T there, K", "", exact["shocked_T"], temperature, 1e-3, ".1f"),
        conservation("1e-16", run),
    ]

    figure, (left, right) = new_figure(2)
    left.plot(x, state["p"] / (10 * ct.one_atm), label="p / 10 atm")
    left.plot(x, state["Y_He"], label="mass fraction of He")
    right.plot(x, state["T"], label="T, K")
    steps = np.repeat([exact["expanded_T"], exact["shocked_T"], 300], 2)
    right.plot([DIAPHRAGM, contact, contact, shock, shock, 1], steps, "k:", label="exact")
    for axes in (left, right):
        axes.set(xlabel="x, m")
        axes.legend()
    return Findings(rows, figure)
