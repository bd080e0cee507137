"""Gas states sampled through an ignition, and the programs that are timed on them."""

import functools
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

import cantera as ct
import numpy as np

from benchmark import harness
from benchmark.harness import Bench, Reals

FEWEST_SAMPLES = 256  # with fewer, the nodes of a rare degree would leave vectors half empty


@dataclass(frozen=True)
class Ignition:
    """Stoichiometric in air, from 1 atm, at constant volume."""

    mechanism: Path
    mixture: str
    temperature: float
    samples: int


IGNITIONS = {
    "hydrogen": Ignition(
        harness.ROOT / "mechanisms" / "h2-oconaire.yaml", "H2:2,O2:1,N2:3.76", 1200, 1024
    ),
    "GRI-3.0": Ignition(
        Path(ct.__file__).parent / "data" / "gri30.yaml", "CH4:1,O2:2,N2:7.52", 1500, 256
    ),
}


@dataclass(frozen=True)
class States:
    mechanism: Path
    gas: ct.Solution
    temperature: Reals
    concentration: Reals  # [state][species]

    @functools.cached_property
    def for_cantera(self) -> list[tuple[float, float, Reals]]:
        """Values for gas.TDY."""
        masses = self.concentration * self.gas.molecular_weights
        return [
            (float(T), float(mass.sum()), mass / mass.sum())
            for T, mass in zip(self.temperature, masses, strict=True)
        ]


def reactor_of(gas: ct.Solution) -> tuple[ct.IdealGasReactor, ct.ReactorNet]:
    reactor = ct.IdealGasReactor(gas, clone=False)
    return reactor, ct.ReactorNet([reactor])


@functools.cache
def sample(ignition: Ignition, quick: bool) -> States:
    """Half are evenly spaced in time, to twice the ignition delay, and half in temperature.

    They are shuffled, so that no state is like its neighbours."""
    gas = ct.Solution(ignition.mechanism)
    gas.TPX = ignition.temperature, ct.one_atm, ignition.mixture
    start, half = gas.TDY, (FEWEST_SAMPLES if quick else ignition.samples) // 2
    reactor, network = reactor_of(gas)
    times, temperatures, delay = [0.0], [gas.T], np.inf
    while times[-1] < 2 * delay:
        times.append(network.step())
        temperatures.append(reactor.T)
        if ignition.temperature + 400 < reactor.T:
            delay = min(delay, times[-1])

    shares, rising = (np.arange(half) + 0.5) / half, np.maximum.accumulate(temperatures)
    levels = rising[0] + shares * (rising[-1] - rising[0])
    gas.TDY = start
    reactor, network = reactor_of(gas)
    rows = []
    for moment in np.sort(np.concatenate([2 * delay * shares, np.interp(levels, rising, times)])):
        network.advance(moment)
        rows.append([reactor.T, *np.maximum(reactor.phase.concentrations, 0)])
    table = np.random.default_rng(1).permutation(np.array(rows))
    return States(ignition.mechanism, gas, table[:, 0], table[:, 1:])


def chosen(bench: Bench) -> dict[str, States]:
    return {name: sample(case, bench.quick) for name, case in bench.chosen(IGNITIONS).items()}


def time_program(
    bench: Bench,
    program: Path,
    states: States,
    *task: object,
    environment: Mapping[str, str] | None = None,
) -> tuple[float, Reals]:
    """CPU seconds per state, and the results. harness.h describes the command line."""
    given, results = bench.scratch / "states.bin", bench.scratch / "results.bin"
    np.concatenate([states.temperature, states.concentration.ravel()]).tofile(given)
    output = harness.execute(
        program, states.mechanism, given, results, *task, environment=environment
    )
    return float(output), np.fromfile(results)


def time_cantera(
    states: States, work: Callable[[], object], idle: Callable[[], object], repeats: int
) -> float:
    """CPU seconds per state of `work`, less those of `idle`, which makes like calls for nothing.

    Setting the state is part of what is taken out."""
    gas, values = states.gas, states.for_cantera

    def lap(action: Callable[[], object]) -> float:
        start = time.thread_time()
        for state in values:
            gas.TDY = state
            action()
        return time.thread_time() - start

    busy, empty = np.min([(lap(work), lap(idle)) for _ in range(repeats)], axis=0)
    return float(busy - empty) / len(values)
