"""The cellular detonation in the whole channel."""

import numpy as np

from validation.cells import PIXELS, measure_cells
from validation.detonation_1d import znd_wave
from validation.drawing import draw_field, stacked
from validation.item import Findings, Row, Workspace, conservation, entry


def validate(workspace: Workspace) -> Findings:
    (run,) = workspace.run(entry("detonation-2d", "channel", variant="workstation")).values()
    snapshot = run.snapshot()
    cells = measure_cells(snapshot)
    stretch = f"x = {cells.start:.2f} to {cells.end:.2f} m"
    speed = run.front_speed("shock", 0.6 * snapshot.time)
    degree = max(p for p in range(6) if run.history[f"nodes_degree_{p}"][-1])
    rows = [
        Row(f"cell length, {stretch}, mm", "55", "", f"{1e3 * cells.length:.0f}"),
        Row("cell width there, mm", "30", "", f"{1e3 * cells.width:.0f}"),
        Row("mean speed, m/s", "", f"{znd_wave().summary['speed']:.0f} (CJ)", f"{speed:.0f}"),
        Row("highest DGODE degree at the end", "3", "", str(degree)),
        conservation("1e-15", run),
    ]

    figure, (soot, heat, degrees) = stacked(3, 1.85)
    x, y = snapshot.axes(PIXELS)
    foil = snapshot.sample("p_max", x, y) / 1e3
    low, high = np.percentile(foil[:, (x > cells.start) & (x < cells.end)], [1, 99])
    draw_field(
        soot, snapshot, foil, "Highest pressure so far, kPa,", cmap="Greys", vmin=low, vmax=high
    )
    draw_field(heat, snapshot, snapshot.sample("T", x, y), "Temperature, K,", cmap="inferno")
    used = snapshot.sample("ode_degree", x, y, nearest=1)
    draw_field(degrees, snapshot, used, "DGODE degree", cmap="Blues")
    return Findings(rows, figure)
