#!/usr/bin/env python3
"""Measures the order of DGODE on y' = -y, for each degree."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tools"))
import reactor_study as study

# isort: split
import math

MECHANISM = Path(__file__).with_name("decay.yaml")
END = 4
STEPS = [1, 2, 4, 8, 16, 32, 64]
ROUND_OFF = 2e-16


def error(degree: int, steps: int) -> float:
    """Tolerances this wide accept every step as it is tried."""
    fixed = {"step": END / steps, "start_degree": degree, "max_degree": 5, "rtol": 0.9, "atol": 0.9}
    result = study.reactor(MECHANISM, T=300, p=1e5, X="A:1", end=END, **fixed)
    if sum(result["substeps"]) != steps:
        sys.exit(f"error: degree {degree} did not keep its {steps} steps")
    return abs(float(result["Y"][0]) - math.exp(-END))


def main() -> None:
    folder = study.output_folder(__file__, __doc__)
    figure, (axes,) = study.new_figure(1)
    orders = []
    for degree in range(6):
        # A long step of odd degree ends below 0, which DGODE does not allow.
        steps = STEPS[degree == 1 :]
        errors = [error(degree, count) for count in steps]
        coarse, fine = [value for value in errors if value > ROUND_OFF][-2:]
        orders.append(round(math.log2(coarse / fine), 2))
        axes.loglog([END / n for n in steps], errors, "o-", label=f"p = {degree}: {orders[-1]}")
    axes.set(xlabel="step", ylabel=f"error at t = {END}")
    axes.legend(title="order", fontsize="small")
    passed = all(abs(order - 2 * degree - 1) < 0.25 for degree, order in enumerate(orders))
    study.finish(folder, figure, {"orders": orders}, passed)


if __name__ == "__main__":
    main()
