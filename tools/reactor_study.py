"""What the scripts of the reactor studies under cases/ share."""

import venv_setup  # noqa: F401

# isort: split
import argparse
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import cantera as ct
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = Path(os.environ.get("STARFLAME_BUILD", ROOT / "build")) / "starflame"
GRI = Path(ct.__file__).parent / "data" / "gri30.yaml"
ETHYLENE_AIR = "C2H4:1,O2:3,N2:11.28"


def output_folder(script: str, description: str | None) -> Path:
    """Reads the command line, and makes the folder that it names."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("-o", "--output", type=Path, default=Path(script).parent / "output")
    folder: Path = parser.parse_args().output
    if not PROGRAM.exists():
        sys.exit(f"error: {PROGRAM} is not built yet")
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def execute(*command: object) -> str:
    """A command's output. If it fails, its message stands and the script ends."""
    done = subprocess.run([str(word) for word in command], stdout=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(done.returncode)
    return done.stdout


def reactor(mechanism: Path, *flags: str, **options: object) -> dict[str, Any]:
    """Runs `starflame reactor`; max_degree=5 stands for --max-degree 5."""
    words = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    result: dict[str, Any] = json.loads(
        execute(PROGRAM, "reactor", mechanism, "--json", *flags, *words)
    )
    return result


def new_figure(panels: int) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(4.8 * panels, 3.8), layout="constrained")
    return figure, [figure.add_subplot(1, panels, i + 1) for i in range(panels)]


def draw_degree(axes: Axes, x: ArrayLike, degree: ArrayLike) -> None:
    """Adds DGODE's degree on a second vertical axis."""
    twin = axes.twinx()
    twin.step(x, degree, color="black", linewidth=0.8)
    twin.set(ylabel="DGODE degree (black)", ylim=(-0.2, 5.2), yticks=np.arange(6))


def finish(folder: Path, figure: Figure, figures: dict[str, Any], passed: bool) -> None:
    """Writes figure.png and result.json, prints the result, and exits with the verdict."""
    figure.savefig(folder / "figure.png", dpi=130)
    text = json.dumps(figures | {"passed": bool(passed)}, indent=2)
    (folder / "result.json").write_text(text + "\n", encoding="utf-8")
    print(text)
    sys.exit(0 if passed else 3)
