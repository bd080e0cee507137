"""The burning shear layers. The paper gives no figure for them, only that they stay stable."""

from validation.drawing import draw_field, stacked
from validation.item import Findings, Row, Workspace, entry
from validation.results import Run


def describe(runs: dict[str, Run]) -> Findings:
    figure, panels = stacked(len(runs), 3)
    rows = []
    for run, axes in zip(runs.values(), panels, strict=True):
        snapshot, summary = run.snapshot(), run.summary
        name = f"degree {summary['degree']}"
        rows += [
            Row(f"{name}: time reached, µs", "stable", "", f"{1e6 * summary['time']:.0f}"),
            Row(f"{name}: highest T at the end, K", "plots", "", f"{run.history['T_max'][-1]:.0f}"),
            Row(
                f"{name}: elements limited, all stages", "0", "", f"{summary['elements_limited']:,}"
            ),
        ]
        water = snapshot.sample("Y_H2O", *snapshot.axes(600))
        draw_field(axes, snapshot, water, f"Mass fraction of H2O, {name},", cmap="Blues")
    return Findings(rows, figure)


def planar(workspace: Workspace) -> Findings:
    return describe(workspace.run(entry("shear-layer-2d", "p1")))


def wrinkled(workspace: Workspace) -> Findings:
    first = entry("shear-layer-3d", "p1")
    second = entry("shear-layer-3d", "p2", variant="p2") | {"start-from": "p1"}
    return describe(workspace.run(first, second))
