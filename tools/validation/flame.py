"""The premixed hydrogen flame, against Cantera's with the same transport model."""

from reactor_study import new_figure
from references.flame import aligned, cantera_flame, flame_speed, profile_errors
from validation.item import Findings, Workspace, entry, near, small

PAPER = {1: "0.641", 2: "0.643"}
TOLERANCE = {1: 0.03, 2: 0.01}
DRAWN = ("H2", "O2", "H2O", "OH", "H", "HO2")


def validate(workspace: Workspace) -> Findings:
    runs = workspace.run(entry("flame", "p1", variant="p1"), entry("flame", "p2"))
    flame = cantera_flame()
    figure, (heat, species) = new_figure(2)
    rows = []
    for (degree, paper), run in zip(PAPER.items(), runs.values(), strict=True):
        speeds = flame.summary["speed"], flame_speed(run.history)
        errors = profile_errors(run.state, flame)
        rows += [
            near(f"degree {degree}: flame speed, m/s", paper, *speeds, TOLERANCE[degree], ".3f"),
            small(f"degree {degree}: error of T, over its peak", "plots", errors.pop("T")),
            small(f"degree {degree}: worst species, over its peak", "plots", max(errors.values())),
        ]
        x = 1e3 * aligned(run.state["x"], run.state["T"])
        heat.plot(x, run.state["T"], label=f"degree {degree}")

    exact_x = 1e3 * aligned(flame.x, flame.temperature)
    heat.plot(exact_x, flame.temperature, "k:", label="Cantera")
    for name in DRAWN:
        species.semilogy(x, run.state[f"Y_{name}"], label=name)
        species.semilogy(exact_x, flame.mass_fractions[:, flame.species.index(name)], "k:")
    heat.set(ylabel="T, K")
    species.set(ylabel="mass fraction at degree 2", ylim=(1e-7, 0.5))
    for axes in (heat, species):
        axes.set(xlabel="distance from 400 K, mm", xlim=(-0.5, 1))
        axes.legend(fontsize="small", ncols=2, loc="lower right")
    return Findings(rows, figure)
