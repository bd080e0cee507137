"""A periodic square or cube as a Gmsh 2.2 file, with the names that PyFR wants."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

DIMENSION = {"tri": 2, "quad": 2, "hex": 3}
GMSH_TYPE = {"line": 1, "tri": 2, "quad": 3, "hex": 5}
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
# The elements of one cell, each as its corners.
PIECES: dict[str, list[list[tuple[int, ...]]]] = {
    "line": [[(0,), (1,)]],
    "tri": [[SQUARE[0], SQUARE[1], SQUARE[2]], [SQUARE[0], SQUARE[2], SQUARE[3]]],
    "quad": [[*SQUARE]],
    "hex": [[(*corner, z) for z in (0, 1) for corner in SQUARE]],
}


def periodic_pairs(element: str) -> list[list[str]]:
    return [[f"periodic_{axis}_l", f"periodic_{axis}_r"] for axis in range(DIMENSION[element])]


def elements_of(grid: NDArray[np.int64], element: str) -> NDArray[np.int64]:
    """[element][corner], from a grid of node numbers."""
    cells = len(grid) - 1
    corners = [
        grid[tuple(slice(k, k + cells) for k in corner)].ravel(order="F")
        for piece in PIECES[element]
        for corner in piece
    ]
    return np.stack(corners, axis=1).reshape(-1, len(PIECES[element][0]))


def write(path: Path, element: str, cells: int, length: float) -> None:
    dimension = DIMENSION[element]
    shape, side = (cells + 1,) * dimension, "line" if dimension == 2 else "quad"
    grid = 1 + np.arange(np.prod(shape), dtype=np.int64).reshape(shape)
    points = np.zeros((grid.size, 3))
    points[:, :dimension] = np.indices(shape).reshape(dimension, -1).T * (length / cells)

    groups = [("fluid", element, grid)]
    for axis, (low, high) in enumerate(periodic_pairs(element)):
        layers = np.moveaxis(grid, axis, 0)
        groups += [(low, side, layers[0]), (high, side, layers[-1])]
    names, elements = [], []
    for tag, (name, kind, nodes) in enumerate(groups, 1):
        names.append(f'{nodes.ndim} {tag} "{name}"')
        elements += [[GMSH_TYPE[kind], 2, tag, tag, *row] for row in elements_of(nodes, kind)]

    def numbered(rows: list[list[float]]) -> list[str]:
        return [" ".join(map(str, [number, *row])) for number, row in enumerate(rows, 1)]

    text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
    sections = {
        "PhysicalNames": names,
        "Nodes": numbered(points.tolist()),
        "Elements": numbered(elements),
    }
    for section, lines in sections.items():
        text += "\n".join([f"${section}", str(len(lines)), *lines, f"$End{section}\n"])
    path.write_text(text, encoding="ascii")
