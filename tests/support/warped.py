"""Curved and mixed meshes, made by Gmsh."""

from contextlib import contextmanager

import gmsh
import numpy as np

# For each axis after x, whether the two halves of the box are swept out as whole cells or split.
SWEEPS = {
    "tri": [(False, False)],
    "quad": [(True, True)],
    "tri+quad": [(False, True)],
    "tet": [(False, False), (False, False)],
    "prism": [(False, False), (True, True)],
    "hex": [(True, True), (True, True)],
    "tet+prism": [(False, False), (True, False)],
    "hex+prism": [(True, False), (True, True)],
}


def dimension_of(shapes):
    return len(SWEEPS[shapes]) + 1


@contextmanager
def gmsh_session():
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    try:
        yield
    finally:
        gmsh.finalize()


def _sweep(entities, axis, layers, whole):
    """Sweeps entities over half the box, and returns their far copies."""
    made = gmsh.model.geo.extrude(entities, *0.5 * np.eye(3)[axis], [layers], recombine=whole)
    return [made[k - 1] for k, (dimension, _) in enumerate(made) if dimension > axis]


def warped_box(folder, shapes, cells, order=2, size=1.0):
    """The `mesh` of a case: a square or cube with an even number of cells to a side, bent by a
    smooth map. At order 1 its quadrilaterals, prisms and hexahedra are straight but not affine."""
    dimension = dimension_of(shapes)
    with gmsh_session():
        gmsh.model.geo.addPoint(0, 0, 0)
        for axis, halves in enumerate([(True, True), *SWEEPS[shapes]]):
            gmsh.model.geo.synchronize()
            entities = gmsh.model.getEntities(axis)
            for whole in halves:
                entities = _sweep(entities, axis, cells // 2, whole)
        gmsh.model.geo.synchronize()
        gmsh.model.mesh.generate(dimension)
        gmsh.model.mesh.setOrder(order)
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        for tag, x in zip(tags, coordinates.reshape(-1, 3), strict=True):
            along = x[:dimension]
            along += 0.06 * np.sin(3 * along + 1) * np.sin(4 * np.roll(along, 1) + along.sum())
            gmsh.model.mesh.setNode(tag, size * x, [])
        folder.mkdir(parents=True, exist_ok=True)
        gmsh.write(str(folder / "mesh.msh"))
    return {"file": folder / "mesh.msh"}
