"""Cases and exact solutions that the tests of the flow share."""

import cantera as ct
import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq

from support import ROOT

CASES = ROOT / "cases"
HYDROGEN = ROOT / "mechanisms" / "h2-oconaire.yaml"
DIMENSIONS = {"line": 1, "tri": 2, "quad": 2, "tet": 3, "hex": 3, "prism": 3}
PLAIN = {"limiter": "none", "artificial-viscosity": False}


def subset(*species):
    return {"file": "h2-oconaire", "species": list(species)}


def box(element, cells, upper=1.0, periodic=None):
    """A box from the origin. Scalars stand for every axis; by default all are periodic."""
    dimension = DIMENSIONS[element]
    return {
        "box": {
            "lower": [0] * dimension,
            "upper": np.broadcast_to(upper, dimension),
            "cells": np.broadcast_to(cells, dimension),
            "element": element,
            "periodic": list("xyz"[:dimension] if periodic is None else periodic),
        }
    }


def settings(**values):
    """The options that set case keys; a double underscore stands for a dot."""
    return [
        word
        for key, value in values.items()
        for word in ("--set", f"{key.replace('__', '.').replace('_', '-')}={value}")
    ]


def assert_conserved(summary, tolerance=1e-12):
    assert max(summary["drift"].values()) < tolerance, summary["drift"]


def observed_order(coarse_error, fine_error, refinement=2):
    return np.log(coarse_error / fine_error) / np.log(refinement)


def root_mean_square(values):
    return np.sqrt(np.mean(np.square(values)))


def _behind_shock(gas, ahead, pressure):
    """Velocity, temperature and shock speed, from the Hugoniot relation."""
    gas.TPY = ahead
    enthalpy, volume = gas.h, gas.v

    def excess(temperature):
        gas.TP = temperature, pressure
        return gas.h - enthalpy - 0.5 * (pressure - ahead[1]) * (volume + gas.v)

    temperature = brentq(excess, ahead[0], 25 * ahead[0], xtol=1e-10)
    jump, compression = pressure - ahead[1], volume - gas.v
    return np.sqrt(jump * compression), temperature, volume * np.sqrt(jump / compression)


def _behind_expansion(gas, ahead, pressure):
    """Velocity and temperature, by integrating dp / (rho c) along the isentrope."""
    gas.TPY = ahead
    entropy = gas.s

    def admittance(p):
        gas.SP = entropy, p
        return 1 / (gas.density * gas.sound_speed)

    velocity = quad(admittance, pressure, ahead[1])[0]
    gas.SP = entropy, pressure
    return velocity, gas.T


def exact_shock_tube(driver, driven):
    """The Riemann solution for two gases at rest, each given as (T, p, Y), by Cantera."""
    gas = ct.Solution(HYDROGEN)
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


def last_crossing(x, values, level):
    """The largest x at which the values fall through the level."""
    order = np.argsort(x, kind="stable")
    x, values = x[order], values[order]
    k = np.flatnonzero(values > level)[-1]
    return x[k] + (x[k + 1] - x[k]) * (values[k] - level) / (values[k] - values[k + 1])
