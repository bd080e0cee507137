"""The paper's premixed flame by Cantera, and the measures that compare a run with it."""

from collections.abc import Mapping
from pathlib import Path

import cantera as ct
import numpy as np

from profiles.flame import free_flame
from profiles.wave import Array, Wave

MECHANISM = Path(__file__).resolve().parents[2] / "mechanisms" / "h2-oconaire.yaml"
ALIGNED_AT = 400.0  # K, as in the paper's figures


def cantera_flame(refinement: float = 0.00125) -> Wave:
    """At rest near x = 0, with the fresh gas at low x. Its speed is summary["speed"].

    Cantera's scheme is of first order: the speed is 0.695 m/s on 700 points, 0.701 on 2,700, and
    0.702 on the default's 5,100.
    """
    gas = ct.Solution(MECHANISM)
    gas.TPX = 300, 1e5, {"O2": 0.170, "H2": 0.188, "N2": 0.642}
    return free_flame(gas, width=0.03, front=0, refinement=refinement)


def flame_speed(history: Mapping[str, Array], share: float = 0.2) -> float:
    """The speed of the front `flame` against the gas at the probe `fresh`, in m/s, over the last
    share of a run."""
    time = history["time"]
    late = time >= (1 - share) * time[-1]
    drift = np.polyfit(time[late], history["front_flame"][late], 1)[0]
    return float(history["probe_fresh_vx"][late].mean() - drift)


def aligned(x: Array, temperature: Array) -> Array:
    """Positions from where the temperature first reaches ALIGNED_AT. x must not fall."""
    warm = int(np.argmax(temperature > ALIGNED_AT))
    pair = slice(warm - 1, warm + 1)
    return x - float(np.interp(ALIGNED_AT, temperature[pair], x[pair]))


def profile_errors(state: Mapping[str, Array], flame: Wave) -> dict[str, float]:
    """The largest error of T and of each mass fraction, as a share of its peak, from 0.5 mm
    before the flame to 1 mm behind it. `state` holds the exported columns."""
    x, exact_x = aligned(state["x"], state["T"]), aligned(flame.x, flame.temperature)
    near = (x > -0.5e-3) & (x < 1e-3)
    exact = {"T": flame.temperature} | {
        f"Y_{name}": column
        for name, column in zip(flame.species, flame.mass_fractions.T, strict=True)
    }
    return {
        name: float(np.abs(state[name] - np.interp(x, exact_x, column))[near].max() / column.max())
        for name, column in exact.items()
        if name in state
    }
