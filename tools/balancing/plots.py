"""The pictures of the study."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from balancing.costs import Costs
from balancing.replay import Outcome

BLUE, RED = "#4477aa", "#ee6677"
MEASURES = {"loop_seconds": "time loop (s)", "imbalance": "imbalance", "idle_share": "idle share"}


def plot_policies(results: dict[str, dict[str, float]], costs: Costs, path: Path) -> None:
    figure = Figure(figsize=(10, 2.6), layout="constrained")
    *panels, scatter = figure.subplots(1, len(MEASURES) + 1, squeeze=False)[0]
    for axes, (key, label) in zip(panels, MEASURES.items(), strict=True):
        bars = axes.barh(list(results), [row[key] for row in results.values()], color=BLUE)
        axes.bar_label(bars, fmt="%.2f", padding=2)
        axes.set(xlabel=label, xmargin=0.25)
        axes.tick_params(labelleft=axes is panels[0])
        axes.invert_yaxis()
    scatter.loglog(1e3 * costs.predicted.ravel(), 1e3 * costs.measured.ravel(), ",", color=RED)
    scatter.axline((1, 1), (2, 2), color="black", linewidth=0.5)
    scatter.set(xlabel="predicted block cost (ms)", ylabel="measured (ms)")
    scatter.tick_params(which="minor", labelbottom=False, labelleft=False)
    scatter.text(0.05, 0.88, f"R² = {costs.explained():.3f}", transform=scatter.transAxes)
    figure.savefig(path, dpi=90)


def plot_replay(outcomes: list[Outcome], path: Path) -> None:
    figure = Figure(figsize=(6, 3), layout="constrained")
    axes = figure.subplots()
    for balanced, mixed in sorted({(row.balanced, row.mixed) for row in outcomes}, reverse=True):
        rows = [row for row in outcomes if (row.balanced, row.mixed) == (balanced, mixed)]
        ranks = [row.ranks for row in rows]
        axes.semilogx(
            ranks,
            np.array([row.efficiency for row in rows]),
            "o--" if mixed else "o-",
            color=BLUE if balanced else RED,
            label=f"{'degree' if balanced else 'none'}, {'mixed' if mixed else 'equal'} ranks",
        )
        axes.set_xticks(ranks, [f"{count:,}" for count in ranks])
    axes.minorticks_off()
    axes.set(title="Simulated, not measured", xlabel="ranks", ylabel="efficiency", ylim=(0, 1))
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(path, dpi=90)
