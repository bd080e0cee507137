"""The exact solution of a shock tube whose gases have heat capacities that vary."""

import cantera as ct
import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq

from profiles.gas import load_mechanism

State = tuple[float, float, str]


def _behind_shock(gas: ct.Solution, ahead: State, pressure: float) -> tuple[float, float, float]:
    """Velocity, temperature and shock speed, from the Hugoniot relation."""
    gas.TPY = ahead
    enthalpy, volume = gas.h, gas.v

    def excess(temperature: float) -> float:
        gas.TP = temperature, pressure
        return gas.h - enthalpy - 0.5 * (pressure - ahead[1]) * (volume + gas.v)

    temperature = brentq(excess, ahead[0], 25 * ahead[0], xtol=1e-10)
    jump, compression = pressure - ahead[1], volume - gas.v
    return np.sqrt(jump * compression), temperature, volume * np.sqrt(jump / compression)


def _behind_expansion(gas: ct.Solution, ahead: State, pressure: float) -> tuple[float, float]:
    """Velocity and temperature, by integrating dp / (rho c) along the isentrope."""
    gas.TPY = ahead
    entropy = gas.s

    def admittance(p: float) -> float:
        gas.SP = entropy, p
        return 1 / (gas.density * gas.sound_speed)

    velocity = quad(admittance, pressure, ahead[1])[0]
    gas.SP = entropy, pressure
    return velocity, gas.T


def exact_shock_tube(driver: State, driven: State) -> dict[str, float]:
    """The Riemann solution for two gases at rest, each given as (T, p, Y), by Cantera."""
    gas = load_mechanism("h2-oconaire")
    pressure = brentq(
        lambda p: _behind_shock(gas, driven, p)[0] - _behind_expansion(gas, driver, p)[0],
        1.01 * driven[1],
        min(0.99 * driver[1], 120 * driven[1]),  # beyond that the shocked gas leaves the fits
    )
    velocity, shocked, speed = _behind_shock(gas, driven, pressure)
    return {
        "p": pressure,
        "vx": velocity,
        "shock_speed": speed,
        "shocked_T": shocked,
        "expanded_T": _behind_expansion(gas, driver, pressure)[1],
    }
