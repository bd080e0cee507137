#!/usr/bin/env python3
"""Ignites ethylene and air at constant volume with GRI-3.0, beside Cantera."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tools"))
import reactor_study as study

# isort: split
import cantera as ct
import numpy as np
from numpy.typing import NDArray

STATE = (2000.0, ct.one_atm, study.ETHYLENE_AIR)
END, STEP = 1e-4, 5e-8
DRAWN = ["C2H4", "O2", "H2O", "CO", "CO2", "OH", "CH2O", "HO2", "NO"]


def reference(times: NDArray[np.float64]) -> NDArray[np.float64]:
    """Cantera's temperature and mass fractions, a row for each time."""
    gas = ct.Solution(study.GRI, transport_model=None)
    gas.TPX = STATE
    network = ct.ReactorNet([ct.IdealGasReactor(gas, clone=False)])
    network.rtol, network.atol = 1e-11, 1e-20
    rows = []
    for time in times:
        network.advance(time)
        rows.append([gas.T, *gas.Y])
    return np.array(rows)


def main() -> None:
    folder = study.output_folder(__file__, __doc__)
    table = folder / "reactor.csv"
    state = dict(zip("TpX", STATE, strict=True))
    result = study.reactor(study.GRI, "--stiffness", **state, end=END, step=STEP, csv=table)
    rows = np.genfromtxt(table, delimiter=",", skip_header=2)
    time, degree, fractions, stiffness = rows[:, 0], rows[:, 3], rows[:, 4:-1], rows[:, -1]
    exact = reference(time)
    near = result["ignition_delay"] * np.linspace(0.99, 1.01, 201)
    delay = float(np.interp(STATE[0] + 400, reference(near)[:, 0], near))
    species_error = float(np.max(abs(fractions - exact[:, 1:]) / (exact[:, 1:] + 1e-9)))

    figure, (heat, species, stiff) = study.new_figure(3)
    marked = np.unique(np.geomspace(1, len(time), 60).astype(int)) - 1
    heat.semilogx(time, exact[:, 0], "C0", label="Cantera")
    heat.semilogx(time[marked], rows[marked, 1], "C0D", markersize=3, label="DGODE")
    heat.set(xlabel="t, s", ylabel="T, K")
    heat.legend(loc="upper left")
    for colour, name in enumerate(DRAWN):
        k = result["species"].index(name)
        species.loglog(time, exact[:, 1 + k], f"C{colour}", label=name)
        species.loglog(time[marked], fractions[marked, k], f"C{colour}D", markersize=2.5)
    species.set(xlabel="t, s", ylabel="mass fraction", ylim=(1e-8, 1))
    species.legend(ncols=3, fontsize="x-small", loc="lower left")
    stiff.loglog(time, stiffness, "C3")
    stiff.set(xlabel="t, s", ylabel="stiffness ratio")
    for axes in (heat, stiff):
        study.draw_degree(axes, time, degree)

    figures = {
        "ignition_delay": result["ignition_delay"],
        "cantera_ignition_delay": delay,
        "final_temperature": result["T"],
        "cantera_final_temperature": exact[-1, 0],
        "species_error": species_error,
    }
    passed = abs(result["ignition_delay"] / delay - 1) < 1e-3 and species_error < 0.01
    study.finish(folder, figure, figures, passed)


if __name__ == "__main__":
    main()
