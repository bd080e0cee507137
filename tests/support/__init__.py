"""Driving the starflame command from tests."""

import csv
import json
import os
import subprocess
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pytest
import yaml

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("STARFLAME_BUILD", ROOT / "build")).resolve()
PROGRAM = BUILD / "starflame"


def execute(*command, status=0, env=None, cwd=None, timeout=3600):
    """Runs a command and checks its exit status, unless that is None. `env` adds variables."""
    words = [str(word) for word in command]
    done = subprocess.run(
        words,
        env=os.environ | {name: str(value) for name, value in (env or {}).items()},
        cwd=cwd,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=timeout,
        check=False,
    )
    assert status in (None, done.returncode), (
        f"{' '.join(words)} ended with {done.returncode}:\n{done.stdout[-2000:]}{done.stderr}"
    )
    return done


def slow(*values):
    """Parameters of a test that only --slow runs."""
    return pytest.param(*values, marks=pytest.mark.slow)


def mpirun(ranks):
    """The words that start a command on that many ranks."""
    return ["mpirun", "--oversubscribe", "-n", ranks] if ranks > 1 else []


def starflame(*arguments, ranks=1, **options):
    """Runs the program, with the options of `execute`. The result has stdout and stderr."""
    return execute(*mpirun(ranks), PROGRAM, *arguments, **options)


def _plain(value):
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return str(value) if isinstance(value, Path) else value


def write_case(folder, case, name="case.yaml"):
    """Writes a case from a dict and returns its path."""
    path = Path(folder) / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(yaml.safe_dump(_plain(case), sort_keys=False), encoding="utf-8")
    return path


def load_csv(path):
    """The columns of a table of numbers, by name. An empty cell is NaN."""
    with Path(path).open(encoding="utf-8", newline="") as file:
        names, *rows = csv.reader(file)
    table = np.array([[float(cell or "nan") for cell in row] for row in rows])
    return dict(zip(names, table.reshape(-1, len(names)).T, strict=True))


@dataclass
class Run:
    """The output folder of a run, and what the run printed."""

    folder: Path
    stderr: str = ""

    @cached_property
    def summary(self):
        return json.loads((self.folder / "summary.json").read_text(encoding="utf-8"))

    @cached_property
    def history(self):
        return load_csv(self.folder / "history.csv")

    @cached_property
    def state(self):
        """The columns of the last state, as `starflame export` writes them."""
        path = self.folder.with_name(self.folder.name + ".csv")
        path.unlink(missing_ok=True)
        starflame("export", self.folder, "--csv", path)
        return load_csv(path)


def run_case(folder, case, *arguments, **options):
    """Runs a case, given as a dict or a path, into folder/output. Tests run side by side, so it
    gets one worker unless the arguments choose."""
    if options.get("ranks", 1) == 1 and not {"--workers", "--device"} & set(arguments):
        arguments = (*arguments, "--workers", 1)
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    path = write_case(folder, case) if isinstance(case, dict) else case
    done = starflame("run", path, "-o", folder / "output", *arguments, **options)
    return Run(folder / "output", done.stderr)


def shared_data(*parts):
    """A path in the public data beside the checkout. Skips the test if it is not there."""
    path = ROOT.parent.joinpath("shared", "data", *parts)
    if not path.exists():
        pytest.skip(f"needs {Path('../shared/data', *parts)}", allow_module_level=True)
    return path
