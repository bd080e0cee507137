"""A plane wave of small amplitude in a viscous, conducting and diffusing mixture.

The linearised Navier-Stokes equations turn one Fourier mode into a small system of ordinary
differential equations. Its eigenvectors are the acoustic, shear, thermal and species waves.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import cantera as ct
import numpy as np
from numpy.typing import NDArray
from scipy.linalg import expm

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]


@dataclass
class Mixture:
    """A uniform state and its properties, in SI units with kmol. Arrays run over the species."""

    temperature: float
    pressure: float
    mole_fractions: Reals
    molar_masses: Reals
    cp_mass: float
    viscosity: float
    conductivity: float
    diffusion: Reals  # mixture-averaged, for gradients of the mole fractions


def diffusion_matrix(gas: Mixture) -> Reals:
    """D in dX/dt = D laplacian(X), with the correction velocity."""
    fractions, masses = gas.mole_fractions, gas.molar_masses
    corrected = np.diag(gas.diffusion) - np.outer(fractions, masses * gas.diffusion) / (
        fractions @ masses
    )
    matrix: Reals = corrected - np.outer(fractions, corrected.sum(axis=0))
    return matrix


def evolution_matrix(gas: Mixture, wave_vector: Reals) -> Complexes:
    """A in dq/dt = A q for a gas at rest, where q holds the amplitudes of p, T, velocity and X."""
    k, dimension = wave_vector, len(wave_vector)
    size = 2 + dimension + len(gas.mole_fractions)
    velocity, species = slice(2, 2 + dimension), slice(2 + dimension, size)
    mean_mass = gas.mole_fractions @ gas.molar_masses
    density = gas.pressure * mean_mass / (ct.gas_constant * gas.temperature)
    inertia, force = np.eye(size), np.zeros((size, size), dtype=complex)

    # Continuity, with the density of an ideal gas.
    inertia[0, :2] = 1 / gas.pressure, -1 / gas.temperature
    inertia[0, species] = gas.molar_masses / mean_mass
    force[0, velocity] = -1j * k
    # Enthalpy. What the diffusing species carry cancels at first order.
    inertia[1, :2] = -1, density * gas.cp_mass
    force[1, 1] = -gas.conductivity * (k @ k)
    force[velocity, 0] = -1j * k / density
    force[velocity, velocity] = (
        -gas.viscosity / density * ((k @ k) * np.eye(dimension) + np.outer(k, k) / 3)
    )
    force[species, species] = -(k @ k) * diffusion_matrix(gas)
    return np.linalg.solve(inertia, force).astype(complex)


@dataclass
class LinearMode:
    """q = mean + Re(amplitudes exp(i k.x)) at t = 0, where q is p, T, the velocity and X."""

    gas: Mixture
    velocity: Reals
    wave_vector: Reals
    amplitudes: Complexes

    @property
    def mean(self) -> Reals:
        gas = self.gas
        return np.concatenate([[gas.pressure, gas.temperature], self.velocity, gas.mole_fractions])

    @property
    def matrix(self) -> Complexes:
        drift = 1j * (self.wave_vector @ self.velocity) * np.eye(len(self.amplitudes))
        matrix: Complexes = evolution_matrix(self.gas, self.wave_vector) - drift
        return matrix

    def values(self, positions: Reals, time: float) -> Reals:
        """q[field][point], from positions[axis][point]."""
        amplitudes = expm(self.matrix * time) @ self.amplitudes
        waves = np.outer(amplitudes, np.exp(1j * self.wave_vector @ positions))
        values: Reals = self.mean[:, None] + waves.real
        return values

    def expressions(self) -> list[str]:
        """Each field as an expression of a case file, in position and time."""
        rates, vectors = np.linalg.eig(self.matrix)
        parts = vectors * np.linalg.solve(vectors, self.amplitudes)
        phase = " + ".join(f"{k}*{axis}" for k, axis in zip(self.wave_vector, "xyz", strict=False))
        return [
            f"{mean}"
            + "".join(
                f" + {abs(part)}*exp({rate.real}*t)*cos({phase} + {rate.imag}*t + {np.angle(part)})"
                for part, rate in zip(row, rates, strict=True)
                if abs(part) > 1e-12 * np.abs(row).max()
            )
            for mean, row in zip(self.mean, parts, strict=True)
        ]

    def errors(self, state: Mapping[str, Reals], time: float) -> Reals:
        """Each field's root mean square error over its first amplitude, for an exported state."""
        axes = "xyz"[: len(self.velocity)]
        moles = np.array([state[name] for name in state if name.startswith("Y_")])
        moles /= self.gas.molar_masses[:, None]
        found = np.vstack(
            [state["p"], state["T"], *(state[f"v{axis}"] for axis in axes), moles / moles.sum(0)]
        )
        exact = self.values(np.array([state[axis] for axis in axes]), time)
        errors: Reals = np.sqrt(np.mean((found - exact) ** 2, axis=1)) / np.abs(self.amplitudes)
        return errors
