"""A smooth bubble of hot hydrogen in oxygen, which the flow only carries along."""

import numpy as np
from numpy.polynomial import legendre

from profiles.wave import Array
from reactor_study import new_figure
from validation.item import Findings, Row, Workspace, entry, small
from validation.results import Run
from validation.species_jump import MODES

LENGTH, SPEED, PRESSURE = 50, 50, 1e5
SHIFT = 5  # m; a tenth of a lap, as in the paper
DEGREES, CELLS = (3, 4, 5), (50, 100, 200)


def exact_temperature(x: Array, time: float) -> Array:
    start = (x - SPEED * time + LENGTH / 2) % LENGTH - LENGTH / 2
    return np.array(1200 - 900 * np.tanh(abs(start) - 10))


def temperature_error(run: Run) -> float:
    """The L2 norm, in units of 1000 K, of the error of the polynomials through the nodes."""
    degree = run.summary["degree"]
    x, temperature = (run.state[name].reshape(-1, degree + 1) for name in ("x", "T"))
    centre, half = x.mean(axis=1, keepdims=True), np.ptp(x[0]) / 2
    points, weights = legendre.leggauss(degree + 4)
    modes = legendre.legfit((x[0] - centre[0]) / half, temperature.T, degree)
    exact = exact_temperature(centre + half * points, run.summary["time"])
    return (
        float(np.sqrt(half * np.sum(weights * (legendre.legval(points, modes) - exact) ** 2))) / 1e3
    )


def one_lap(workspace: Workspace) -> Findings:
    entries = [entry("thermal-bubble", mode, {"scheme.thermo": mode}) for mode in MODES]
    runs = workspace.run(*entries)
    figure, (temperature, pressure) = new_figure(2)
    rows = []
    for (mode, run), paper in zip(
        runs.items(), ["about 1e-5", "about 1e-5", "about 0.1"], strict=True
    ):
        x, error = run.state["x"], abs(run.state["p"] / PRESSURE - 1)
        temperature.plot(x, run.state["T"], label=mode)
        pressure.semilogy(x, error)
        most = 1e-4 if mode == "exact" else None
        rows.append(small(f"`{mode}`: error of p, bar", paper, float(error.max()), most))
    temperature.plot(x, exact_temperature(x, 0), "k:", label="start")
    temperature.set(xlabel="x, m", ylabel="T after a lap, K")
    temperature.legend(fontsize="small")
    pressure.set(xlabel="x, m", ylabel="error of p after a lap, bar")
    return Findings(rows, figure)


def convergence(workspace: Workspace) -> Findings:
    runs = workspace.run(
        *(
            entry(
                "thermal-bubble",
                f"p{degree}-{cells}",
                {
                    "scheme.degree": degree,
                    "scheme.cfl": 0.4,
                    "mesh.box.cells": [cells],
                    "time.end": SHIFT / SPEED,
                },
            )
            for degree in DEGREES
            for cells in CELLS
        )
    )
    figure, (axes,) = new_figure(1)
    rows = []
    for degree in DEGREES:
        errors = [temperature_error(runs[f"p{degree}-{cells}"]) for cells in CELLS]
        order, best = np.log2(errors[-2] / errors[-1]), degree + 1
        axes.loglog(LENGTH / np.array(CELLS), errors, "o-", base=2, label=f"p = {degree}")
        bound, met = f"> {best - 0.5}", order > best - 0.5
        rows.append(
            Row(f"order of T at degree {degree}", f"{best}", f"{best}", f"{order:.2f}", bound, met)
        )
    axes.set(xlabel="h, m", ylabel="L2 error of T / 1000 K", yscale="log")
    axes.legend()
    return Findings(rows, figure)
