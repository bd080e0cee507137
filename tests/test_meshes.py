"""Mesh files against Gmsh's own measures of them.

test_mesh_files builds a mesh's blocks at degrees 0 to 3, with several cuts and as a prepared mesh,
checks that they are watertight and keep a uniform flow, and prints what is compared here.
"""

import struct
from collections import Counter
from types import SimpleNamespace

import gmsh
import h5py
import numpy as np
import pytest

from support import BUILD, execute, run_case, shared_data, starflame

pytestmark = pytest.mark.brief

CHECKER = BUILD / "test_mesh_files"
SHAPES = ["line", "tri", "quad", "tet", "hex", "prism", "tri+quad", "tet+prism", "hex+prism"]
FORMATS = [(2.2, 0), (2.2, 1), (4.1, 0), (4.1, 1)]


@pytest.fixture(autouse=True)
def gmsh_session():
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    yield
    gmsh.finalize()


def check(path, *pairs):
    """The cell count, volume and hash of a mesh, and the area that goes by each name."""
    done = execute(CHECKER, path, *pairs)
    first, *boundaries = done.stdout.splitlines()
    cells, volume, affine, digest = first.split()
    areas = Counter()
    for area, *names in (line.split("\t") for line in boundaries):
        areas.update(dict.fromkeys(names, float(area)))
    return SimpleNamespace(
        cells=int(cells),
        volume=float(volume),
        affine=affine == "1",
        hash=digest,
        areas=dict(areas),
        warnings=done.stderr,
    )


def refusal(path, *pairs):
    return execute(CHECKER, path, *pairs, status=2).stderr


def measure(dimension, entity=-1):
    """The number of elements and their total size, by Gmsh's quadrature."""
    count, size = 0, 0.0
    for kind in gmsh.model.mesh.getElementTypes(dimension, entity):
        points, weights = gmsh.model.mesh.getIntegrationPoints(kind, "CompositeGauss10")
        jacobians = gmsh.model.mesh.getJacobians(kind, points, entity)[1].reshape(-1, len(weights))
        count += len(jacobians)
        size += np.abs(jacobians @ weights).sum()
    return count, size


def add_square(left, recombine):
    """A unit square as a surface of its own."""
    geo = gmsh.model.geo
    edge = geo.addLine(geo.addPoint(left, 0, 0), geo.addPoint(left + 1, 0, 0))
    surface = geo.extrude([(1, edge)], 0, 1, 0, [3] if recombine else [], recombine=recombine)[1]
    return surface[1]


def add_model(shape):
    """Fills the unit interval, square or cube, twice over along x or z for two shapes."""
    geo = gmsh.model.geo
    if shape == "line":
        geo.addLine(geo.addPoint(0, 0, 0), geo.addPoint(1, 0, 0))
    else:
        surfaces = [(2, add_square(0, shape in ("quad", "hex")))]
        if shape in ("tri+quad", "hex+prism"):
            surfaces.append((2, add_square(1, True)))
            geo.removeAllDuplicates()
        if shape.startswith("tet"):
            surfaces = geo.extrude(surfaces, 0, 0, 1)[:1]
        if "hex" in shape or "prism" in shape:
            geo.extrude(surfaces, 0, 0, 1, [2], recombine=True)
    geo.synchronize()
    gmsh.option.setNumber("Mesh.MeshSizeMin", 0.45)
    gmsh.option.setNumber("Mesh.MeshSizeMax", 0.45)
    return gmsh.model.getDimension()


def sides(axis, at):
    """The entities of the boundary that lie where a coordinate has that value."""
    lower, upper = [-9] * 3, [9] * 3
    lower[axis], upper[axis] = at - 1e-3, at + 1e-3
    found = gmsh.model.getEntitiesInBoundingBox(*lower, *upper, gmsh.model.getDimension() - 1)
    return [tag for _, tag in found]


def add_groups(**groups):
    dimension = gmsh.model.getDimension()
    cells = [tag for _, tag in gmsh.model.getEntities(dimension)]
    gmsh.model.addPhysicalGroup(dimension, cells, 1, "gas")
    gmsh.model.addPhysicalGroup(dimension, cells[:1], 2, "also gas")
    for number, (name, entities) in enumerate(groups.items(), 1):
        gmsh.model.addPhysicalGroup(dimension - 1, entities, number, name.strip("_"))


