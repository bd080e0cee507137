"""Mechanisms and fresh mixtures, named as they are to starflame."""

import argparse
import contextlib
import math
import sys
import tempfile
from pathlib import Path

import cantera as ct

BUNDLED = Path(__file__).resolve().parents[2] / "mechanisms"


class ProfileError(Exception):
    """The wave that was asked for does not exist, or cannot be computed."""


def finite(text: str) -> float:
    value = float(text)
    if not math.isfinite(value):
        raise ValueError(text)
    return value


def positive(text: str) -> float:
    value = finite(text)
    if value <= 0:
        raise ValueError(text)
    return value


def load_mechanism(
    name: str, phase: str = "", thermo: str | None = None, transport: str | None = None
) -> ct.Solution:
    """A bundled mechanism, a YAML file that Cantera can find, or a Chemkin file."""
    bundled = BUNDLED / f"{name}.yaml"
    if Path(name).name == name and bundled.is_file():
        name = str(bundled)
    if Path(name).suffix.lower() in (".yaml", ".yml"):
        if thermo or transport:
            raise ProfileError("--thermo and --transport go with a Chemkin file")
        return ct.Solution(name, phase)
    if not Path(name).is_file():
        known = ", ".join(sorted(path.stem for path in BUNDLED.glob("*.yaml")))
        raise ProfileError(f"there is no file '{name}'; bundled mechanisms: {known}")

    from cantera import ck2yaml

    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(sys.stderr):
        converted = str(Path(folder, "mechanism.yaml"))
        try:
            ck2yaml.convert(
                name, thermo, transport, out_name=converted, quiet=True, permissive=True
            )
        except ck2yaml.InputError as error:
            raise ProfileError(f"{name}: {error}") from error
        return ct.Solution(converted, phase)


def add_mixture_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("mechanism", metavar="MECH", help="a bundled name, a Cantera YAML file or a Chemkin file")
    add("--thermo", metavar="FILE", help="Chemkin thermodynamic data")
    add("--transport", metavar="FILE", help="Chemkin transport data")
    add("--phase", metavar="NAME", default="", help="a phase of the YAML file, if not its first")
    add("--T", metavar="K", type=positive, required=True, help="the fresh gas's temperature")
    add("--p", metavar="PA", type=positive, required=True, help="its pressure")
    composition = parser.add_mutually_exclusive_group(required=True)
    composition.add_argument("--X", help="its mole fractions, as in H2:2,O2:1")
    composition.add_argument("--Y", help="or its mass fractions")


def fresh_mixture(options: argparse.Namespace) -> ct.Solution:
    gas = load_mechanism(options.mechanism, options.phase, options.thermo, options.transport)
    if options.X is not None:
        gas.TPX = options.T, options.p, options.X
    else:
        gas.TPY = options.T, options.p, options.Y
    return gas
