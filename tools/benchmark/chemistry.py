"""The rows of chemistry steps: DGODE against Cantera's reactor and CVODE, at equal error."""

import math
from collections.abc import Callable, Mapping
from pathlib import Path

import cantera as ct
import numpy as np

from benchmark import harness, states
from benchmark.harness import Bench, Failure, Reals, Record, require
from benchmark.precision import time_at_error
from benchmark.states import States

STEPS = {"10 ns": 1e-8, "1 µs": 1e-6}
TOLERANCES = [10.0**-k for k in range(2, 11)]
PEER_TOLERANCE = 1e-6  # the error is the one that the peer has with this rtol
REFERENCE_TOLERANCE = 1e-13
SMALL_FRACTION = 1e-6  # atol over rtol; below this mass fraction, errors count as absolute
LARGEST_ERROR = 1e-4
# Builds of the kernels that CVODE may have, by their lanes. It gets the fastest.
BUILDS: dict[str, dict[str, str]] = {
    "native": {},
    "4 lanes": {"STARFLAME_ISA": "avx2"},
    "2 lanes": {"STARFLAME_ISA": "portable", "STARFLAME_CFLAGS": "-mfma"},
}

# From rtol and a number of repeats: seconds per state, and [state][T and mass fractions].
Integrator = Callable[[float, int], tuple[float, Reals]]


def error_of(found: Reals, reference: Reals) -> float:
    """The root mean square, over the states, of each one's largest relative error."""
    relative = np.abs(found - reference) / (np.abs(reference) + SMALL_FRACTION)
    return float(np.sqrt(np.mean(relative.max(axis=1) ** 2)))


def in_program(
    bench: Bench, program: Path, sampled: States, dt: float, build: Mapping[str, str] | None = None
) -> Integrator:
    def integrate(rtol: float, repeats: int) -> tuple[float, Reals]:
        task = "chemistry", dt, rtol, SMALL_FRACTION * rtol, repeats
        seconds, results = states.time_program(bench, program, sampled, *task, environment=build)
        temperature, concentration = np.split(results, [len(sampled.temperature)])
        masses = concentration.reshape(len(temperature), -1) * sampled.gas.molecular_weights
        return seconds, np.column_stack([temperature, masses / masses.sum(axis=1, keepdims=True)])

    return integrate


def in_cantera(sampled: States, dt: float) -> Integrator:
    def integrate(rtol: float, repeats: int) -> tuple[float, Reals]:
        gas = sampled.gas
        reactor, network = states.reactor_of(gas)
        network.rtol, network.atol = rtol, SMALL_FRACTION * rtol
        ends: list[tuple[float, Reals]] = []
        starts: list[tuple[float, Reals]] = []

        def step() -> None:
            reactor.syncState()
            network.initial_time = 0.0
            network.advance(dt)
            ends.append((gas.T, gas.Y))

        def idle() -> None:
            _ = gas.T, gas.T, gas.T
            starts.append((gas.T, gas.Y))

        seconds = states.time_cantera(sampled, step, idle, repeats)
        return seconds, np.array([[T, *Y] for T, Y in ends[: len(sampled.temperature)]])

    return integrate


def curves_of(
    wanted: list[tuple[Integrator, list[float]]], reference: Reals, rounds: int
) -> list[list[Record]]:
    """The integrators take turns, and each point keeps its best time, since cores vary in speed."""
    curves: list[list[Record]] = [
        [{"rtol": rtol, "ns": math.inf} for rtol in rtols] for _, rtols in wanted
    ]
    for _ in range(rounds):
        for (integrate, _), curve in zip(wanted, curves, strict=True):
            for point in curve:
                seconds, found = integrate(point["rtol"], 1)
                point |= {
                    "ns": min(point["ns"], 1e9 * seconds),
                    "error": error_of(found, reference),
                }
    return curves


def compare(
    bench: Bench, name: str, sampled: States, dt: float, peer: str, theirs: Integrator
) -> Record:
    """The peer, at a tight tolerance, is the reference for both."""
    reference = theirs(REFERENCE_TOLERANCE, 1)[1]
    rtols = bench.size(TOLERANCES[1:-1], [PEER_TOLERANCE])
    own = in_program(bench, harness.program("bench-gas"), sampled, dt)
    wanted = [(theirs, rtols), (own, bench.size(TOLERANCES, TOLERANCES[2:6]))]
    peer_curve, curve = curves_of(wanted, reference, bench.size(3, 2))

    error = peer_curve[rtols.index(PEER_TOLERANCE)]["error"]
    require(error < LARGEST_ERROR, f"{name}: the error of {peer} is {error:.2g}")
    own_ns, peer_ns = time_at_error(curve, error), time_at_error(peer_curve, error)
    if own_ns is None or peer_ns is None:
        raise Failure(f"{name}: DGODE does not come within {error:.2g} of the reference")
    return {
        "case": name,
        "ratio": peer_ns / own_ns,
        "ns": own_ns,
        "peer": peer,
        "peer_ns": peer_ns,
        "error": error,
        "curve": curve,
        "peer_curve": peer_curve,
    }


def against_cantera(bench: Bench, step: str) -> list[Record]:
    dt, peer = STEPS[step], f"Cantera {ct.__version__}"
    return [
        compare(bench, f"{name}, {step}", sampled, dt, peer, in_cantera(sampled, dt))
        for name, sampled in states.chosen(bench).items()
    ]


def builds_here() -> list[str]:
    flags = harness.processor().get("flags", "").split()
    return list(BUILDS) if "avx2" in flags and "fma" in flags else ["native"]


def against_cvode(bench: Bench) -> list[Record]:
    program, records = harness.peer("bench-cvode"), []
    for name, sampled in states.chosen(bench).items():
        for step, dt in STEPS.items():
            ways = {
                key: in_program(bench, program, sampled, dt, BUILDS[key]) for key in builds_here()
            }
            times = {key: 1e9 * way(PEER_TOLERANCE, 1)[0] for key, way in ways.items()}
            best = min(times, key=times.__getitem__)
            found = compare(bench, f"{name}, {step}", sampled, dt, "CVODE", ways[best])
            records.append(found | {"peer_build": best, "peer_ns_by_build": times})
    return records
