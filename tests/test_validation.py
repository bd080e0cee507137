"""tools/validate and tools/cell-size."""

import json
import shutil
import sys

import pytest

from support import ROOT, execute, run_case, slow
from support.flows import PLAIN, box, subset

ITEM = "species-jump-smooth"


def tool(name, *arguments, **options):
    return execute(sys.executable, ROOT / "tools" / name, *arguments, **options)


@pytest.mark.slow
def test_validate_rewrites_one_part_and_then_resumes(tmp_path):
    page = shutil.copy(ROOT / "docs" / "validation.md", tmp_path / "page.md")
    opening, closing = f"<!-- {ITEM}: written", f"<!-- end of {ITEM} -->"
    old = page.read_text(encoding="utf-8")
    options = ["-o", tmp_path / "runs", "--page", page, "--cores", 1]
    tool("validate", ITEM, *options)
    new = page.read_text(encoding="utf-8")
    assert new.split(opening)[0] == old.split(opening)[0]
    assert new.split(closing)[1] == old.split(closing)[1]
    assert "2 runs of 50 elements, degree 0 to 1" in new
    assert (tmp_path / "images" / f"{ITEM}.png").stat().st_size < 100_000

    checkpoint = tmp_path / "runs" / ITEM / "exact-p1" / "checkpoint.h5"
    written = checkpoint.stat().st_mtime_ns
    tool("validate", ITEM, "flame", "--skip", "flame", *options)
    assert checkpoint.stat().st_mtime_ns == written
    assert page.read_text(encoding="utf-8") == new

    # A sound wave of a few percent is far beyond the bound on the pressure.
    loud = ["--set", "initial.0.p=101325 + 3000*sin(20*pi*x)", "--set", "time.end=10us"]
    assert "different case" in tool("validate", ITEM, *options, *loud, status=1).stdout
    assert page.read_text(encoding="utf-8") == new
    tool("validate", ITEM, *options, *loud, "--force", status=1)
    assert "**missed**" in page.read_text(encoding="utf-8").split(opening)[1].split(closing)[0]


def foil(folder, pressure):
    """A run of no steps, whose highest pressure is that of its start."""
    case = {
        "mechanism": subset("N2", "He"),
        "mesh": box("tri", [225, 30], upper=[0.45, 0.06]),
        "scheme": PLAIN,
        "initial": [{"T": 300, "p": pressure, "Y": {"N2": 1}}],
        "time": {"steps": 0},
    }
    return run_case(folder, case, "--workers", 1).folder


@pytest.mark.parametrize(("length", "width"), [(0.055, 0.03), slow(0.07, 0.04)])
def test_cell_size_of_drawn_tracks(tmp_path, length, width):
    tracks = " + ".join(f"cos(pi*(x/{length} {sign} y/{width}))^16" for sign in "+-")
    cells = json.loads(tool("cell-size", foil(tmp_path, f"1e5*(1 + x)*(2 + {tracks})")).stdout)
    assert cells["length"] == pytest.approx(length, rel=0.02)
    assert cells["width"] == pytest.approx(width)


@pytest.mark.parametrize("pressure", ["1e5*(1 + x)", slow("1e5*(2 + cos(2*pi*y/0.03))")])
def test_cell_size_finds_none_in_a_plain_or_striped_foil(tmp_path, pressure):
    assert "no cells" in tool("cell-size", foil(tmp_path, pressure), status=2).stderr