def generate(order=1, serendipity=0, warp=0.0):
    dimension = gmsh.model.getDimension()
    gmsh.option.setNumber("Mesh.SecondOrderIncomplete", serendipity)
    gmsh.model.mesh.generate(dimension)
    gmsh.model.mesh.setOrder(order)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    for tag, x in zip(tags, coordinates.reshape(-1, 3), strict=True):
        x[:dimension] += warp * np.sin(2 * np.pi * np.roll(x[:dimension], 1) + 1)
        gmsh.model.mesh.setNode(tag, x, [])


def save(folder, version=4.1, binary=0):
    gmsh.option.setNumber("Mesh.MshFileVersion", version)
    gmsh.option.setNumber("Mesh.Binary", binary)
    path = folder / "mesh.msh"
    gmsh.write(str(path))
    return path


def write(folder, nodes, elements):
    """A file of format 2.2. An element is its type, its group and its nodes, counted from 1."""
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", len(nodes)]
    lines += [f"{i} " + " ".join(map(str, [*x, 0, 0][:3])) for i, x in enumerate(nodes, 1)]
    lines += ["$EndNodes", "$Elements", len(elements)]
    lines += [f"{i} {e[0]} 1 " + " ".join(map(str, e[1:])) for i, e in enumerate(elements, 1)]
    path = folder / "mesh.msh"
    path.write_text("\n".join(map(str, [*lines, "$EndElements\n"])))
    return path


@pytest.mark.parametrize(("order", "serendipity"), [(1, 0), (2, 0), (2, 1), (3, 0), (3, 1)])
@pytest.mark.parametrize("shape", SHAPES)
def test_curved_cells_have_gmshs_volume(tmp_path, shape, order, serendipity):
    dimension = add_model(shape)
    generate(order, serendipity, warp=0.03)
    mesh = check(save(tmp_path, *FORMATS[(order + serendipity + len(shape)) % 4]))
    # Gmsh cannot evaluate cubic prisms, and fills in the faces of 16-node tetrahedra otherwise.
    # The warp moves opposite sides alike, so it keeps the volume.
    if order == 3 and ("prism" in shape or (shape == "tet" and serendipity)):
        assert mesh.volume == pytest.approx(1 + ("+" in shape), rel=1e-3)
        return
    cells, volume = measure(dimension)
    assert mesh.cells == cells
    assert mesh.volume == pytest.approx(volume, rel=1e-12)


@pytest.mark.parametrize(("version", "binary"), FORMATS)
@pytest.mark.parametrize("shape", ["line", "tri+quad", "tet+prism"])
def test_groups_of_every_kind(tmp_path, shape, version, binary):
    dimension = add_model(shape)
    left, right = sides(0, 0), sides(0, 2 if shape == "tri+quad" else 1)
    add_groups(**{"left side": left, "énds": left + right, "_": right})
    generate()
    mesh = check(save(tmp_path, version, binary))
    side, rest = {1: (1, 0), 2: (1, 4), 3: (2, 6)}[dimension]
    expected = {"left side": side, "énds": 2 * side, "3": side} | (
        {"default": rest} if rest else {}
    )
    assert mesh.areas == pytest.approx(expected)
    assert mesh.cells == measure(dimension)[0]


@pytest.mark.parametrize(("version", "binary"), FORMATS)
@pytest.mark.parametrize("variant", ["parametric", "partitioned"])
def test_other_ways_of_saving(tmp_path, variant, version, binary):
    add_model("tri")
    add_groups(left=sides(0, 0))
    gmsh.model.mesh.generate(2)
    if variant == "parametric":
        gmsh.option.setNumber("Mesh.SaveParametric", 1)
    else:
        gmsh.model.mesh.partition(2)
    mesh = check(save(tmp_path, version, binary))
    assert mesh.areas == pytest.approx({"left": 1, "default": 3})


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("shape", SHAPES[:6])
def test_mirrored_cells_are_turned_round(tmp_path, shape, order):
    add_model(shape)
    generate(order, warp=0.03)
    plain = check(save(tmp_path))
    gmsh.model.mesh.affineTransform([-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0])
    assert check(save(tmp_path)).volume == pytest.approx(plain.volume, rel=1e-13)


def test_straight_simplices_of_high_order_are_affine(tmp_path):
    add_model("tet")
    generate(order=3)
    assert check(save(tmp_path)).affine


def make_periodic(dimension):
    for axis in range(dimension):
        shift = np.eye(4)
        shift[axis, 3] = 1
        gmsh.model.mesh.setPeriodic(dimension - 1, sides(axis, 1), sides(axis, 0), shift.ravel())


