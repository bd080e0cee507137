"""The set-up that the scripts share, against stand-ins for the package manager."""

import os

import pytest

from support import ROOT, execute

pytestmark = pytest.mark.brief


def need_packages(folder, installed, groups):
    """Returns what the script said, and the installations that it asked for."""
    stand_ins = {
        "dpkg-query": f"printf '%s\\n' {' '.join(repr(line) for line in installed)}",
        "apt-get": f'echo "$*" >>"{folder}/calls"',
        "sudo": 'exec "$@"',
    }
    for name, body in stand_ins.items():
        (folder / name).write_text(f"#!/bin/sh\n{body}\n")
        (folder / name).chmod(0o755)
    (folder / "calls").write_text("")
    done = execute(
        "bash",
        "-euo",
        "pipefail",
        "-c",
        f'source "$0"; need_packages {groups}',
        ROOT / "tools/lib/setup.sh",
        env={"PATH": f"{folder}:{os.environ['PATH']}", "STARFLAME_BUILD": folder},
    )
    calls = (folder / "calls").read_text().splitlines()
    return done.stderr, [call.split("--no-install-recommends ")[-1] for call in calls[1:]]


def test_only_missing_packages_are_installed(tmp_path):
    installed = ["installed python3, ", "config-files python3-venv, "]
    said, installations = need_packages(tmp_path, installed, "python")
    assert said == "Installing python3-venv\n"
    assert installations == ["python3-venv"]


def test_a_package_that_another_provides_counts(tmp_path):
    installed = ["installed python3, ", "installed other, first, python3-venv (= 1)"]
    assert need_packages(tmp_path, installed, "python") == ("", [])


def test_scripts_explain_themselves():
    for name in ["run", "test", "lint", "build-starpu"]:
        assert execute(ROOT / "tools" / name, "--help").stdout.startswith(f"usage: tools/{name}")
    execute(ROOT / "tools/test", "everything", status=2)
