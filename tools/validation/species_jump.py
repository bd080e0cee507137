"""A slab of heavy gas in a periodic tube, under exact and frozen thermodynamics."""

from typing import Any

import cantera as ct
import numpy as np
from matplotlib.figure import Figure

from reactor_study import new_figure
from validation.item import Findings, Row, Workspace, entry, small
from validation.results import Run

MODES = ("exact", "frozen-mean-cp", "frozen-cp")


def slab(case: str, mode: str, degree: int, laps: int = 1) -> dict[str, Any]:
    changes: dict[str, Any] = {
        "scheme.thermo": mode,
        "scheme.degree": degree,
        "time.end": laps / 100,
    }
    if mode != "exact":
        changes["expect"] = None
    return entry(case, f"{mode}-p{degree}" + f"-{laps}-laps" * (laps > 1), changes)


def pressure_error(*runs: Run) -> float:
    return max(run.deviation("p", ct.one_atm) for run in runs) / ct.one_atm


def draw(runs: list[Run]) -> Figure:
    figure, (pressure, temperature) = new_figure(2)
    for run in runs:
        x, name = run.state["x"], run.folder.name
        pressure.semilogy(x, abs(run.state["p"] / ct.one_atm - 1).clip(min=1e-16), label=name)
        temperature.plot(x, run.state["T"])
    pressure.set(xlabel="x, m", ylabel="error of p after a lap, atm")
    temperature.set(xlabel="x, m", ylabel="T after a lap, K")
    pressure.legend(fontsize="small")
    return figure


def constant_temperature(workspace: Workspace) -> Findings:
    case = "species-jump"
    runs = workspace.run(
        *(slab(case, mode, degree) for mode in MODES for degree in (1, 2, 3)),
        *(slab(case, mode, 1, laps=100) for mode in MODES[:2]),
    )
    exact, mean, frozen = ([runs[f"{mode}-p{p}"] for p in (1, 2, 3)] for mode in MODES)
    hot = [max(run.deviation("T", 300) for run in group) for group in (exact, mean)]
    late = [pressure_error(runs[f"{mode}-p1-100-laps"]) for mode in MODES[:2]]

    def swing(name: str) -> float:
        return max(float(np.ptp(run.state[name])) for run in frozen) / 2

    rows = [
        small("`exact`: error of p, atm", "< 1e-7", pressure_error(*exact), 1e-7),
        small("`exact`: error of T, K", "< 1e-4", hot[0], 1e-4),
        small("`exact`, 100 laps: error of p, atm", "stays flat", late[0], 1e-7),
        small("`frozen-mean-cp`: error of p, atm", "< 1e-3", pressure_error(*mean)),
        small("`frozen-mean-cp`: error of T, K", "< 0.025", hot[1]),
        small("`frozen-mean-cp`, 100 laps: error of p, atm", "about 1e-2", late[1]),
        small(
            "`frozen-cp`: swing of p about its middle, atm", "about 1e-2", swing("p") / ct.one_atm
        ),
        small("`frozen-cp`: swing of T about its middle, K", "about 1", swing("T")),
        small("`frozen-cp`: error of p, atm", "", pressure_error(*frozen)),
    ]
    return Findings(rows, draw([exact[1], mean[1], frozen[1]]))


def temperature_jump(workspace: Workspace) -> Findings:
    entries = [slab("species-jump-temperature", mode, 2) for mode in MODES]
    runs = list(workspace.run(*entries, may_fail=["frozen-cp-p2"]).values())
    finished = [run for run in runs if run.summary["status"] == "ok"]
    said = ["a tenth of the next", "ten times the last", "fails within a lap"]
    rows = [
        small(f"`{mode}`: error of p, atm", paper, pressure_error(run))
        if run in finished
        else Row(f"`{mode}`", paper, "", f"fails after {100 * run.summary['time']:.2f} laps")
        for mode, paper, run in zip(MODES, said, runs, strict=True)
    ]
    return Findings(rows, draw(finished))


def smooth_temperature(workspace: Workspace) -> Findings:
    runs = workspace.run(*(slab("species-jump-smooth", "exact", degree) for degree in (0, 1)))
    constant, linear = (pressure_error(run) for run in runs.values())
    rows = [
        small("degree 0: error of p, atm", "1e-3", constant),
        small("degree 1: error of p, atm", "none to be seen", linear, 1e-4),
    ]
    return Findings(rows, draw(list(runs.values())))