@pytest.mark.parametrize(("version", "binary"), FORMATS)
@pytest.mark.parametrize(("shape", "order"), [("tri", 3), ("quad", 1), ("tet", 2), ("hex", 1)])
def test_periodic_from_the_file(tmp_path, shape, order, version, binary):
    make_periodic(add_model(shape))
    if (version, binary) == (4.1, 1):
        add_groups()  # so that no boundary element is saved
    generate(order)
    gmsh.model.mesh.affineTransform([1, 0, 0, 1023.3, 0, 1, 0, -0.1, 0, 0, 1, 0])
    mesh = check(save(tmp_path, version, binary))
    assert (mesh.areas, mesh.warnings) == ({}, "")


@pytest.mark.parametrize("shape", ["line", "quad", "prism"])
def test_periodic_pairs(tmp_path, shape):
    axis = add_model(shape) - 1
    add_groups(low=sides(axis, 0), high=sides(axis, 1))
    generate(order=2)
    path = save(tmp_path)
    assert set(check(path, "high", "low").areas) <= {"default"}
    assert "case.yaml:1: the mesh has no boundary 'hihg'" in refusal(path, "low", "hihg")
    assert "case.yaml:2: faces of 'high'" in refusal(path, "low", "high", "high", "low")


SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


def test_periodic_sides_that_nearly_match_are_snapped(tmp_path):
    nodes = [(0, 0), (1, 0), (1 + 1e-7, 1 - 1e-7), (0, 1)]
    path = write(tmp_path, nodes, [(3, 0, 1, 2, 3, 4), (1, 1, 4, 1), (1, 2, 2, 3), (1, 3, 1, 2)])
    assert check(path, 1, 2).volume == 1
    assert "rotational periodicity" in refusal(path, 1, 3)


def test_a_thin_plate_needs_a_group(tmp_path):
    nodes, cells = [*SQUARE, (0, 0), (1, 1)], [(2, 0, 1, 2, 3), (2, 0, 5, 6, 4)]
    assert ":15: element 1 touches element 2" in refusal(write(tmp_path, nodes, cells))
    mesh = check(write(tmp_path, nodes, [*cells, (1, 7, 1, 3), (1, 7, 5, 6)]))
    assert mesh.areas == pytest.approx({"default": 4, "7": 2 * 2**0.5})


def test_bodies_that_were_meshed_apart_draw_a_warning(tmp_path):
    inner = [(0.2, 0.2), (0.6, 0.2), (0.2, 0.6)]
    mesh = check(write(tmp_path, SQUARE + inner, [(3, 0, 1, 2, 3, 4), (2, 0, 5, 6, 7)]))
    assert "2 separate regions, and no gas passes from element 1 to element 2" in mesh.warnings
    assert not check(write(tmp_path, SQUARE, [(2, 0, 1, 2, 3), (2, 0, 1, 3, 4)])).warnings


def test_groups_that_gmsh_dropped_draw_a_warning(tmp_path):
    add_model("tri")
    add_groups(left=sides(0, 0))
    generate()
    gmsh.option.setNumber("Mesh.SaveAll", 1)
    assert "Mesh.SaveAll" in check(save(tmp_path, 2.2)).warnings
    kept = check(save(tmp_path, 4.1))
    assert (kept.areas["left"], kept.warnings) == (pytest.approx(1), "")


