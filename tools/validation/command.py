"""The list of items, and the command that goes through it."""

import argparse
import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from reactor_study import PROGRAM, ROOT
from validation import (
    chemistry,
    detonation_1d,
    detonation_2d,
    flame,
    helium_bubble,
    page,
    shear_layer,
    shock_tube,
    species_jump,
    thermal_bubble,
)
from validation.drawing import save_small
from validation.item import Findings, Workspace
from validation.results import ValidationError

ITEMS: dict[str, Callable[[Workspace], Findings]] = {
    "dgode-convergence": chemistry.convergence,
    "reactor-gri30": chemistry.reactor,
    "znd-stiffness": chemistry.stiffness,
    "species-jump": species_jump.constant_temperature,
    "species-jump-temperature": species_jump.temperature_jump,
    "species-jump-smooth": species_jump.smooth_temperature,
    "thermal-bubble": thermal_bubble.one_lap,
    "thermal-bubble-convergence": thermal_bubble.convergence,
    "shock-tube": shock_tube.validate,
    "helium-bubble": helium_bubble.validate,
    "detonation-1d-znd": detonation_1d.from_profile,
    "detonation-1d": detonation_1d.from_driver,
    "flame": flame.validate,
    "shear-layer-2d": shear_layer.planar,
    "shear-layer-3d": shear_layer.wrinkled,
    "detonation-2d": detonation_2d.validate,
}


def parse(description: str | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=description, epilog=f"items: {' '.join(ITEMS)}", allow_abbrev=False
    )
    add = parser.add_argument
    add("items", metavar="ITEM", nargs="*", help="only these (default: all)")
    add("--skip", metavar="ITEM", action="append", default=[], help="not this one")
    output, document = ROOT / "output" / "validation", ROOT / "docs" / "validation.md"
    add("-o", "--output", metavar="DIR", type=Path, default=output, help="where the runs go")
    add("--page", metavar="FILE", type=Path, default=document, help="the page to bring up to date")
    add("--cores", metavar="N", help="how many the runs share (default: all)")
    add("--set", metavar="KEY=VALUE", action="append", default=[], help="changes every case")
    add("--force", action="store_true", help="replaces results whose case has changed")
    options = parser.parse_args()
    for name in options.items + options.skip:
        if name not in ITEMS:
            parser.error(f"there is no item '{name}'; choose from {', '.join(ITEMS)}")
    if not options.page.is_file():
        parser.error(f"there is no page {options.page}; give a copy of {document}")
    if not PROGRAM.exists():
        parser.error(f"{PROGRAM} is not built yet; tools/run builds it")
    return options


@contextmanager
def timed(folder: Path) -> Iterator[list[float]]:
    """Gives the CPU seconds of each sitting that wrote the results now in an item's folder."""
    record = folder / "sittings.json"
    earlier = json.loads(record.read_bytes())["sittings"] if record.exists() else []

    def outputs() -> set[str]:
        paths = [*folder.glob("*/solution-*.vtkhdf"), *folder.glob("result.json")]
        return {f"{path.relative_to(folder)} {path.stat().st_mtime_ns}" for path in paths}

    seconds: list[float] = []
    before, start = outputs(), sum(os.times()[2:4])
    try:
        yield seconds
    finally:
        now = outputs()
        latest: dict[str, Any] = {
            "seconds": sum(os.times()[2:4]) - start,
            "wrote": sorted(now - before),
        }
        sittings = [sitting for sitting in [*earlier, latest] if now & set(sitting["wrote"])]
        record.write_text(json.dumps({"version": 1, "sittings": sittings}), encoding="utf-8")
        seconds += [sitting["seconds"] for sitting in sittings]


def run_item(name: str, options: argparse.Namespace) -> list[str]:
    """Returns what was missed."""
    words = [f"--set={setting}" for setting in options.set] + ["--force"] * options.force
    if options.cores:
        words += ["--cores", options.cores]
    workspace = Workspace(options.output / name, words)
    workspace.folder.mkdir(parents=True, exist_ok=True)
    with timed(workspace.folder) as seconds:
        findings = ITEMS[name](workspace)
    picture = f"images/{name}.png"
    save_small(findings.figure, options.page.parent / picture)
    parts = [page.table(findings.rows), page.effort(workspace.runs, sum(seconds))]
    if options.set:
        parts.append("Run with " + ", ".join(f"`{setting}`" for setting in options.set) + ".")
    parts += [f"**Missed:** {note}" for note in workspace.missed]
    print(*parts, sep="\n", flush=True)
    page.replace_part(options.page, name, "\n\n".join([*parts, f"![{name}]({picture})"]))
    return workspace.missed + [row.quantity for row in findings.rows if not row.met]


def main(description: str | None) -> int:
    """The exit status is 0 if every bound was met, 2 for a wrong option, and otherwise 1."""
    options = parse(description)
    faults = {}
    for name in [name for name in options.items or ITEMS if name not in options.skip]:
        print(f"\n{name}", flush=True)
        try:
            faults[name] = [f"missed {what}" for what in run_item(name, options)]
        except (ValidationError, OSError) as error:
            faults[name] = [f"error: {error}"]
        except KeyboardInterrupt:
            print("Stopped. The same command resumes.", file=sys.stderr)
            return 1
    print()
    for name, found in faults.items():
        print(f"{name:28}{'; '.join(found) or 'pass'}")
    return int(any(faults.values()))
