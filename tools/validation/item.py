"""What an item of the validation is given, and what it hands back."""

import csv
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml
from matplotlib.figure import Figure

from reactor_study import PROGRAM, ROOT
from validation.results import Run, ValidationError

CASES = ROOT / "cases"


@dataclass
class Row:
    quantity: str
    paper: str
    reference: str
    ours: str
    bound: str = ""  # what is asked of our value; empty if it is only reported
    met: bool = True


@dataclass
class Findings:
    rows: list[Row]
    figure: Figure | Path


def near(quantity: str, paper: str, reference: float, ours: float, rtol: float, form: str) -> Row:
    """A row whose value must be within a share of the reference. `form` is a format spec."""
    met = abs(ours / reference - 1) <= rtol
    return Row(quantity, paper, f"{reference:{form}}", f"{ours:{form}}", f"±{100 * rtol:g}%", met)


def small(quantity: str, paper: str, ours: float, most: float | None = None) -> Row:
    """A row for an error, which would be 0 in the exact solution."""
    if most is None:
        return Row(quantity, paper, "0", f"{ours:.1e}")
    return Row(quantity, paper, "0", f"{ours:.1e}", f"< {most:g}", ours < most)


def conservation(paper: str, run: Run) -> Row:
    drift = max(run.summary["drift"].values())
    return small("drift of mass, energy or an element, relative", paper, drift, 1e-12)


def entry(
    case: str, name: str, changes: dict[str, Any] | None = None, **keys: Any
) -> dict[str, Any]:
    """An entry of a batch file, for a folder of cases/."""
    return {"case": str(CASES / case), "name": name, "set": changes or {}} | keys


@dataclass
class Workspace:
    folder: Path
    options: list[str]  # for starflame batch
    runs: list[Run] = field(default_factory=list)
    missed: list[str] = field(default_factory=list)  # what the cases themselves expect

    def run(self, *entries: dict[str, Any], may_fail: Sequence[str] = ()) -> dict[str, Run]:
        """Runs a batch. Only the runs named in `may_fail` may end in a numerical failure."""
        plan, table = self.folder / "batch.yaml", self.folder / "batch.csv"
        plan.write_text(yaml.safe_dump({"cases": list(entries)}, sort_keys=False), encoding="utf-8")
        table.unlink(missing_ok=True)
        command = [str(PROGRAM), "batch", str(plan), "-o", str(self.folder), *self.options]
        status = subprocess.run(command, check=False).returncode
        if not table.exists():
            raise ValidationError(f"starflame batch ended with status {status}")
        runs = {}
        with table.open(encoding="utf-8", newline="") as file:
            for row in csv.DictReader(file):
                name, result = row["run"], row["result"]
                runs[name] = Run(self.folder / name)
                allowed = name in may_fail and result == "error" and row["steps"]
                if result == "fail":
                    self.missed.append(f"{name}: {row['note']}")
                elif result != "pass" and not allowed:
                    raise ValidationError(f"{name}: {result}: {row['note']}")
        self.runs += runs.values()
        return runs
