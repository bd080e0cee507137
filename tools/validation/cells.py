"""The size of detonation cells, from a numerical soot foil.

Triple points draw two families of slanted tracks, which cross in diamonds. Between walls the
lowest harmonic of that pattern is cos(2 pi y / width) cos(2 pi x / length), with a whole number
of half widths across the channel. So the size is read from the peak of the foil's spectrum.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.fft import dct

from profiles.wave import Array
from validation.results import Snapshot, ValidationError

PIXELS = 1500
FAINTEST = 0.01  # contrast below which there is no pattern to speak of


@dataclass
class Cells:
    """Lengths are in m."""

    length: float
    width: float
    across: float  # how many cells span the channel
    contrast: float  # root mean square of the pressure's variation across the channel, relative
    share: float  # of that variation's power, the part with this width
    start: float
    end: float


def cells_of_foil(x: Array, height: float, foil: Array) -> Cells:
    """`foil` is [y][x], at the centres of equal pixels that fill the channel's height."""
    relief = foil / foil.mean(axis=0) - 1
    contrast = float(np.sqrt(np.mean(relief**2)))
    if contrast < FAINTEST:
        raise ValidationError(f"no cells: the highest pressure varies by only {contrast:.2%}")
    modes = dct(relief, axis=0) * np.hanning(len(x))
    padded = 64 * len(x)
    power = np.sum(modes**2, axis=1)
    mode = int(np.argmax(power))
    peak = int(np.argmax(np.abs(np.fft.rfft(modes[mode], padded))))
    if peak < padded / len(x):
        raise ValidationError("no cells: the pattern does not repeat along x in this stretch")
    return Cells(
        length=float(padded * (x[1] - x[0]) / peak),
        width=2 * height / mode,
        across=mode / 2,
        contrast=contrast,
        share=float(power[mode] / power.sum()),
        start=float(x[0]),
        end=float(x[-1]),
    )


def measure_cells(snapshot: Snapshot, between: Sequence[float] | None = None) -> Cells:
    x, y = snapshot.axes(PIXELS)
    foil = snapshot.sample("p_max", x, y)
    if between is None:
        swept = x[foil.min(axis=0) > 2 * foil.min()]
        reached = swept[-1] if len(swept) else x[-1]
        between = [x[0] + share * (reached - x[0]) for share in (0.59, 0.99)]
    inside = (x >= between[0]) & (x <= between[1])
    if inside.sum() < 16:
        raise ValidationError(
            f"too little of the channel lies between {between[0]:g} and {between[1]:g} m"
        )
    height = float(snapshot.upper[1] - snapshot.lower[1])
    return cells_of_foil(x[inside], height, foil[:, inside])
