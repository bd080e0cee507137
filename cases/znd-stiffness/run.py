#!/usr/bin/env python3
"""Gives DGODE's degree and the stiffness ratio through an ethylene-air ZND detonation."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tools"))
import reactor_study as study

# isort: split
import cantera as ct
import numpy as np

from profiles.znd import detonation

STEP = 1e-8
LENGTH, POINTS = 0.005, 50  # at the CJ speed, the flow turns sonic after 6 mm


def main() -> None:
    folder = study.output_folder(__file__, __doc__)
    gas = ct.Solution(study.GRI, transport_model=None)
    gas.TPX = 300, ct.one_atm, study.ETHYLENE_AIR
    wave = detonation(gas, LENGTH, front=0, ahead=1)
    induction = wave.summary["induction_length"]
    behind = np.flatnonzero(wave.x < 0)[::-1]
    wanted = np.append(np.geomspace(induction / 20, LENGTH, POINTS), induction)
    rows = behind[np.unique(np.searchsorted(-wave.x[behind], wanted).clip(max=len(behind) - 1))]

    results = []
    for row in rows:
        gas.TPY = wave.temperature[row], wave.pressure[row], wave.mass_fractions[row]
        node = ",".join(str(value) for value in [gas.T, 0, 0, *gas.concentrations])
        results.append(study.reactor(study.GRI, "--stiffness", replay=node, end=STEP))
    distance = -wave.x[rows]
    degree = np.array([result["ode_degree"] for result in results])
    stiffness = np.array([result["stiffness_ratio"] for result in results], dtype=float)

    figure, (heat, stiff) = study.new_figure(2)
    heat.semilogx(distance, wave.temperature[rows], "C0")
    heat.set(ylabel="T, K")
    stiff.loglog(distance, stiffness, "C3")
    stiff.set(ylabel="stiffness ratio")
    for axes in (heat, stiff):
        axes.set(xlabel="distance behind the shock, m")
        study.draw_degree(axes, distance, degree)

    at_peak = int(degree[np.argmin(abs(distance - induction))])
    figures = {
        "cj_speed": wave.summary["cj_speed"],
        "induction_length": induction,
        "highest_degree": int(degree.max()),
        "degree_at_peak_heat_release": at_peak,
        "last_degree": int(degree[-1]),
    }
    study.finish(folder, figure, figures, at_peak == degree.max() > degree[-1])


if __name__ == "__main__":
    main()
