"""Work-precision curves: lists of points, each with an `rtol`, an `error` and a time in `ns`."""

import math
from itertools import pairwise

from benchmark.harness import Record


def time_at_error(curve: list[Record], error: float) -> float | None:
    """The least time in which a curve has that error or less, or None if it never does.

    Between neighbouring tolerances it follows a power law. Nothing is extrapolated: a curve that is
    more accurate throughout is charged its cheapest point."""
    times: list[float] = [point["ns"] for point in curve if point["error"] <= error]
    for loose, tight in pairwise(sorted(curve, key=lambda point: -point["rtol"])):
        if 0 < tight["error"] <= error < loose["error"]:
            share = math.log(loose["error"] / error) / math.log(loose["error"] / tight["error"])
            times.append(loose["ns"] * (tight["ns"] / loose["ns"]) ** share)
    return min(times, default=None)
