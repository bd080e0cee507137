"""A shock through a cylinder of helium, against Haas and Sturtevant's experiment."""

from validation.drawing import draw_field, stacked
from validation.item import Findings, Row, Workspace, entry

IMPACT = 58.8e-6  # s; the shock has 25 mm to go, at 424.9 m/s
EDGE = 0.2  # m; where it meets the bubble

# The front, the stretch of time after the impact in us, and the speeds in m/s that Haas and
# Sturtevant measured, to 10%, and that CompactLES.jl computes over the same stretch. The page names
# the source, and says why the first measurement is no bound.
SPEEDS = {
    "upstream edge on the axis": ("jet", 0, 100, 170, 188),
    "head of the air jet": ("jet", 100, 250, 230, 217),
    "downstream edge": ("downstream", 65, 250, 145, 135),
}


def validate(workspace: Workspace) -> Findings:
    runs = workspace.run(
        entry("helium-bubble", "pure"), entry("helium-bubble", "experiment", variant="experiment")
    )
    rows = []
    for name, (front, start, end, measured, computed) in SPEEDS.items():
        pure, impure = (
            -run.front_speed(front, IMPACT + 1e-6 * start, IMPACT + 1e-6 * end)
            for run in runs.values()
        )
        quantity, reference = f"{name}, {start} to {end} µs, m/s", f"{measured} ({computed})"
        bound = ("±10%", abs(impure / measured - 1) < 0.1) if start else ("", True)
        rows.append(Row(quantity, "plots", reference, f"{impure:.0f} ({pure:.0f} pure)", *bound))

    figure, (field, paths) = stacked(2, 2.6)
    snapshot = runs["pure"].snapshot()
    density = snapshot.sample("rho", *snapshot.axes(900))
    draw_field(field, snapshot, density, "Pure helium: density, kg/m³,", cmap="Greys")
    for colour, front in enumerate(("downstream", "jet", "upstream")):
        for (name, run), line in zip(runs.items(), ("-", "--"), strict=True):
            time, way = run.history["time"] - IMPACT, EDGE - run.history[f"front_{front}"]
            paths.plot(1e6 * time, 1e3 * way, f"C{colour}{line}", label=f"{front}, {name}")
    paths.set(xlabel="time after the impact, µs", ylabel="distance from the impact, mm")
    paths.legend(ncols=3, fontsize="small")
    return Findings(rows, figure)
