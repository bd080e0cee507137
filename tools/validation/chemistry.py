"""The three studies of DGODE. Their scripts are under cases/."""

import json
import subprocess
import sys
from typing import Any

from validation.item import CASES, Findings, Row, Workspace, near, small
from validation.results import ValidationError


def study(workspace: Workspace, name: str) -> dict[str, Any]:
    path = workspace.folder / "result.json"
    if not path.exists() or "--force" in workspace.options:
        path.unlink(missing_ok=True)
        command = [sys.executable, str(CASES / name / "run.py"), "-o", str(workspace.folder)]
        status = subprocess.run(command, stdout=subprocess.DEVNULL, check=False).returncode
        if not path.exists():
            raise ValidationError(f"cases/{name}/run.py ended with status {status}")
    result: dict[str, Any] = json.loads(path.read_bytes())
    if not result["passed"]:
        workspace.missed.append(f"the check of cases/{name}/run.py")
    return result


def convergence(workspace: Workspace) -> Findings:
    orders = study(workspace, "dgode-convergence")["orders"]
    rows = []
    for degree, order in enumerate(orders):
        exact = 2 * degree + 1
        met = abs(order - exact) < 0.25
        rows.append(
            Row(f"order at degree {degree}", f"{exact}", f"{exact}", f"{order}", "±0.25", met)
        )
    return Findings(rows, workspace.folder / "figure.png")


def reactor(workspace: Workspace) -> Findings:
    result = study(workspace, "reactor-gri30")
    delays = 1e6 * result["cantera_ignition_delay"], 1e6 * result["ignition_delay"]
    temperatures = result["cantera_final_temperature"], result["final_temperature"]
    rows = [
        near("time to 2400 K, µs", "plots", *delays, 1e-3, ".4f"),
        near("T at 100 µs, K", "plots", *temperatures, 1e-4, ".2f"),
        small("largest error of a mass fraction, relative", "plots", result["species_error"], 0.01),
    ]
    return Findings(rows, workspace.folder / "figure.png")


def stiffness(workspace: Workspace) -> Findings:
    result = study(workspace, "znd-stiffness")
    rows = [
        Row("highest degree", "plots", "", str(result["highest_degree"])),
        Row(
            "degree at the peak of heat release",
            "plots",
            "",
            str(result["degree_at_peak_heat_release"]),
        ),
        Row("degree 0.1 m behind the shock", "plots", "", str(result["last_degree"])),
    ]
    return Findings(rows, workspace.folder / "figure.png")
