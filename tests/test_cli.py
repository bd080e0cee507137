"""The frame of the command: verbs, options, help and exit statuses."""

import re
import shlex

import pytest

from support import PROGRAM, ROOT, execute, run_case, starflame

pytestmark = pytest.mark.brief

TUBE = ROOT / "tests" / "short-tube.yaml"


def test_version():
    assert re.fullmatch(r"starflame \d+\.\d+\.\d+\n", starflame("--version").stdout)


def test_every_verb_has_help_with_an_example():
    verbs = re.findall(r"^  (\w+)  +\w", starflame("--help").stdout, re.MULTILINE)
    assert "devices" in verbs
    for verb in verbs:
        text = starflame(verb, "--help").stdout
        assert text.startswith(f"usage: starflame {verb}")
        assert f"starflame {verb}" in text.split("example:")[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "usage: starflame VERB"),
        (["devcies"], "did you mean 'devices'?"),
        (["zzzzzz"], "see 'starflame --help'"),
        (["devices", "extra"], "unexpected argument 'extra'"),
        (["mech"], "MECH is missing"),
        (["mech", "h2-oconaire", "--jsno"], "did you mean '--json'?"),
        (["mech", "h2-oconaire", "--json=1"], "--json takes no value"),
        (["mech", "h2-oconaire", "--T"], "--T needs a value"),
        (["mech", "h2-oconaire", "--T", "300", "--T=400"], "--T is given twice"),
    ],
)
def test_bad_arguments(arguments, message):
    done = starflame(*arguments, status=2)
    assert message in done.stderr
    assert done.stdout == ""


def test_a_full_disk_is_a_failure():
    done = execute("sh", "-c", '"$0" --version >/dev/full', PROGRAM, status=1)
    assert "cannot write" in done.stderr


@pytest.mark.parametrize("period", ["1e-30", "1e-320"])
def test_period_below_round_off_means_every_step(tmp_path, period):
    settings = ["--set", f"output.history-every={period}", "--set", "time.steps=5"]
    run = run_case(tmp_path, TUBE, *settings, timeout=300)
    assert list(run.history["step"]) == list(range(6))


def test_mesh_beyond_the_memory_is_refused_at_once(tmp_path):
    # The limit on address space protects the machine, should the refusal ever be lost.
    limited = ["sh", "-c", 'ulimit -v 8000000; exec "$@"', "sh", PROGRAM]
    size = ["--set", "mesh.box.cells=[2e9]", "--block-size", 100000, "--workers", 1]
    threads = {"OPENBLAS_NUM_THREADS": 1, "OMP_NUM_THREADS": 1}
    done = execute(*limited, "run", TUBE, "-o", tmp_path / "out", *size, status=None, env=threads)
    if "AddressSanitizer" in done.stderr:
        pytest.skip("a sanitizer needs more address space")
    assert done.returncode == 1
    assert "GB of memory, and there are" in done.stderr
    assert not (tmp_path / "out").exists()


def test_stop_and_restart_say_what_to_do(tmp_path):
    folder = tmp_path / "it's here"
    stopped = run_case(folder, TUBE, "--set", "time.wall-limit=1 ns", status=1)
    advice = shlex.split(stopped.stderr.split("carry on with ")[1])
    assert advice == ["--restart", str(stopped.folder)]
    run = run_case(folder, TUBE, *advice, "--set", "time.steps=0")
    assert "leaves nothing to do" in run.stderr
