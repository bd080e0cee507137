"""The parts of the page that are written from results. Each stands between two comments."""

import platform
import re
from collections.abc import Iterable
from pathlib import Path

from validation.item import Row
from validation.results import Run, ValidationError


def processor() -> str:
    info = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", info.read_text() if info.exists() else "")
    return name[1] if name else platform.machine()


def span(values: Iterable[int]) -> str:
    least, *_, most = sorted(2 * list(values))
    return f"{least:,}" if least == most else f"{least:,} to {most:,}"


def effort(runs: list[Run], seconds: float) -> str:
    """The size and time of an item's runs, as a sentence."""
    cost = f"{seconds:,.0f} s of CPU time on {processor()}."
    if not runs:
        return cost
    sizes = {key: span(run.summary[key] for run in runs) for key in ("elements", "degree", "steps")}
    count = "1 run" if len(runs) == 1 else f"{len(runs)} runs"
    return (
        f"{count} of {sizes['elements']} elements, degree {sizes['degree']} "
        f"and {sizes['steps']} steps; {cost}"
    )


def table(rows: list[Row]) -> str:
    lines = ["| | Paper | Reference | starflame | Bound |", "|---|---|---|---|---|"]
    for row in rows:
        bound = row.bound if row.met else f"{row.bound}: **missed**"
        lines.append(f"| {' | '.join([row.quantity, row.paper, row.reference, row.ours, bound])} |")
    return "\n".join(lines)


def replace_part(page: Path, name: str, text: str) -> None:
    opening, closing = f"<!-- {name}: written by tools/validate -->\n", f"<!-- end of {name} -->"
    before, found, rest = page.read_text(encoding="utf-8").partition(opening)
    _, closed, after = rest.partition(closing)
    if not (found and closed):
        raise ValidationError(f"{page} needs the lines {opening.strip()} and {closing}")
    draft = page.with_suffix(".part")
    draft.write_text(f"{before}{opening}\n{text}\n\n{closing}{after}", encoding="utf-8")
    draft.replace(page)
