"""The freely propagating premixed flame, with mixture-averaged transport as in the solver."""

import cantera as ct
import numpy as np

from profiles.gas import ProfileError
from profiles.wave import Wave

IGNITION_RISE = 400.0  # K; where the solver's default front lies


def free_flame(gas: ct.Solution, width: float, front: float, refinement: float) -> Wave:
    """The flame at rest, with the gas entering from low x, and 400 K warmer at x = `front`.

    No step of the grid spans more than the share `refinement` of any variable's range.
    """
    fresh_temperature, pressure = gas.T, gas.P
    flame = ct.FreeFlame(gas, width=width)
    flame.transport_model = "mixture-averaged"
    flame.max_grid_points = 20000
    flame.set_refine_criteria(ratio=3, slope=0.1, curve=0.2)
    flame.solve(loglevel=0, auto=True)
    flame.set_refine_criteria(ratio=2, slope=refinement, curve=min(2 * refinement, 1))
    flame.solve(loglevel=0)

    grid, temperature, velocity = np.array(flame.grid), np.array(flame.T), np.array(flame.velocity)
    level = fresh_temperature + IGNITION_RISE
    warm = int(np.argmax(temperature > level))
    if warm == 0:
        raise ProfileError("the mixture does not burn")
    crossing = np.interp(level, temperature[warm - 1 : warm + 1], grid[warm - 1 : warm + 1])
    steepest = np.max(np.diff(temperature) / np.diff(grid))
    summary = {
        "speed": float(velocity[0]),
        "burnt_temperature": float(temperature[-1]),
        "burnt_velocity": float(velocity[-1]),
        "thickness": float((temperature[-1] - temperature[0]) / steepest),
        "front": front,
    }
    return Wave(
        grid - crossing + front,
        temperature,
        # The flame is solved at one pressure; compressible flow also balances its momentum.
        pressure + flame.density[0] * velocity[0] * (velocity[-1] - velocity),
        velocity,
        np.array(flame.Y).T,
        gas.species_names,
        summary,
    )
