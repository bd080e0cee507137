"""Cases and exact solutions that the tests of the flow share."""

import numpy as np

from references.riemann import exact_shock_tube as exact_shock_tube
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


def last_crossing(x, values, level):
    """The largest x at which the values fall through the level."""
    order = np.argsort(x, kind="stable")
    x, values = x[order], values[order]
    k = np.flatnonzero(values > level)[-1]
    return x[k] + (x[k + 1] - x[k]) * (values[k] - level) / (values[k] - values[k + 1])
