"""The flow of 10 species: its cost, its use of the machine, and its growth with size."""

import math
import os
import zlib
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from benchmark import harness
from benchmark.harness import Bench, NotMeasured, Record, Run, require
from benchmark.periodic_box import DIMENSION

SPECIES = ["H", "H2", "O", "O2", "OH", "H2O", "N2", "HO2", "H2O2", "Ar"]
DEGREE, CELL, SPEED = 3, 1e-3, 100  # the speed, in m/s, is along each axis
KERNELS = "gradient", "volume", "face", "update", "temperature"


@dataclass(frozen=True)
class Stream:
    """A wave of composition in a uniform, periodic stream, with the default shock capturing."""

    element: str
    cells: int
    viscous: bool
    steps: int

    @property
    def dimension(self) -> int:
        return DIMENSION[self.element]

    @property
    def wavenumber(self) -> float:
        return 2 * math.pi / (self.cells * CELL)

    def write(self, bench: Bench) -> Path:
        axes = list("xyz"[: self.dimension])
        sine = f"sin({self.wavenumber!r}*({' + '.join(axes)}))"
        fractions = dict.fromkeys(SPECIES, 0.1) | {
            "N2": f"0.1 + 0.05*{sine}",
            "Ar": f"0.1 - 0.05*{sine}",
        }
        box = {
            "lower": [0 for _ in axes],
            "upper": [self.cells * CELL for _ in axes],
            "cells": [self.cells for _ in axes],
            "element": self.element,
            "periodic": axes,
        }
        case = {
            "mechanism": {"file": "h2-oconaire", "species": SPECIES},
            "mesh": {"box": box},
            "physics": {"reactions": False, "viscous": self.viscous},
            "scheme": {"degree": DEGREE},
            "initial": [{"T": 600, "p": 1e5, "velocity": [SPEED for _ in axes], "Y": fractions}],
            "time": {"steps": self.steps},
        }
        return harness.write_case(bench, case)

    def check(self, run: Run) -> float:
        """The error over the change. Diffusion, which is slow here, counts as error."""
        run.check_conservation()
        nodes = run.nodes()
        phase = self.wavenumber * (nodes["x"] + nodes["y"] + nodes["z"])
        moved = np.sin(phase - self.wavenumber * self.dimension * SPEED * run.summary["time"])
        wrong = (nodes["Y_N2"] - 0.1) / 0.05 - moved
        error = float(np.linalg.norm(wrong) / np.linalg.norm(moved - np.sin(phase)))
        require(error < 0.02, f"the wave's error is {error:.2g} of its change")
        return error

    def least_bytes(self) -> dict[str, float]:
        """For a node and a stage, if each kernel read or wrote each of its arrays once."""
        conserved = len(SPECIES) + self.dimension + 1
        state, diffusion = conserved + 2, conserved * self.viscous
        sides = diffusion * 2 * self.dimension / (DEGREE + 1)
        doubles = {
            "gradient": state + diffusion + sides,
            "volume": state + conserved,
            "face": state + 2 * conserved + 2 * diffusion + sides,
            "update": 4 * conserved + diffusion,
            "temperature": state + 1,
        }
        return {name: 8.0 * count for name, count in doubles.items()}


STREAMS = {
    "inviscid, 2D": Stream("quad", 64, False, 100),
    "viscous, 2D": Stream("quad", 64, True, 40),
    "inviscid, 3D": Stream("hex", 12, False, 40),
    "viscous, 3D": Stream("hex", 12, True, 20),
}


def best_run(bench: Bench, stream: Stream) -> Run:
    runs = [harness.run_solver(bench, stream.write(bench)) for _ in range(bench.size(2, 1))]
    return min(runs, key=lambda run: run.summary["loop_seconds"])


def count_operations(bench: Bench, stream: Stream) -> dict[str, float]:
    """By kernel, for a node and a stage: what one more step adds, on a small mesh."""
    compiler, counts = harness.HERE / "counting_cc.py", bench.scratch / "operations.txt"
    environment = {
        "STARFLAME_CC": str(compiler),
        # The kernel cache knows a compiler only by its name and flags.
        "STARFLAME_CFLAGS": f"-DCOUNTING={zlib.crc32(compiler.read_bytes())}",
        "OPERATIONS_FILE": str(counts),
    }
    added: Counter[str] = Counter()
    for steps, sign in (2, -1), (3, 1):
        counts.write_text("")
        small = replace(stream, cells=8 if stream.dimension == 3 else 16, steps=steps)
        run = harness.run_solver(bench, small.write(bench), environment=environment)
        for name, count in map(str.split, counts.read_text().splitlines()):
            added[name.removeprefix("sf_")] += sign * int(count)
    work = run.summary["nodes"] * harness.STAGES["ssprk3"]
    return {name: count / work for name, count in added.items()}


def kernels(bench: Bench) -> list[Record]:
    if os.uname().machine != "x86_64":
        raise NotMeasured("operations are counted only on x86-64")
    with harness.on_cores(1):
        peak, bandwidth = map(float, harness.execute(harness.program("bench-machine")).split())
    records = []
    for name, stream in bench.chosen(STREAMS).items():
        harness.say(f"  {name}")
        run = best_run(bench, stream)
        error, seconds = stream.check(run), run.summary["codelet_seconds"]
        operations, traffic = count_operations(bench, stream), stream.least_bytes()
        shares = {}
        for kernel in filter(seconds.get, KERNELS):
            ns = run.per_node_and_stage(seconds[kernel])
            shares[kernel] = {
                "ns": ns,
                "operations": operations[kernel],
                "bytes": traffic[kernel],
                "of_peak": 1e9 * operations[kernel] / ns / peak,
                "of_bandwidth": 1e9 * traffic[kernel] / ns / bandwidth,
            }
        records.append(
            {
                "case": name,
                "nodes": run.summary["nodes"],
                "ns": run.per_node_and_stage(run.summary["loop_seconds"]),
                "error": error,
                "kernels": shares,
                "peak_operations_per_second": peak,
                "bandwidth_bytes_per_second": bandwidth,
            }
        )
    return records


def growth(bench: Bench) -> list[Record]:
    records = []
    inviscid = {name: stream for name, stream in STREAMS.items() if not stream.viscous}
    for name, usual in bench.chosen(inviscid).items():
        harness.say(f"  {name}")
        cells = math.ceil(usual.cells * 10 ** (1 / usual.dimension))
        large = replace(usual, cells=cells, steps=usual.steps // 2)
        runs = best_run(bench, usual), best_run(bench, large)
        large.check(runs[1])
        nodes = [run.summary["nodes"] for run in runs]
        state_bytes = 8 * nodes[1] * (len(SPECIES) + usual.dimension + 1)
        records.append(
            {
                "case": name,
                "nodes": nodes,
                "ns": [run.per_node_and_stage(run.summary["loop_seconds"]) for run in runs],
                "peak_bytes": runs[1].peak_bytes,
                "copies_of_state": runs[1].peak_bytes / state_bytes,
            }
        )
    return records
