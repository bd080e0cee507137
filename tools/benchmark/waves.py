"""The flows that starflame and PyFR are given: plane waves of one gas, with exact solutions."""

import math
from dataclasses import dataclass
from functools import cached_property

import cantera as ct
import numpy as np

from benchmark.harness import HERE, Reals
from benchmark.periodic_box import DIMENSION

GAS = HERE / "perfect-gas.yaml"
DEGREE = 3
# A cell Reynolds number near 90, so that a short run shows the viscosity. PyFR refuses tiny faces.
CELL, PRESSURE = 4e-3, 100  # m, Pa
STEP_OVER_CROSSING = 0.015  # of the time in which sound crosses a cell
DENSITY_AMPLITUDE, MACH = 0.2, 0.3  # of the entropy wave; the Mach number is along each axis
SHEAR_MACH = 1e-4


@dataclass(frozen=True)
class Wave:
    """An entropy wave in a uniform stream or, if viscous, a shear wave that decays in place.

    One period lies along each axis."""

    element: str
    cells: int
    viscous: bool

    @cached_property
    def gas(self) -> ct.Solution:
        gas = ct.Solution(GAS)
        gas.TP = 300, PRESSURE
        return gas

    @property
    def dimension(self) -> int:
        return DIMENSION[self.element]

    @property
    def wavenumber(self) -> float:
        return 2 * math.pi / (self.cells * CELL)

    @property
    def step(self) -> float:
        return STEP_OVER_CROSSING * CELL / self.gas.sound_speed

    def initial(self) -> tuple[str, list[str]]:
        """Density and velocity, as expressions that both solvers read."""
        gas = self.gas
        sine = f"sin({self.wavenumber!r}*({' + '.join('xyz'[: self.dimension])}))"
        if self.viscous:
            shear = f"{SHEAR_MACH * gas.sound_speed!r}*{sine}"
            return repr(gas.density), [shear, f"-{shear}", "0.0"][: self.dimension]
        density = f"{gas.density!r}*(1 + {DENSITY_AMPLITUDE}*{sine})"
        return density, [repr(MACH * gas.sound_speed)] * self.dimension

    def exact(self, position: Reals, time: float) -> Reals:
        """The wave's own quantity: the velocity along x if viscous, or else the density."""
        gas, k = self.gas, self.wavenumber
        phase: Reals = k * position.sum(axis=0)
        if self.viscous:
            decay = math.exp(-gas.viscosity / gas.density * self.dimension * k**2 * time)
            return SHEAR_MACH * gas.sound_speed * decay * np.sin(phase)
        travelled = k * self.dimension * MACH * gas.sound_speed * time
        return gas.density * (1 + DENSITY_AMPLITUDE * np.sin(phase - travelled))

    def error(self, position: Reals, density: Reals, velocity_x: Reals, time: float) -> float:
        """Over the exact change since the start, so that a solver that does nothing scores 1."""
        exact = self.exact(position, time)
        wrong = (velocity_x if self.viscous else density) - exact
        return float(np.linalg.norm(wrong) / np.linalg.norm(exact - self.exact(position, 0)))