@pytest.mark.parametrize(
    ("nodes", "elements", "message"),
    [
        (SQUARE, [(3, 0, 1, 2, 4, 3)], ":13: element 1 is tangled"),
        (SQUARE, [(2, 0, 1, 2, 2)], ":13: element 1 is tangled or degenerate"),
        (SQUARE, [(2, 0, 1, 2, 3), (2, 0, 1, 2, 4)], ":14: element 2 is folded over element 1"),
        (SQUARE, [(2, 0, 1, 2, 9)], ":13: element 1 has node 9, which is not defined"),
        (SQUARE, [(2, 0, 1, 2, 3, 4)], ":13: the line has more values"),
        (SQUARE, [(23, 0, 1, 2, 3)], ":13: element type 23 is not supported"),
        (SQUARE, [(15, 0, 1)], "holds no cells"),
        ([*SQUARE, (0, 0, 1)], [(7, 0, 1, 2, 3, 4, 5)], ":14: pyramids"),
        ([*SQUARE[:3], (0, 1, 0.1)], [(3, 0, 1, 2, 3, 4)], "off the plane"),
        (SQUARE, [(1, 0, 1, 3)], "off the line"),
        ([*SQUARE[:3], (0, "nan")], [], ":9: expected a coordinate, a number, but found 'nan'"),
        ([*SQUARE[:3], (0, "0,5")], [], ":9: expected a coordinate"),
        (
            [*SQUARE[:3], (0.5, 0.9), (1, 0.5), (0.5, 0.5)],
            [(9, 0, 1, 2, 3, 4, 5, 6)],
            "element 1 is tangled",
        ),
        (
            [*SQUARE, (0.5, 0), (1, 0.5), (0.5, 0.5)],
            [(9, 0, 1, 2, 3, 5, 6, 7), (2, 0, 1, 3, 4)],
            "mixed order",
        ),
        (
            [*SQUARE, (0.5, 0.5)],
            [(2, 0, 1, 2, 3), (2, 0, 1, 5, 4), (2, 0, 5, 3, 4)],
            "non-conforming",
        ),
        (
            [*SQUARE, (0, 2)],
            [(2, 0, 1, 2, 3), (2, 0, 1, 3, 4), (2, 0, 1, 3, 5)],
            "element 3 is the third cell",
        ),
    ],
)
def test_bad_meshes_are_refused_by_name(tmp_path, nodes, elements, message):
    assert message in refusal(write(tmp_path, nodes, elements))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2.2 0", "4 0", ":2: Gmsh format 4 is not supported"),
        ("$MeshFormat", "", "no $MeshFormat"),
        ("$EndElements", "", ":11: this section has no $EndElements"),
        ("$Nodes\n4", "$Nodes\n3", ":9: $Nodes holds more than it declares"),
        ("$Nodes\n4", "$Nodes\n5", ":10: the section ends"),
        ("$Nodes\n4", "$Nodes\n4000000000", ":5: the number of nodes is 4000000000, beyond the"),
        ("\n2 1 0", "\n1 1 0", ":7: node 1 is defined twice"),
    ],
)
def test_damaged_text_is_refused_with_its_line(tmp_path, old, new, message):
    path = write(tmp_path, SQUARE, [(3, 0, 1, 2, 3, 4)])
    path.write_text(path.read_text().replace(old, new))
    assert message in refusal(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_text_variants_give_the_same_mesh(tmp_path, encoding):
    add_model("tri")
    add_groups(entrée=sides(0, 0))
    generate()
    path = save(tmp_path)
    clean = check(path)
    sections = path.read_text(encoding="utf-8").split("\n$Nodes")
    text = f"$Nodes{sections[1]}{sections[0]}".replace("\n", " \r\n")
    path.write_bytes(text.encode(encoding))
    assert check(path) == clean


def test_binary_files_of_either_byte_order(tmp_path):
    path = tmp_path / "mesh.msh"

    def write_binary(order, last_node):
        nodes = b"".join(struct.pack(f"{order}i3d", i, *x, 0) for i, x in enumerate(SQUARE, 1))
        path.write_bytes(
            b"$MeshFormat\n2.2 1 8\n%b\n$EndMeshFormat\n$Nodes\n4\n%b\n$EndNodes\n"
            b"$Elements\n1\n%b\n$EndElements\n"
            % (
                struct.pack(f"{order}i", 1),
                nodes,
                struct.pack(f"{order}8i", 3, 1, 0, 1, 1, 2, 3, last_node),
            )
        )
        return path

    assert check(write_binary("<", 4)) == check(write_binary(">", 4))
    assert "mesh.msh: byte 184: element 1 has node 5" in refusal(write_binary("<", 5))


def test_prepare_scales_joins_and_cuts(tmp_path):
    add_model("tet")
    make_periodic(3)
    add_groups(low=sides(2, 0), high=sides(2, 1))
    generate()
    source, prepared = save(tmp_path, 2.2), tmp_path / "mesh.h5"
    options = ["--scale", 0.1, "--periodic", "low,high", "--block-elements", 40]
    starflame("prepare", source, "-o", prepared, *options)
    mesh = check(prepared)
    assert mesh.volume == pytest.approx(1e-3)
    assert mesh.areas == pytest.approx({"default": 4e-2})
    with h5py.File(prepared) as file:
        assert file["blocks"][:, 1] == pytest.approx(40, rel=0.15)
    assert "would replace" in starflame("prepare", source, "-o", source, status=2).stderr
    assert "are fixed" in refusal(prepared, "low", "high")


@pytest.mark.parametrize("table", ["extent", "blocks", "contacts", "names", "ids", "nodes"])
def test_a_damaged_prepared_mesh_is_refused(tmp_path, table):
    prepared = tmp_path / "mesh.h5"
    source = write(tmp_path, SQUARE, [(2, 0, 1, 2, 3), (2, 0, 1, 3, 4)])
    starflame("prepare", source, "-o", prepared, "--block-elements", 1)
    with h5py.File(prepared, "a") as file:
        file[table][1, 0] += 1
    assert "is damaged" in starflame("prepare", prepared, "-o", source, status=2).stderr


def test_other_files_are_refused(tmp_path):
    with h5py.File(tmp_path / "other.h5", "w") as file:
        file["x"] = [1]
    assert "not a prepared starflame mesh" in refusal(tmp_path / "other.h5")
    with h5py.File(tmp_path / "other.h5", "a") as file:
        file.attrs["starflame_mesh_version"] = 2
    assert "format version 2" in refusal(tmp_path / "other.h5")
    assert "No such file" in refusal(tmp_path / "absent.msh")
    assert "not a file" in refusal(tmp_path)


PUBLIC = pytest.mark.parametrize(
    ("name", "pairs", "boundaries"),
    [
        ("mfem-periodic-cube", [], ""),
        ("petsc-gmsh-3d-ascii-64", [], "boundary"),
        ("petsc-gmsh-hex-20node", [], "bottom start outer end inner top"),
        ("petsc-hybrid_3d_cube", [], "Unspecified"),
        ("petsc-square_bin_physnames", [], "bottom rightside top leftside"),
        ("petsc-square_quad", [], "bottom rightside top leftside"),
        ("pyfr-couette-flow", ["periodic_0_r", "periodic_0_l"], "bcwalllower bcwallupper"),
        ("pyfr-inc-cylinder", [], "wall inlet outlet"),
    ],
)


@PUBLIC
def test_public_meshes(name, pairs, boundaries):
    path = shared_data("meshes") / f"{name}.msh"
    mesh = check(path, *pairs)
    gmsh.open(str(path))
    assert (mesh.cells, mesh.volume) == pytest.approx(measure(gmsh.model.getDimension()), rel=1e-11)
    assert set(mesh.areas) == set(boundaries.split())


def test_rotational_periodicity_is_refused():
    path = shared_data("meshes") / "mfem-periodic-annulus-sector.msh"
    assert ":186: entity 1 is periodic by a rotation" in refusal(path)


def nitrogen_case(mesh, state, boundaries):
    return {
        "mechanism": {"file": "h2-oconaire", "species": ["N2"]},
        "physics": {"reactions": False},
        "mesh": mesh,
        "scheme": {"degree": 2},
        "initial": [state],
        "boundaries": boundaries,
        "time": {"steps": 20},
    }


@pytest.mark.slow
@PUBLIC
def test_a_run_keeps_uniform_flow_on_public_meshes(tmp_path, name, pairs, boundaries):
    path = shared_data("meshes") / f"{name}.msh"
    gmsh.open(str(path))
    velocity = [90, -40, 30][: gmsh.model.getDimension()]
    state = {"T": 300, "p": 1e5, "velocity": velocity, "X": {"N2": 1}}
    mesh = {"file": path} | ({"periodic": [pairs]} if pairs else {})
    conditions = {side: {"type": "characteristic", **state} for side in boundaries.split()}
    last = run_case(tmp_path, nitrogen_case(mesh, state, conditions)).state
    assert last["p"] == pytest.approx(1e5, rel=1e-12)
    assert last["vy"] == pytest.approx(-40, rel=1e-12)


@pytest.mark.slow
def test_a_prepared_mesh_on_two_ranks_runs_as_its_source(tmp_path):
    add_model("tet+prism")
    generate(order=2, warp=0.03)
    source, prepared = save(tmp_path), tmp_path / "mesh.h5"
    starflame("prepare", source, "-o", prepared, "--block-elements", 16)
    state = {"T": 300, "p": "1e5 + 1e4*sin(x + 2*y + 3*z)", "velocity": [0, 0, 0], "X": {"N2": 1}}
    walls = {"default": {"type": "slip-wall"}}
    plain = run_case(tmp_path / "a", nitrogen_case({"file": source}, state, walls)).summary
    split = run_case(
        tmp_path / "b", nitrogen_case({"file": prepared}, state, walls), ranks=2
    ).summary
    assert split["state_hash"] == plain["state_hash"]
    assert max(plain["drift"].values()) < 1e-14
