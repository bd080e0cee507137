"""Import this first in a tool. If packages are missing, it restarts the tool under tools/python."""

import importlib.util
import os
import sys
from pathlib import Path

PACKAGES = ("cantera", "h5py", "matplotlib", "numpy", "scipy", "yaml")

if not os.environ.get("STARFLAME_IN_VENV") and not all(map(importlib.util.find_spec, PACKAGES)):
    python = str(Path(__file__).resolve().with_name("python"))
    os.execv(python, [python, *sys.argv])
