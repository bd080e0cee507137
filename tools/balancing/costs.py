"""The cost log of a run."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]


@dataclass(frozen=True)
class Costs:
    """Costs are seconds in one step, [window][block]."""

    steps: Reals  # at which the windows end
    nodes: Reals  # [block]
    predicted: Reals
    measured: Reals

    @staticmethod
    def read(folder: Path) -> "Costs":
        path = folder / "costs.csv"
        rows = path.read_text(encoding="ascii").splitlines()
        if len(rows) < 2:
            raise ValueError(f"{path} is empty: the run was shorter than one window")
        log = np.genfromtxt(rows, delimiter=",", names=True, ndmin=1)
        log = log.reshape(-1, int(log["block"].max()) + 1)
        return Costs(log["step"][:, 0], log["nodes"][0], log["predicted"], log["measured"])

    def explained(self) -> float:
        """The share of the measured costs' variance that the predictions explain, with no fit."""
        return float(1 - np.mean((self.measured - self.predicted) ** 2) / np.var(self.measured))

    def at(self, step: float) -> tuple[Reals, Reals]:
        """The predicted and measured costs, linear between windows."""
        place = np.interp(step, self.steps, np.arange(len(self.steps)))
        first, last, share = int(np.floor(place)), int(np.ceil(place)), place % 1
        return (
            (1 - share) * self.predicted[first] + share * self.predicted[last],
            (1 - share) * self.measured[first] + share * self.measured[last],
        )
