"""Pictures of fields, and saving a figure small."""

import io
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from profiles.wave import Array
from validation.results import Snapshot


def stacked(panels: int, height: float) -> tuple[Figure, list[Axes]]:
    """Wide panels one above the other, each that many inches high."""
    figure = Figure(figsize=(9.6, panels * height), layout="constrained")
    return figure, [figure.add_subplot(panels, 1, i + 1) for i in range(panels)]


def draw_field(axes: Axes, snapshot: Snapshot, values: Array, label: str, **style: Any) -> None:
    """`values` are [y][x] over the whole domain; `style` goes to imshow."""
    (left, bottom, _), (right, top, _) = 1e3 * snapshot.lower, 1e3 * snapshot.upper
    image = axes.imshow(values, origin="lower", extent=(left, right, bottom, top), **style)
    axes.set(xlabel="x, mm", ylabel="y, mm")
    axes.set_title(f"{label} at {1e6 * snapshot.time:.0f} µs", loc="left", fontsize="medium")
    whole = np.array_equal(values, np.round(values))
    ticks = range(int(values.max()) + 1) if whole else None
    axes.figure.colorbar(image, cax=axes.inset_axes((1.01, 0, 0.015, 1)), ticks=ticks)


def save_small(figure: Figure | Path, path: Path) -> None:
    """With a palette, since the pictures are kept under version control."""
    source: io.BytesIO | Path
    if isinstance(figure, Figure):
        source = io.BytesIO()
        figure.savefig(source, format="png", dpi=110)
    else:
        source = figure
    with Image.open(source) as image:
        fewer = image.convert("RGB").quantize(
            96, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE
        )
    path.parent.mkdir(parents=True, exist_ok=True)
    fewer.save(path, optimize=True)
