"""An installed starflame, its Debian package, and a project that uses the library."""

import shutil

import cantera
import pytest

from support import BUILD, ROOT, Run, execute

pytestmark = pytest.mark.brief


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """An installation that has been moved since."""
    folder = tmp_path_factory.mktemp("installation")
    execute("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved là")


@pytest.fixture(scope="module")
def examples(prefix, tmp_path_factory):
    build = tmp_path_factory.mktemp("examples")
    source = prefix / "share/starflame/examples"
    execute("cmake", "-S", source, "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}")
    execute("cmake", "--build", build)
    return build


def check_runs_a_bundled_case(prefix, folder):
    program = prefix / "bin/starflame"
    assert str(ROOT) not in execute("ldd", program).stdout
    case = prefix / "share/starflame/cases/detonation-1d"
    execute(program, "run", case, "--set", "time.steps=3", "-o", "results", cwd=folder)
    assert Run(folder / "results").summary["steps"] == 3
    assert "</html>" in (folder / "results/report.html").read_text(encoding="utf-8")


def test_the_installed_program_runs_a_bundled_case(prefix, tmp_path):
    check_runs_a_bundled_case(prefix, tmp_path)


def test_the_debian_package_runs_a_bundled_case(tmp_path):
    if not shutil.which("dpkg-shlibdeps"):
        pytest.skip("needs dpkg-dev")
    execute("cpack", "--config", BUILD / "CPackConfig.cmake", cwd=tmp_path)
    (package,) = tmp_path.glob("starflame_*.deb")
    needs = execute("dpkg-deb", "--field", package, "Depends").stdout
    assert "c-compiler" in needs and "libhdf5" in needs
    execute("dpkg-deb", "--extract", package, tmp_path / "root")
    check_runs_a_bundled_case(tmp_path / "root/usr", tmp_path)


def test_an_outside_project_runs_cases(examples, tmp_path):
    execute(examples / "sweep_degree", ROOT / "tests/short-tube.yaml", cwd=tmp_path)
    assert [Run(tmp_path / f"degree-{p}").summary["nodes"] for p in (1, 2)] == [200, 300]


def test_an_outside_project_burns_a_batch_as_cantera_does(examples):
    gas = cantera.Solution(ROOT / "mechanisms/h2-oconaire.yaml")
    rows = [line.split() for line in execute(examples / "ignite").stdout.splitlines()]
    assert len(rows) == 5
    for first, last in rows:
        gas.TPX = float(first), cantera.one_atm, "H2:2, O2:1, N2:3.76"
        reactor = cantera.IdealGasReactor(gas, clone=False)
        cantera.ReactorNet([reactor]).advance(0.01)
        assert float(last) == pytest.approx(reactor.T, rel=1e-5)
