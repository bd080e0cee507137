"""Rewrites the tables and the picture of the manual's page from a file of results."""

import json
import re
from pathlib import Path

from benchmark import tables
from benchmark.harness import Failure, Record, require
from benchmark.rows import FORMAT_VERSION

PICTURE = "images/work-precision.png"
CURVE_ROWS = "chemistry_10ns", "chemistry_1us", "cvode"


def with_sections(page: str, sections: dict[str, str]) -> str:
    """Replaces what stands between <!-- bench NAME --> and <!-- end -->."""
    for name, text in sections.items():
        marked = re.search(rf"<!-- bench {name} -->\n((?:(?!<!--).)*)<!-- end -->", page, re.DOTALL)
        if not marked:
            raise Failure(f"the page lacks <!-- bench {name} --> or its <!-- end -->")
        page = f"{page[: marked.start(1)]}\n{text}\n\n{page[marked.end(1) :]}"
    return page


def draw_curves(records: list[Record], path: Path) -> None:
    """A panel for each mechanism and step."""
    from matplotlib.figure import Figure  # slow to import, and only needed here

    panels: dict[str, dict[str, list[Record]]] = {}
    for found in sorted(records, key=lambda found: found["case"], reverse=True):
        curves = panels.setdefault(found["case"], {"DGODE": found["curve"]})
        curves[found["peer"]] = found["peer_curve"]
    figure = Figure(figsize=(2.7 * len(panels) + 0.3, 3), layout="constrained")
    for place, (title, curves) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(1, len(panels), place)
        for label, curve in curves.items():
            errors, times = zip(*((p["error"], p["ns"] / 1e3) for p in curve), strict=True)
            axes.loglog(errors, times, ".-", label=label)
        axes.set(title=title, xlabel="error", ylabel="µs per state" if place == 1 else "")
        axes.grid(alpha=0.3)
    figure.legend(handles=figure.axes[0].lines, loc="outside lower center", ncols=3, frameon=False)
    figure.savefig(path, dpi=80)


def publish(source: Path, page: Path) -> None:
    try:
        results = json.loads(source.read_text(encoding="utf-8"))
        require(
            results["format_version"] == FORMAT_VERSION,
            f"{source} is not of format version {FORMAT_VERSION}",
        )
        sections = tables.sections(results)
        curves = [found for name in CURVE_ROWS for found in results["details"].get(name, [])]
    except (ValueError, KeyError, TypeError) as cause:
        raise Failure(f"{source} does not come from tools/bench --json: {cause!r}") from cause
    require(not results["failed"], f"{source} has rows that failed: {', '.join(results['failed'])}")
    sections["curves"] = (
        f"![Time per state against error]({PICTURE})" if curves else "No curve was measured."
    )
    text = with_sections(page.read_text(encoding="utf-8"), sections)
    if curves:
        (page.parent / PICTURE).parent.mkdir(exist_ok=True)
        draw_curves(curves, page.parent / PICTURE)
    page.write_text(text, encoding="utf-8")
