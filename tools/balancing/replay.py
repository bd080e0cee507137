"""Simulates large clusters: a real run's costs go through the solver's own balancer.

docs/clusters.md states the model.
"""

import ctypes
import math
import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from balancing.costs import Costs, Reals
from reactor_study import ROOT

Cut = NDArray[np.intc]
SOURCES = ROOT / "src"


@dataclass(frozen=True)
class Cluster:
    """What the replay assumes. These are not measurements."""

    latency: float = 5e-6  # s, of a message
    bandwidth: float = 1e9  # bytes/s, to a rank
    exchanges: int = 2  # in a step; none is hidden behind work
    messages: int = 24  # that a rank receives in an exchange
    rebuild: float = 1e-6  # s, to build one node of a block that moves
    fast_every: int = 4  # in the mixed cluster, one rank in so many
    fast_speed: float = 4  # is so many times as fast

    def speeds(self, ranks: int, mixed: bool) -> Reals:
        return np.where(mixed & (np.arange(ranks) % self.fast_every == 0), self.fast_speed, 1.0)

    def reduction(self, ranks: int, doubles: int) -> float:
        return 2 * (math.log2(ranks) * self.latency + 8 * doubles / self.bandwidth)


@dataclass(frozen=True)
class Outcome:
    """Of one simulated run."""

    ranks: int
    mixed: bool
    balanced: bool
    efficiency: float  # the time of perfectly shared work, over the simulated time
    imbalance: float
    communication: float  # shares of the simulated time
    reviews: float
    migration: float


class Load(ctypes.Structure):
    """sf_load"""

    _fields_ = (
        *((name, ctypes.c_int) for name in ("blocks", "ranks")),
        *((name, ctypes.c_void_p) for name in ("cost", "speed", "move")),
    )


class Balancer:
    """src/tasks/balance.c, compiled into `folder`."""

    def __init__(self, folder: Path) -> None:
        path = folder.resolve() / "balance.so"
        flags = ["-O2", "-shared", "-fPIC", f"-I{SOURCES}", "-o", str(path)]
        source = str(SOURCES / "tasks" / "balance.c")
        subprocess.run([os.environ.get("CC", "cc"), *flags, source, "-lm"], check=True)
        self.library = ctypes.CDLL(str(path))
        path.unlink()
        self.library.sf_balance_makespan.restype = ctypes.c_double
        self.library.sf_balance_move_time.restype = ctypes.c_double
        self.library.sf_balance_propose.restype = ctypes.c_bool

    def call(self, name: str, cost: Reals, speed: Reals, move: Reals, *cuts: Cut) -> float:
        load = Load(len(cost), len(speed), cost.ctypes.data, speed.ctypes.data, move.ctypes.data)
        function = getattr(self.library, f"sf_balance_{name}")
        return float(function(ctypes.byref(load), *(cut.ctypes for cut in cuts)))

    def window(self, step_seconds: float, blocks: int) -> int:
        return int(self.library.sf_balance_window(ctypes.c_double(step_seconds), blocks))


@dataclass(frozen=True)
class Replay:
    """Refines the recorded run's mesh until every rank has the blocks that its ranks had."""

    costs: Costs
    recorded_ranks: int
    dimension: int
    node_bytes: float
    balancer: Balancer
    cluster: Cluster
    steps: int

    def step_communication(self, ranks: int) -> float:
        """The halo of a square or cubic share, and the reduction that judges a step."""
        cluster, nodes = self.cluster, float(self.costs.nodes.sum()) / self.recorded_ranks
        halo = 2 * self.dimension * math.pow(nodes, 1 - 1 / self.dimension) * self.node_bytes
        exchange = cluster.messages * cluster.latency + halo / cluster.bandwidth
        return cluster.exchanges * exchange + cluster.reduction(ranks, 8)

    def run(self, ranks: int, mixed: bool, balanced: bool) -> Outcome:
        """Starts half-way through the record, from a division by nodes, as a restart would."""
        call, cluster = self.balancer.call, self.cluster
        children = max(1, round(ranks / self.recorded_ranks))
        refinement = math.pow(children, 1 / self.dimension)
        nodes, speed = np.repeat(self.costs.nodes, children), cluster.speeds(ranks, mixed)
        move = nodes * (cluster.rebuild + self.node_bytes / cluster.bandwidth)
        cut, proposed = np.zeros(ranks + 1, np.intc), np.zeros(ranks + 1, np.intc)
        call("divide", nodes, np.ones(ranks), move, cut)

        ideal = work = reviews = migration = 0.0
        step, window = 0, self.balancer.window(math.inf, len(nodes))
        while step < self.steps:
            window = min(window, self.steps - step)
            step += window
            recorded = self.costs.at(self.costs.steps[-1] / 2 + step / refinement)
            predicted, measured = (np.repeat(cost, children) for cost in recorded)
            ideal += window * measured.sum() / speed.sum()
            work += window * call("makespan", measured, speed, move, cut)
            step_seconds = call("makespan", predicted, speed, move, cut)
            window = min(self.balancer.window(step_seconds, len(nodes)), step)
            if not balanced:
                continue
            started = time.thread_time()
            moves = call("propose", predicted, speed, move, cut, proposed)
            reviews += time.thread_time() - started
            reviews += cluster.reduction(ranks, 2 * len(nodes) + ranks)
            if moves:
                migration += call("move_time", measured, speed, move, cut, proposed)
                cut = proposed.copy()

        overheads = (self.steps * self.step_communication(ranks), reviews, migration)
        total = work + sum(overheads)
        shares = (seconds / total for seconds in overheads)
        return Outcome(ranks, mixed, balanced, ideal / total, work / ideal, *shares)
