"""The rows of production rates and of transport properties, against Cantera."""

from collections.abc import Callable

import cantera as ct
import numpy as np

from benchmark import harness, states
from benchmark.harness import Bench, Reals, Record, require
from benchmark.states import States

LANES = 8
# The limits of docs/mechanisms.md.
RATE_TOLERANCE, TRANSPORT_TOLERANCE, CONDUCTIVITY_TOLERANCE = 1e-6, 5e-3, 2e-2


def by_cantera(sampled: States, quantity: Callable[[ct.Solution], object]) -> Reals:
    rows = []
    for state in sampled.for_cantera:
        sampled.gas.TDY = state
        rows.append(quantity(sampled.gas))
    return np.array(rows, dtype=np.float64)


def record(name: str, own: float, theirs: float, error: float) -> Record:
    return {
        "case": name,
        "ratio": theirs / own,
        "ns": 1e9 * own,
        "peer": f"Cantera {ct.__version__}",
        "peer_ns": 1e9 * theirs,
        "error": error,
    }


def compare_rates(bench: Bench, name: str, sampled: States) -> Record:
    gas = sampled.gas
    own, rates = states.time_program(bench, harness.program("bench-gas"), sampled, "rates")
    theirs = states.time_cantera(
        sampled, lambda: gas.net_production_rates, lambda: gas.Y, bench.size(40, 20)
    )
    net = by_cantera(sampled, lambda gas: gas.net_production_rates)
    gross = by_cantera(sampled, lambda gas: gas.creation_rates + gas.destruction_rates)
    error = float(np.max(np.abs(rates.reshape(net.shape) - net) / (gross + 1e-100)))
    require(error < RATE_TOLERANCE, f"{name}: a rate is off by {error:.2g} of the gross rate")
    return record(name, own, theirs, error)


def compare_transport(bench: Bench, name: str, sampled: States) -> Record:
    gas = sampled.gas
    own, lanes = states.time_program(bench, harness.program("bench-gas"), sampled, "transport")
    theirs = states.time_cantera(
        sampled,
        lambda: (gas.mix_diff_coeffs, gas.viscosity, gas.thermal_conductivity),
        lambda: (gas.Y, gas.T, gas.T),
        bench.size(40, 20),
    )
    wanted = by_cantera(
        sampled, lambda gas: [*gas.mix_diff_coeffs, gas.viscosity, gas.thermal_conductivity]
    )
    found = lanes.reshape(-1, wanted.shape[1], LANES).swapaxes(1, 2).reshape(wanted.shape)
    errors = np.abs(found / wanted - 1).max(axis=0)
    require(
        errors[:-1].max() < TRANSPORT_TOLERANCE and errors[-1] < CONDUCTIVITY_TOLERANCE,
        f"{name}: a transport property is off by {errors.max():.2%}",
    )
    return record(name, own, theirs, float(errors.max()))


def rates(bench: Bench) -> list[Record]:
    return [compare_rates(bench, *case) for case in states.chosen(bench).items()]


def transport(bench: Bench) -> list[Record]:
    return [compare_transport(bench, *case) for case in states.chosen(bench).items()]
