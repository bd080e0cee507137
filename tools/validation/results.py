"""Reading what a run has written."""

import csv
import io
import json
import subprocess
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from scipy.spatial import KDTree

from profiles.wave import Array
from reactor_study import PROGRAM

Columns = dict[str, Array]


class ValidationError(Exception):
    """Something could not be run or measured."""


def read_columns(lines: Iterable[str]) -> Columns:
    names, *rows = csv.reader(lines)
    table = np.array([[float(cell or "nan") for cell in row] for row in rows])
    return dict(zip(names, table.T, strict=True))


class Snapshot:
    """A 2D snapshot, or the plane of x and y nearest to z = 0 in a 3D one."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with h5py.File(path) as file:
            points: Array = file["VTKHDF/Points"][:]
            offsets = file["VTKHDF/Offsets"][:]
            self.time = float(file["VTKHDF/FieldData/TimeValue"][0])
        self.lower, self.upper = points.min(axis=0), points.max(axis=0)
        if self.lower[1] == self.upper[1]:
            raise ValidationError(f"{path} is a snapshot of a 1D run")
        counts = np.diff(offsets)
        centres = np.repeat(np.add.reduceat(points, offsets[:-1]) / counts[:, None], counts, axis=0)
        # Neighbouring cells have points at the same places; this sets them apart.
        self._tree = KDTree(0.6 * points + 0.4 * centres)

    def axes(self, pixels: int) -> tuple[Array, Array]:
        """The centres of square pixels, with that many along x."""
        extent = self.upper - self.lower
        rows = max(2, round(pixels * extent[1] / extent[0]))
        return (
            self.lower[0] + extent[0] * (np.arange(pixels) + 0.5) / pixels,
            self.lower[1] + extent[1] * (np.arange(rows) + 0.5) / rows,
        )

    def sample(self, name: str, x: Array, y: Array, nearest: int = 4) -> Array:
        """An array's values as [y][x], each the mean over that many of the nearest points."""
        with h5py.File(self.path) as file:
            values: Array = file["VTKHDF/PointData"][name][:]
        places = np.stack([*np.meshgrid(x, y), np.zeros((len(y), len(x)))], axis=-1)
        found = self._tree.query(places, k=range(1, nearest + 1))[1]
        return np.array(values[found].mean(axis=-1))


@dataclass
class Run:
    """The output folder of a run."""

    folder: Path

    @cached_property
    def summary(self) -> dict[str, Any]:
        summary: dict[str, Any] = json.loads((self.folder / "summary.json").read_bytes())
        return summary

    @cached_property
    def history(self) -> Columns:
        with (self.folder / "history.csv").open(encoding="utf-8", newline="") as file:
            return read_columns(file)

    @cached_property
    def state(self) -> Columns:
        """The last state, a row to a node."""
        command = [str(PROGRAM), "export", str(self.folder), "--csv", "-"]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
        if done.returncode:
            raise ValidationError(done.stderr.strip())
        return read_columns(io.StringIO(done.stdout))

    def snapshot(self, index: int = -1) -> Snapshot:
        paths = sorted(self.folder.glob("solution-*.vtkhdf"))
        if not paths:
            raise ValidationError(f"{self.folder} has no snapshot")
        return Snapshot(paths[index])

    def deviation(self, name: str, value: float) -> float:
        """How far the last state's column strays from a value."""
        return float(np.abs(self.state[name] - value).max())

    def front_speed(self, name: str, start: float, end: float = np.inf) -> float:
        """The least-squares slope of a front's path between two times."""
        time, position = self.history["time"], self.history[f"front_{name}"]
        chosen = (time >= start) & (time <= end) & np.isfinite(position)
        if chosen.sum() < 3:
            raise ValidationError(f"{self.folder} has no path of '{name}' after {start:g} s")
        return float(np.polyfit(time[chosen], position[chosen], 1)[0])
