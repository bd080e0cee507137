"""The output files, judged by other programs' readers, on one rank and on several."""

import base64
import io
import json
import re
from html.parser import HTMLParser

import gmsh
import numpy as np
import pytest
from matplotlib.image import imread
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOHDF import vtkHDFReader

from support import BUILD, execute, mpirun, run_case

pytestmark = pytest.mark.brief

SHAPES = {"line": 1, "tri": 2, "quad": 2, "tet": 3, "hex": 3, "prism": 3}


def run_unit_tests(topic, folder, ranks):
    """Runs the tests of synthetic solutions, and keeps their files."""
    abort = {"CMOCKA_TEST_ABORT": 1}  # or the other ranks would wait for one that failed
    execute(*mpirun(ranks), BUILD / f"test_{topic}", folder, env=abort, timeout=600)
    return folder


@pytest.fixture(scope="module")
def snapshots(tmp_path_factory):
    return run_unit_tests("snapshot", tmp_path_factory.mktemp("snapshots"), ranks=2)


@pytest.fixture(scope="module")
def waves(tmp_path_factory):
    return run_unit_tests("history", tmp_path_factory.mktemp("waves"), ranks=3)


def read_snapshot(path):
    """The grid and its time."""
    reader = vtkHDFReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid = reader.GetOutput()
    return grid, grid.GetFieldData().GetArray("TimeValue").GetValue(0)


def samples(grid, name, dimension):
    """Positions and values at points inside every cell, by VTK's own interpolation."""
    values = vtk_to_numpy(grid.GetPointData().GetArray(name))
    random = np.random.default_rng(1)
    for index in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(index)
        points = [cell.GetPointId(i) for i in range(cell.GetNumberOfPoints())]
        for _ in range(3):
            inside = np.zeros(3)
            inside[:dimension] = random.dirichlet(np.ones(dimension + 1))[:dimension]
            x, weights = [0.0] * 3, [0.0] * len(points)
            cell.EvaluateLocation(reference(0), inside, x, weights)
            yield x, np.dot(weights, values[points])


@pytest.mark.parametrize("shape", SHAPES)
def test_vtk_interpolates_the_solution(snapshots, shape):
    for degree in range(7):
        grid, time = read_snapshot(snapshots / f"{shape}-{degree}" / "solution-000000.vtkhdf")
        assert time == 2.5e-6
        assert grid.GetBounds()[: 2 * SHAPES[shape]] == pytest.approx((0, 1) * SHAPES[shape])
        for (x, y, z), temperature in samples(grid, "T", SHAPES[shape]):
            exact = 1000 + 900 * (0.2 + 0.5 * x - 0.3 * y + 0.2 * z) ** degree
            assert temperature == pytest.approx(exact, abs=1e-8)


@pytest.mark.parametrize("shape", SHAPES)
def test_points_are_in_vtk_order(snapshots, shape):
    """A box's cells are affine images of the parametric coordinates, and not mirrored."""
    for degree in range(7):
        grid, _ = read_snapshot(snapshots / f"{shape}-{degree}" / "solution-000000.vtkhdf")
        cell, dimension = grid.GetCell(0), SHAPES[shape]
        x = vtk_to_numpy(cell.GetPoints().GetData())[:, :dimension]
        lattice = np.reshape(cell.GetParametricCoords(), (-1, 3))[:, :dimension]
        jacobian = np.linalg.lstsq(lattice, x - x[0], rcond=None)[0]
        assert np.abs(lattice @ jacobian + x[0] - x).max() < 1e-13
        assert np.linalg.det(jacobian) > 0


def test_snapshots_have_every_array(snapshots):
    grid, _ = read_snapshot(snapshots / "tet-2" / "solution-000000.vtkhdf")
    point, cell = (
        {
            data.GetArrayName(i): vtk_to_numpy(data.GetArray(i))
            for i in range(data.GetNumberOfArrays())
        }
        for data in (grid.GetPointData(), grid.GetCellData())
    )
    moles = point["Y_H2"] / 2.016 + point["Y_O2"] / 31.998 + point["Y_H2O"] / 18.015
    assert point["p"] == pytest.approx(8314.462618 * point["rho"] * point["T"] * moles)
    assert np.allclose(point["velocity"], [100, -50, 20])
    assert set(point["ode_degree"]) == {0, 2}
    assert set(point["p_max"]) == {1e6}
    assert not point["heat_release"].any()
    assert sorted(cell["element"]) == list(range(48))
    assert np.array_equal(cell["rank"], cell["block"] % 2)


def write_disk(path):
    """The unit disk, in triangles and quadrilaterals of second order."""
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.model.occ.addDisk(0, 0, 0, 1, 1)
        gmsh.model.occ.synchronize()
        options = {"MeshSizeMax": 0.35, "RecombineAll": 1, "RecombinationAlgorithm": 0}
        for name, value in options.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.model.mesh.generate(2)
        gmsh.model.mesh.setOrder(2)
        gmsh.write(str(path))
    finally:
        gmsh.finalize()


