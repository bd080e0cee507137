"""The planar detonation in 2 H2 + O2 + 7 Ar, against the ZND structure by Cantera."""

from functools import cache

import numpy as np

from profiles.gas import load_mechanism
from profiles.wave import Wave
from profiles.znd import detonation
from reactor_study import new_figure
from validation.item import Findings, Row, Workspace, conservation, entry, near

BEHIND = 0.5e-3  # m; clear of the captured shock, and before any heat is released
DRAWN = ("H2", "O2", "H2O", "OH", "H", "O", "HO2")


@cache
def znd_wave() -> Wave:
    """With its shock at x = 0."""
    gas = load_mechanism("h2-oconaire")
    gas.TPX = 298, 6670, "H2:2,O2:1,Ar:7"
    return detonation(gas, length=0.2, front=0, ahead=0.01)


def from_profile(workspace: Workspace) -> Findings:
    (run,) = workspace.run(entry("detonation-1d-znd", "znd")).values()
    wave, state = znd_wave(), run.state
    x = state["x"] - run.summary["fronts"]["shock"]["position"]
    p, temperature = (float(np.interp(-BEHIND, x, state[name])) for name in ("p", "T"))
    exact = wave.summary
    rows = [
        near("speed, m/s", "1618.8", exact["speed"], run.front_speed("shock", 50e-6), 2e-3, ".1f"),
        near(
            "von Neumann p, kPa", "173.5", exact["von_neumann_pressure"] / 1e3, p / 1e3, 0.01, ".1f"
        ),
        near(
            "von Neumann T, K", "1904.7", exact["von_neumann_temperature"], temperature, 0.01, ".1f"
        ),
        conservation("1e-15", run),
    ]

    figure, (gas, species) = new_figure(2)
    gas.plot(1e3 * x, state["T"], label="T, K")
    gas.plot(1e3 * x, state["p"] / 100, label="p, hPa")
    gas.plot(1e3 * wave.x, wave.temperature, "k:", label="ZND")
    gas.plot(1e3 * wave.x, wave.pressure / 100, "k:")
    for name in DRAWN:
        species.semilogy(1e3 * x, state[f"Y_{name}"], label=name)
        species.semilogy(1e3 * wave.x, wave.mass_fractions[:, wave.species.index(name)], "k:")
    species.set(ylabel="mass fraction", ylim=(1e-7, 0.2))
    for axes in (gas, species):
        axes.set(xlabel="distance from the shock, mm", xlim=(-8, 1))
        axes.legend(fontsize="small", ncols=2, loc="lower left")
    return Findings(rows, figure)


def from_driver(workspace: Workspace) -> Findings:
    (run,) = workspace.run(entry("detonation-1d", "driver")).values()
    state, time, cj_speed = run.state, run.history["time"], znd_wave().summary["speed"]
    speed = run.front_speed("shock", 0.85 * time[-1])
    rows = [
        Row("speed from 200 to 235 µs, m/s", "1618.8", f"{cj_speed:.1f} (CJ)", f"{speed:.1f}"),
        Row("highest DGODE degree at the end", "2", "", f"{state['ode_degree'].max():.0f}"),
        conservation("1e-15", run),
    ]

    figure, (path, profile) = new_figure(2)
    times = time[3:-3]
    speeds = [run.front_speed("shock", *time[[k, k + 6]]) for k in range(len(times))]
    path.plot(1e6 * times, speeds, label="leading shock")
    path.axhline(cj_speed, color="black", linestyle=":", label="Chapman-Jouguet")
    path.set(xlabel="t, µs", ylabel="speed, m/s")
    profile.plot(state["x"], state["T"], label="T, K")
    profile.plot(state["x"], state["p"] / 100, label="p, hPa")
    profile.set(xlabel="x, m")
    for axes in (path, profile):
        axes.legend()
    return Findings(rows, figure)
