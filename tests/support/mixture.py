"""One mixture for many tests, so that they share their compiled kernels.

Helium and argon have constant heat capacities, and water has an enthalpy of formation.
"""

import json
from functools import cache

import cantera as ct
import numpy as np

from references.linear_mode import LinearMode, Mixture
from support import run_case, starflame
from support.flows import HYDROGEN, observed_order, root_mean_square, subset

SPECIES = ["H2O", "Ar", "He"]
MIXED = {"T": 400, "p": 1e5, "X": {"H2O": 0.2, "Ar": 0.3, "He": 0.5}}


def run_mixture(folder, mesh, initial, time, *options, boundaries=None, viscous=True, **scheme):
    """Runs on one worker, by default at degree 2 with the usual shock capturing."""
    case = {
        "mechanism": subset(*SPECIES),
        "physics": {"viscous": viscous},
        "mesh": mesh,
        "scheme": {"degree": 2} | scheme,
        "initial": initial,
        "boundaries": boundaries or {},
        "time": time,
    }
    return run_case(folder, case, *(options or ("--workers", 1)))


@cache
def _hydrogen():
    return ct.Solution(HYDROGEN, transport_model=None)


def cantera_gas(state):
    gas = _hydrogen()
    gas.TPX = state["T"], state["p"], state["X"]
    return gas


@cache
def _transport(temperature, pressure, fractions):
    arguments = ["--T", temperature, "--p", pressure, "--X", fractions, "--json"]
    return json.loads(starflame("mech", "h2-oconaire", *arguments).stdout)


def properties(state):
    """Cantera's thermodynamics, and the solver's transport, which is tested on its own."""
    gas = cantera_gas(state)
    fractions = ",".join(f"{name}:{value}" for name, value in state["X"].items())
    transport = _transport(state["T"], state["p"], fractions)
    kept = [gas.species_index(name) for name in SPECIES]
    return Mixture(
        gas.T,
        gas.P,
        gas.X[kept],
        gas.molecular_weights[kept],
        gas.cp_mass,
        transport["viscosity"],
        transport["thermal_conductivity"],
        np.array(transport["mix_diff_coeffs"])[kept],
    )


def oblique_mode(dimension, wavelength):
    """Sound, shear, heat and composition at once, each a millionth of the mean, in a wind."""
    velocity = [400, 300j, -200 + 200j][:dimension]
    amplitudes = 1e-6 * np.array([1e5j, 400, *velocity, 0.5, -1 + 0.5j, 0.5 - 0.5j])
    wave_vector = 2 * np.pi / wavelength * np.array([1, -1, 1][:dimension])
    return LinearMode(
        properties(MIXED), np.array([90.0, 50.0, -70.0][:dimension]), wave_vector, amplitudes
    )


def state_of(mode):
    """A mode as the state of a case file."""
    p, temperature, *rest = mode.expressions()
    fractions = dict(zip(SPECIES, rest[-len(SPECIES) :], strict=True))
    return {"T": temperature, "p": p, "velocity": rest[: -len(SPECIES)], "X": fractions}


def velocities(state):
    return np.array([state["vx"], state["vy"], state["vz"]])


def assert_order(errors, cells, shapes, degree):
    """Meshes that a test can afford leave a quarter of an order to the next term."""
    order = observed_order(*(root_mean_square(error) for error in errors), cells[1] / cells[0])
    print(f"{shapes}, degree {degree}: order {order:.2f}, error {np.abs(errors[1]).max():.1e}")
    assert order > degree + (0.75 if shapes in ("line", "quad", "hex") else 0.5)
