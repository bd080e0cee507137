"""Settings that all end-to-end tests share."""

import os

import pytest

from support import BUILD

os.environ.setdefault("STARFLAME_CACHE", str(BUILD / "test-cache"))
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Containers run tests as root, and with fewer cores than some tests have ranks.
os.environ.setdefault("OMPI_ALLOW_RUN_AS_ROOT", "1")
os.environ.setdefault("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")
GIVEN_FLAGS = os.environ.get("STARFLAME_CFLAGS", "")


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="run the long tests, and only those")


def pytest_collection_modifyitems(config: pytest.Config, items):
    if config.getoption("markexpr"):
        return
    wanted, others = [], []
    for item in items:
        is_slow = item.get_closest_marker("slow") is not None
        (wanted if is_slow == config.getoption("slow") else others).append(item)
    config.hook.pytest_deselected(items=others)
    items[:] = wanted


@pytest.fixture
def fixed_prices(monkeypatch):
    """For tests that count moved blocks or split tasks, which otherwise follow measured times."""
    monkeypatch.setenv("STARFLAME_FIXED_PRICES", "1")


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    """A run of a few steps spends its time compiling, and -Og compiles four times as fast.
    The long tests of each subject keep the kernels that users get."""
    is_brief = item.get_closest_marker("brief") and not item.get_closest_marker("slow")
    os.environ["STARFLAME_CFLAGS"] = f"{GIVEN_FLAGS} -Og" if is_brief else GIVEN_FLAGS
    os.environ["POCL_EXTRA_BUILD_FLAGS"] = "-cl-opt-disable" if is_brief else ""