def test_curved_mixed_mesh(tmp_path):
    """Degree 2 holds a linear field exactly on cells of second order."""
    write_disk(tmp_path / "disk.msh")
    case = {
        "mechanism": {"file": "h2-oconaire", "species": ["N2"]},
        "physics": {"reactions": False},
        "mesh": {"file": "disk.msh"},
        "scheme": {"degree": 2},
        "initial": [{"T": "500 + 100*x - 50*y", "p": 1e5, "velocity": [0, 0], "X": {"N2": 1}}],
        "boundaries": {"default": {"type": "slip-wall"}},
        "time": {"steps": 0},
        "output": {"probes": {"rim": [0.7, 0.71]}},
    }
    run = run_case(tmp_path, case)
    grid, _ = read_snapshot(run.folder / "solution-000000.vtkhdf")
    assert {grid.GetCellType(i) for i in range(grid.GetNumberOfCells())} == {69, 70}
    for (x, y, _), temperature in samples(grid, "T", 2):
        assert temperature == pytest.approx(500 + 100 * x - 50 * y, abs=1e-9)
    assert run.summary["volume"] == pytest.approx(np.pi, rel=1e-4)
    assert run.history["probe_rim_T"] == pytest.approx(534.5, abs=1e-8)
    assert len(run.state["x"]) == run.summary["nodes"]
    assert run.state["T"] == pytest.approx(500 + 100 * run.state["x"] - 50 * run.state["y"])
    picture = Page(run.folder / "report.html").links[0].split(",")[1]
    covered = imread(io.BytesIO(base64.b64decode(picture)))[:, :, 3].mean()
    assert covered == pytest.approx(np.pi / 4, rel=0.01)


def test_series_spans_a_restart(waves):
    series = json.loads((waves / "line" / "solution.vtkhdf.series").read_text())["files"]
    assert [entry["time"] for entry in series] == pytest.approx([0, 2e-5, 4e-5, 6e-5])
    for entry in series:
        assert read_snapshot(waves / "line" / entry["name"])[1] == entry["time"]


def test_checkpoints_on_three_ranks(tmp_path):
    assert (run_unit_tests("checkpoint", tmp_path, ranks=3) / "bits" / "checkpoint.h5").exists()


@pytest.mark.parametrize(("shape", "status"), [("line", "ok"), ("quad", "stopped")])
def test_summary(waves, shape, status):
    summary = json.loads((waves / shape / "summary.json").read_text(encoding="utf-8"))
    assert summary["status"] == status
    assert summary["case"] == 'a <b> "case"'
    assert (summary["steps"], summary["nodes"]) == (6, 100 ** SHAPES[shape])
    assert summary["volume"] == pytest.approx(1, abs=1e-14)
    assert summary["drift"]["elements"] < 1e-15
    assert summary["fronts"]["flame"] == pytest.approx({"position": 0.42, "speed": 2000}, rel=1e-3)
    assert summary["tasks"]["chemistry"] == {"cpu": 2, "opencl": 1, "cuda": 0}


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.open, self.text, self.links = [], [], []
        self.source = path.read_text(encoding="utf-8")
        self.feed(self.source)

    def handle_starttag(self, tag, attrs):
        self.open += [tag] * (tag != "meta")
        self.links += [value for name, value in attrs if name in ("href", "src")]

    def handle_endtag(self, tag):
        assert self.open.pop() == tag

    def handle_data(self, data):
        self.text.append(data)


@pytest.mark.parametrize(("shape", "title"), [("line", "Velocity"), ("quad", "DGODE degree")])
def test_report_is_whole_and_escaped(waves, shape, title):
    page = Page(waves / shape / "report.html")
    assert not page.open
    assert {'a <b> "case"', "where: x < 1\n", "Front speed", "mid,dle", title} <= set(page.text)
    assert not re.search(r"\b(nan|inf)\b", re.sub(r"base64,[^\"]*", "", page.source))
    assert page.links
    for link in page.links:
        kind, content = link.split(",")
        assert kind == "data:image/png;base64"
        assert imread(io.BytesIO(base64.b64decode(content, validate=True))).shape[2] == 4


def test_report_shows_the_front_where_it_is(waves):
    temperature = Page(waves / "quad" / "report.html").links[0].split(",")[1]
    brightness = imread(io.BytesIO(base64.b64decode(temperature)))[:, :, :3].mean(axis=(0, 2))
    middle = np.interp(0.42, np.linspace(0, 1, len(brightness)), brightness)
    assert brightness[0] > 0.9
    assert brightness[-1] < 0.1
    assert middle == pytest.approx((0xC4 + 0x3C + 0x4E) / 765, abs=0.01)
