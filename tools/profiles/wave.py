"""A computed wave, its files, and what the commands that make one share."""

import argparse
import csv
import json
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import cantera as ct
import numpy as np
from numpy.typing import NDArray

from profiles.gas import ProfileError, add_mixture_options, fresh_mixture

Array = NDArray[np.float64]
SUMMARY_VERSION = 1


@dataclass
class Wave:
    """In SI units, with x never falling. Two rows at one x are a jump."""

    x: Array
    temperature: Array
    pressure: Array
    velocity: Array
    mass_fractions: Array  # [row][species]
    species: list[str]
    summary: dict[str, float]

    def write_csv(self, path: Path) -> None:
        fractions = np.maximum(self.mass_fractions, 0)  # solvers undershoot by their tolerance
        table = np.column_stack([self.x, self.temperature, self.pressure, self.velocity, fractions])
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(["x", "T", "p", "velocity", *(f"Y_{name}" for name in self.species)])
            writer.writerows([f"{value:.10g}" for value in row] for row in table)


def wave_parser(description: str, example: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, epilog=f"example: {example}", allow_abbrev=False
    )
    add_mixture_options(parser)
    parser.add_argument("-o", "--csv", metavar="FILE", type=Path, help="where the profile goes")
    return parser


def run_command(
    parser: argparse.ArgumentParser, solve: Callable[[ct.Solution, argparse.Namespace], Wave]
) -> int:
    """Writes the profile, prints the summary as JSON, and returns the exit status."""
    options = parser.parse_args()
    status = 2
    try:
        gas = fresh_mixture(options)
        status = 3
        wave = solve(gas, options)
        status = 1
        if options.csv:
            wave.write_csv(options.csv)
    except (ProfileError, ct.CanteraError, OSError) as error:
        print("error:", str(error).strip("*\n"), file=sys.stderr)
        return status
    print(json.dumps({"version": SUMMARY_VERSION} | wave.summary, indent=2))
    return 0
