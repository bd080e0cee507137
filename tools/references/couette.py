"""Steady flow between a wall at rest and a sliding one, with properties that follow T."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_bvp

Reals = NDArray[np.float64]


def couette_flow(
    heights: Reals,
    speed: float,
    temperatures: tuple[float | None, float],
    viscosity: Callable[[Reals], Reals],
    conductivity: Callable[[Reals], Reals],
) -> tuple[Reals, Reals]:
    """Velocity and temperature at heights from 0, the wall at rest, to 1, the sliding wall.

    The wall at rest is adiabatic if its temperature is None.
    """
    lower, upper = temperatures

    # The stress, and the flux of heat and work together, are the same at every height.
    def slopes(_: Reals, values: Reals, fluxes: Reals) -> Reals:
        (velocity, temperature), (stress, energy) = values, fluxes
        heat = energy - stress * velocity
        return np.array([stress / viscosity(temperature), heat / conductivity(temperature)])

    def at_walls(first: Reals, last: Reals, fluxes: Reals) -> Reals:
        thermal = fluxes[1] if lower is None else first[1] - lower
        return np.array([first[0], thermal, last[0] - speed, last[1] - upper])

    grid = np.linspace(0, 1, 200)
    guess = np.array([speed * grid, np.full_like(grid, upper)])
    solved = solve_bvp(slopes, at_walls, grid, guess, [speed * viscosity(guess[1])[0], 0], tol=1e-8)
    if not solved.success:
        raise ArithmeticError(solved.message)
    velocity, temperature = solved.sol(heights)
    return velocity, temperature
