"""The frame of the command: verbs, options, help and exit statuses."""

import re

import pytest

from support import PROGRAM, execute, starflame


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
